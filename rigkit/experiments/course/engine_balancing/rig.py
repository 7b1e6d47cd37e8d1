"""The rig file of a model engine."""

import math
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.balancing.rig import KnownMass
from rigkit.experiments.rigfile import RigFile
from rigkit.tomlfile import Angle, Length, Mass, Position, Section, ShaftSpeed, Share, quantity
from rigkit.uncertainty import Measured

Frequency = Annotated[Measured, quantity(units.FREQUENCY)]
# Closer to a resonance of the bed than this, the sensors' readings depend much on its damping, seldom known.
MAX_FREQUENCY_RATIO = 0.6


class Cylinder(Section):
    """Angles count in the direction of rotation, from the direction in which the sensors measure."""

    position: Position
    crank_angle: Angle
    axis_angle: Angle = Field(default="0 deg")  # type: ignore[assignment]
    reciprocating_mass: Mass | None = None


class Counterweight(KnownMass):
    position: Position


class Bed(Section):
    """Where the two sensors hold the bed, and its natural frequencies on them."""

    position_a: Position
    position_b: Position
    bounce_frequency: Frequency | None = None
    rocking_frequency: Frequency | None = None
    # Bolted metal frames lie between about 0.02 and 0.07.
    damping_ratio: Share = Field(default="0.045 ± 0.025")  # type: ignore[assignment]


class EngineRig(RigFile):
    """The tacho's edge comes when the shaft has turned `mark_angle` from the crank angles listed."""

    ROLES: ClassVar = {"force_a": units.LOAD, "force_b": units.LOAD}
    REQUIRED: ClassVar[tuple[str, ...]] = ("force_a", "force_b")

    speeds: list[ShaftSpeed] = Field(default_factory=list, max_length=20)
    revolutions: int = Field(default=30, ge=10, le=10_000)
    crank_radius: Length
    rod_length: Length
    reciprocating_mass: Mass | None = None
    rotating_mass: Annotated[Measured, quantity(units.MASS, "not negative")] = Field(default="0 kg")  # type: ignore[assignment]
    angle_tolerance: Angle = Field(default="0.5 deg")  # type: ignore[assignment]
    mark_angle: Angle | None = None
    reference_position: Position | None = None
    bed: Bed
    cylinders: list[Cylinder] = Field(min_length=1, max_length=24)
    counterweights: list[Counterweight] = Field(default_factory=list, max_length=48)

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        if self.rod_length.value <= self.crank_radius.value:
            raise InputError("rod_length must be more than crank_radius, which is half the stroke.")
        if self.bed.position_a.value == self.bed.position_b.value:
            raise InputError("bed: position_a and position_b must differ, or no couple can be measured.")
        if not (self.reciprocating_mass or all(c.reciprocating_mass for c in self.cylinders)):
            raise InputError("reciprocating_mass is missing: give it once, or for every cylinder.")
        for speed in self.speeds:
            self.require_below_limit(speed.value, "one of speeds")
            if speed.value > self.top_speed:
                raise InputError(f"speeds: {self.too_fast}")
        return self

    @property
    def top_speed(self) -> float:
        """The speed in rad/s at which the secondary comes too near a resonance of the bed."""
        known = [f.value for f in (self.bed.bounce_frequency, self.bed.rocking_frequency) if f]
        return MAX_FREQUENCY_RATIO * math.tau * min(known, default=math.inf) / 2

    @property
    def too_fast(self) -> str:
        return (
            f"above {self.top_speed * 60 / math.tau:.0f} rpm the secondary is too near a natural frequency "
            "of the bed to be measured. Run slower."
        )

    @property
    def reference(self) -> float:
        """The plane that couples are taken about: by default, midway between the outer cylinders."""
        positions = [cylinder.position.value for cylinder in self.cylinders]
        middle = (min(positions) + max(positions)) / 2
        return self.reference_position.value if self.reference_position else middle
