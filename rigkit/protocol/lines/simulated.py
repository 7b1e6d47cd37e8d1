"""The lines by which a simulated rig that only prints makes itself known, and answers an action."""

MARK = b"# rigkit: "
DONE = MARK + b"done"
REFUSED = MARK + b"refused"
