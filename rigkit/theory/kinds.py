"""The types of solvers' inputs and outputs: floats in SI that say what kind of quantity they are."""

from typing import Annotated

from rigkit import units

Number = Annotated[float, units.NUMBER]
Length = Annotated[float, units.LENGTH]
Angle = Annotated[float, units.ANGLE]
Force = Annotated[float, units.FORCE]
Load = Annotated[float, units.LOAD]
Torque = Annotated[float, units.TORQUE]
Power = Annotated[float, units.POWER]
ShaftSpeed = Annotated[float, units.SHAFT_SPEED]
