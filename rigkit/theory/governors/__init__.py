"""Governors and flywheels.

Give a governor's position as the balls' `radius`, or as the sleeve's `lift` from its lower stop,
where the balls are at `rest_radius`. Friction at the sleeve gives a higher `rising_speed` and a lower
`falling_speed`. Sensitiveness is the range of speed over its mean, from falling at rest to rising at
the position given. Arms and links weigh nothing.
"""

from rigkit.theory.governors.flywheels import Loop, TorquePoint, flywheel
from rigkit.theory.governors.pendulum import porter_governor, proell_governor, watt_governor
from rigkit.theory.governors.sprung import hartnell_governor

__all__ = [
    "Loop",
    "TorquePoint",
    "flywheel",
    "hartnell_governor",
    "porter_governor",
    "proell_governor",
    "watt_governor",
]
