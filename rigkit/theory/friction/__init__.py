"""Dry friction: planes, screws and plain bearings.

μ is the friction coefficient and φ = atan μ the friction angle. Efficiencies are fractions of 1.
"""

from rigkit.theory.friction.bearings import collar_bearing, journal_bearing, pivot_bearing
from rigkit.theory.friction.planes import SlidingTrial, inclined_plane, sliding_friction_test
from rigkit.theory.friction.screws import power_screw, turnbuckle

__all__ = [
    "SlidingTrial",
    "collar_bearing",
    "inclined_plane",
    "journal_bearing",
    "pivot_bearing",
    "power_screw",
    "sliding_friction_test",
    "turnbuckle",
]
