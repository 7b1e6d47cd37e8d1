"""The rig file of a slender shaft that carries discs."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.oscillation.sweep import SweptRig
from rigkit.theory.shafts import BeamLoad, beam_vibration
from rigkit.theory.shafts.beams import BeamVibration, Supports
from rigkit.tomlfile import Duration, Length, Mass, Section, ShaftSpeed, quantity
from rigkit.uncertainty import Measured, propagate


class Disc(Section):
    mass: Mass
    position: Length


class WhirlRig(SweptRig):
    ROLES: ClassVar = {"probe_x": None, "probe_y": None}
    REQUIRED: ClassVar = ("probe_x",)

    supports: Supports = "simply-supported"
    length: Length
    diameter: Length
    bore: Length | None = None
    youngs_modulus: Annotated[Measured, quantity(units.MODULUS)]
    density: Annotated[Measured, quantity(units.DENSITY)]
    discs: list[Disc] = Field(default_factory=list, max_length=20)
    slow_roll_speed: ShaftSpeed | None = None
    sweep_time: Duration = Field(default="20 s")  # type: ignore[assignment]
    whirl_limit: Length | None = None

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.bore and self.bore.value >= self.diameter.value:
            raise InputError("bore must be less than diameter.")
        for number, disc in enumerate(self.discs, 1):
            on_bearing = disc.position.value == self.length.value and self.supports != "cantilever"
            if disc.position.value > self.length.value or on_bearing:
                raise InputError(f"discs no. {number}: position must be less than length.")
        if not 2 <= self.sweep_time.value <= 600:
            raise InputError("sweep_time must be from 2 s to 10 min.")
        return self

    def solved(self, **changes: Any) -> Any:
        """The beam solver's answer for this shaft, each number with its uncertainty."""
        names = ("supports", "length", "diameter", "youngs_modulus", "density")
        given = {name: getattr(self, name) for name in names} | {"bore": self.bore or 0.0} | changes
        return propagate(_solved, [dict(disc) for disc in self.discs], **given)

    @cached_property
    def theory(self) -> Any:
        return self.solved()


def _solved(discs: Sequence[Mapping[str, float]], **shaft: Any) -> BeamVibration:
    return beam_vibration(loads=[BeamLoad(**disc) for disc in discs], **shaft)
