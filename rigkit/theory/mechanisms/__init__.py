"""Plane linkages and cams.

Links are rigid and weigh nothing. Angles and couples are positive anticlockwise.
"""

from rigkit.theory.mechanisms.cams import cam_follower
from rigkit.theory.mechanisms.linkages import LinkLoad, four_bar, mobility
from rigkit.theory.mechanisms.sliders import quick_return, slider_crank_forces

__all__ = ["LinkLoad", "cam_follower", "four_bar", "mobility", "quick_return", "slider_crank_forces"]
