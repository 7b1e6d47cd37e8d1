"""Friction brakes on a drum.

An arm is the perpendicular distance from a lever's pivot to the line of a force. Levers and shoes
weigh nothing. A self-locking brake grabs with no applied force, so it has no definite torque: its
forces, torque and power are left out.
"""

from rigkit.theory.brakes.bands import band_and_block_brake, band_brake
from rigkit.theory.brakes.shoes import block_brake, double_block_brake, internal_shoe_brake
from rigkit.theory.brakes.stopping import flywheel_stop

__all__ = [
    "band_and_block_brake",
    "band_brake",
    "block_brake",
    "double_block_brake",
    "flywheel_stop",
    "internal_shoe_brake",
]
