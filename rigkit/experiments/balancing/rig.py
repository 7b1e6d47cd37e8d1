"""The rig file of a rotor that is to be balanced."""

import math
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from rigkit.errors import InputError
from rigkit.experiments.rigfile import RigFile
from rigkit.tomlfile import Angle, Length, Mass, Number, Position, Section, ShaftSpeed
from rigkit.uncertainty import Measured


class Influence(Section):
    """What one gram at 0° does to a sensor's 1× reading, as an earlier run's report lists it."""

    per_gram: Number
    phase: Angle


class Plane(Section):
    """A correction plane. `holes` are evenly spaced from 0°; with none, a mass can go at any angle."""

    name: str = Field(min_length=1)
    radius: Length
    position: Position | None = None
    trial_mass: Mass
    trial_angle: Angle = Field(default="0 deg")  # type: ignore[assignment]
    holes: int | None = Field(default=None, ge=3, le=360)
    correct_by: Literal["adding", "removing"] = "adding"
    influence: list[Influence] = Field(default_factory=list)


class KnownMass(Section):
    """An unbalance that is put on the rotor on purpose, so that theory can predict its correction."""

    mass: Mass
    radius: Length
    angle: Angle
    position: Position | None = None


class RotorRig(RigFile):
    """A rotor with `PLANES` correction planes. `rotation` is as seen by whoever reads its scale."""

    PLANES: ClassVar[int] = 2

    speed: ShaftSpeed
    revolutions: int = Field(default=100, ge=10, le=10_000)
    rotor_mass: Mass | None = None
    service_speed: ShaftSpeed | None = None
    rotation: Literal["clockwise", "anticlockwise"] = "anticlockwise"
    scale: Literal["against rotation", "with rotation"] = "against rotation"
    angle_tolerance: Angle = Field(default="1 deg")  # type: ignore[assignment]
    planes: list[Plane] = Field(min_length=1)
    known_masses: list[KnownMass] = Field(default_factory=list)

    @model_validator(mode="after")
    def _planes_are_distinct(self) -> Self:
        self.require_below_limit(self.speed.value, "speed")
        if len(self.planes) != self.PLANES:
            raise InputError(f"planes: this experiment needs {self.PLANES}, not {len(self.planes)}.")
        if len({plane.name for plane in self.planes}) < len(self.planes):
            raise InputError("planes: each needs a name of its own.")
        positions = {plane.position.value for plane in self.planes if plane.position}
        if len(self.planes) > 1 and self.known_masses:
            if len(positions) < len(self.planes):
                raise InputError("planes: with known_masses, each needs a position of its own.")
            if not all(known.position for known in self.known_masses):
                raise InputError("known_masses: each needs a position along the shaft.")
        return self

    @property
    def seconds(self) -> float:
        """How long one run is measured for."""
        return self.revolutions * math.tau / self.speed.value

    @property
    def angles_from(self) -> str:
        """The zero and direction of mass angles, in words."""
        return f"from the tacho mark, {self.scale.replace(' ', ' the ')}"

    @property
    def scale_sense(self) -> Literal["clockwise", "anticlockwise"]:
        """The way that the angles increase, as seen by whoever reads them."""
        return (
            "clockwise"
            if (self.rotation == "clockwise") == (self.scale == "with rotation")
            else "anticlockwise"
        )

    def placed(self, angle: Measured) -> Measured:
        """The angle of a mass fitted by hand, with the error of doing so unless it states its own."""
        return angle if angle.u else angle.widened(abs(self.angle_tolerance.value), "placing the masses")


class BalancingRig(RotorRig):
    """Balancing by influence coefficients.

    Trial masses are `removed` after their own run, `left-on` until the corrections are fitted, or
    `permanent`. With `bare_run`, the rotor is first run without the known masses.
    """

    ROLES: ClassVar = {"bearing_a": None, "bearing_b": None}
    REQUIRED: ClassVar[tuple[str, ...]] = ("bearing_a", "bearing_b")

    trial_masses: Literal["removed", "left-on", "permanent"] = "removed"
    bare_run: bool = False
    trims: int = Field(default=0, ge=0, le=5)

    @model_validator(mode="after")
    def _fits_the_method(self) -> Self:
        if self.tacho.pulses_per_turn != 1:
            raise InputError("tacho.pulses_per_turn must be 1, since phase is measured from a single mark.")
        if self.bare_run and not self.known_masses:
            raise InputError("bare_run needs known_masses.")
        if {len(plane.influence) for plane in self.planes} not in ({0}, {len(self.roles)}):
            raise InputError(
                "planes: give influence for every plane, with a row for each sensor, or for none."
            )
        return self

    @property
    def trial_planes(self) -> list[Plane]:
        """The planes that need a trial run."""
        return [plane for plane in self.planes if not plane.influence]
