"""What the balancing experiments share.

Phase is the lag from the tacho's rising edge to the next positive peak of the 1× vibration. Mass
angles count from the tacho mark, against the rotation unless the rig file says otherwise.
"""
