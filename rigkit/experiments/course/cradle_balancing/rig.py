"""The rig file of a pivoted cradle."""

import itertools
import math
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.balancing.rig import Plane, RotorRig
from rigkit.tomlfile import Angle, Duration, Mass, Position, Section, quantity
from rigkit.uncertainty import Measured

# Trial angles closer than this cannot place the correction, and fewer turns cannot time the rocking.
MIN_SPREAD, MIN_REVOLUTIONS = math.radians(30), 12


class Cradle(Section):
    """Cradle and rotor together. `inertia` is about their mass centre; the sensor is at the spring."""

    mass: Mass
    centre_position: Position
    inertia: Annotated[Measured, quantity(units.INERTIA)]
    stiffness: Annotated[Measured, quantity(units.STIFFNESS)]
    damping: Annotated[Measured, quantity(units.DAMPING)]
    spring_position: Position


class CradleRig(RotorRig):
    """`own_unbalance` is the typical size of the bare rotor's, which makes theory that much less sure."""

    ROLES: ClassVar = {"motion": None}
    REQUIRED: ClassVar = ("motion",)

    revolutions: int = Field(default=40, ge=MIN_REVOLUTIONS, le=10_000)
    settling_time: Duration = Field(default="3 s")  # type: ignore[assignment]
    trial_angles: list[Angle] = Field(default=["0 deg", "120 deg", "240 deg"], min_length=3, max_length=3)  # type: ignore[list-item]
    pivot_tolerance: Annotated[Measured, quantity(units.LENGTH, "not negative")] = Field(default="0.5 mm")  # type: ignore[assignment]
    own_unbalance: Annotated[Measured, quantity(units.UNBALANCE, "not negative")] = Field(default="0 g*mm")  # type: ignore[assignment]
    cradle: Cradle | None = None

    @model_validator(mode="after")
    def _fits_the_method(self) -> Self:
        for a, b in itertools.combinations(self.trial_angles, 2):
            if abs(math.remainder(a.value - b.value, math.tau)) < MIN_SPREAD - 1e-9:
                raise InputError(f"trial_angles must be at least {math.degrees(MIN_SPREAD):.0f}° apart.")
        positions = {plane.position.value for plane in self.planes if plane.position}
        if len(positions) < len(self.planes):
            raise InputError("planes: each needs a position of its own.")
        if self.cradle and self.cradle.spring_position.value in positions:
            raise InputError("cradle.spring_position must not be at a pivot.")
        if any(plane.model_fields_set & {"trial_angle", "influence"} for plane in self.planes):
            raise InputError("planes: a cradle takes no trial_angle or influence. Set trial_angles instead.")
        return self

    @property
    def angles_from(self) -> str:
        return "from the rotor's mark, the way that its scale runs"

    @property
    def positions(self) -> list[Measured]:
        return [plane.position for plane in self.planes if plane.position]


def run_names(plane: Plane) -> list[str]:
    """The captures of a plane's four runs."""
    return [f"original {plane.name}", *(f"trial {plane.name} {number}" for number in (1, 2, 3))]
