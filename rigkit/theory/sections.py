"""Round bars and tubes."""

import math


def area(diameter: float, bore: float = 0.0) -> float:
    return math.pi * (diameter**2 - bore**2) / 4


def second_moment(diameter: float, bore: float = 0.0) -> float:
    """About a diameter, for bending."""
    return math.pi * (diameter**4 - bore**4) / 64


def polar_moment(diameter: float, bore: float = 0.0) -> float:
    """About the axis, for twisting."""
    return 2 * second_moment(diameter, bore)
