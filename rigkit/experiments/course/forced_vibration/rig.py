"""The rig file of a sprung mass with an unbalance exciter."""

import math
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.oscillation.sweep import SweptRig
from rigkit.tomlfile import Length, Mass, quantity
from rigkit.uncertainty import Measured


class ForcedRig(SweptRig):
    ROLES: ClassVar = {"motion": None, "base_force": units.FORCE}
    REQUIRED: ClassVar = ("motion",)

    mass: Mass
    stiffness: Annotated[Measured, quantity(units.STIFFNESS)]
    spring_mass: Mass | None = None
    damping_coefficient: Annotated[Measured, quantity(units.DAMPING)] | None = None
    damping_ratio: Annotated[Measured, quantity(units.NUMBER)] | None = None
    unbalanced_mass: Mass
    eccentricity: Length
    points: int = Field(default=7, ge=4, le=100)
    revolutions: int = Field(default=16, ge=8, le=1000)

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.damping_coefficient and self.damping_ratio:
            raise InputError("give damping_coefficient or damping_ratio, not both.")
        if self.unbalanced_mass.value >= self.mass.value:
            raise InputError("unbalanced_mass must be less than mass, which includes it.")
        return self

    @property
    def moving_mass(self) -> Measured:
        """The mass, with the third of the spring's own that moves with it."""
        return self.mass.minus((self.spring_mass or Measured(0.0)).times(-1 / 3))

    @property
    def unbalance(self) -> Measured:
        return self.unbalanced_mass.times(self.eccentricity, units.UNBALANCE.unit)

    @property
    def natural_speed(self) -> float:
        """Where theory puts the resonance, in rad/s."""
        return math.sqrt(self.stiffness.value / self.moving_mass.value)
