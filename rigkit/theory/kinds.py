"""The types of solvers' inputs and outputs: floats in SI that say what kind of quantity they are.

`Positive[Length]` is a length that `@solver` refuses unless it is above zero.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal, TypeVar

from rigkit import units

RPM = math.tau / 60  # rad/s
DEGREE = math.pi / 180  # rad
# Angles typed in degrees may add up to a hair more or less than the limit that they were meant to meet.
HAIR = 1e-12
RIGHT_ANGLE = math.pi / 2 - HAIR


@dataclass(frozen=True)
class Bound:
    """The values that an input can take, as a test and as the words that follow "must be"."""

    words: str
    holds: Callable[[float], bool]


_T = TypeVar("_T")
Positive = Annotated[_T, Bound("above zero", lambda x: x > 0)]
NonNegative = Annotated[_T, Bound("zero or more", lambda x: x >= 0)]
Fraction = Annotated[_T, Bound("above 0 and at most 1", lambda x: 0 < x <= 1)]
Acute = Annotated[_T, Bound("between 0° and 90°", lambda x: 0 < x < RIGHT_ANGLE)]
Slope = Annotated[_T, Bound("at least 0° and under 90°", lambda x: 0 <= x < RIGHT_ANGLE)]
Tilt = Annotated[_T, Bound("between −90° and 90°", lambda x: abs(x) < RIGHT_ANGLE)]
Arc = Annotated[_T, Bound("above 0° and at most 180°", lambda x: 0 < x <= math.pi + HAIR)]
Share = Annotated[_T, Bound("from 0 to 1", lambda x: 0 <= x <= 1)]

Sense = Literal["clockwise", "anticlockwise"]
Cycle = Literal["two-stroke", "four-stroke"]
CYCLE_ANGLE = {"two-stroke": math.tau, "four-stroke": 2 * math.tau}

# A reading of any kind (displacement, velocity, volts, counts). All those given to a solver share one unit.
READING = units.Kind("reading", "")
Amplitude = Annotated[float, READING]
# That unit. Whoever reads the amplitudes from text fills it in.
AmplitudeUnit = Annotated[str, READING]

Acceleration = Annotated[float, units.ACCELERATION]
Angle = Annotated[float, units.ANGLE]
AngularAcceleration = Annotated[float, units.ANGULAR_ACCELERATION]
AngularVelocity = Annotated[float, units.ANGULAR_VELOCITY]
Area = Annotated[float, units.AREA]
CircularFrequency = Annotated[float, units.CIRCULAR_FREQUENCY]
Damping = Annotated[float, units.DAMPING]
Density = Annotated[float, units.DENSITY]
Energy = Annotated[float, units.ENERGY]
Force = Annotated[float, units.FORCE]
Frequency = Annotated[float, units.FREQUENCY]
Inertia = Annotated[float, units.INERTIA]
Length = Annotated[float, units.LENGTH]
LineDensity = Annotated[float, units.LINE_DENSITY]
Load = Annotated[float, units.LOAD]
Mass = Annotated[float, units.MASS]
Modulus = Annotated[float, units.MODULUS]
MomentUnbalance = Annotated[float, units.MOMENT_UNBALANCE]
Number = Annotated[float, units.NUMBER]
PerVelocity = Annotated[float, units.PER_VELOCITY]
Power = Annotated[float, units.POWER]
SecondMoment = Annotated[float, units.SECOND_MOMENT]
ShaftSpeed = Annotated[float, units.SHAFT_SPEED]
Stiffness = Annotated[float, units.STIFFNESS]
Stress = Annotated[float, units.STRESS]
Time = Annotated[float, units.TIME]
Torque = Annotated[float, units.TORQUE]
TorsionalStiffness = Annotated[float, units.TORSIONAL_STIFFNESS]
Unbalance = Annotated[float, units.UNBALANCE]
Velocity = Annotated[float, units.VELOCITY]
WeighedMass = Annotated[float, units.WEIGHED_MASS]
