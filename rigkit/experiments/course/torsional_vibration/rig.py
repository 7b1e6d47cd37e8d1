"""The rig file of a rod with a rotor on one end or on both."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.rigfile import RigFile
from rigkit.theory import sections
from rigkit.tomlfile import Duration, Length, Mass, Section, quantity
from rigkit.uncertainty import Measured, propagate

A, B, BOTH = "rotor_a", "rotor_b", "both"
# The rotors that are free in each arrangement, and what people call it.
FREE: Mapping[str, tuple[str, ...]] = {A: (A,), B: (B,), BOTH: (A, B)}
CALLED = {A: "A alone", B: "B alone", BOTH: "A and B"}
ROTARY_DAMPING = units.Kind("torsional damping coefficient", "N*m*s/rad")


class Rotor(Section):
    """With nothing said of its inertia, the experiment finds it."""

    inertia: Annotated[Measured, quantity(units.INERTIA)] | None = None
    mass: Mass | None = None
    diameter: Length | None = None
    radius_of_gyration: Length | None = None
    damping_coefficient: Annotated[Measured, quantity(ROTARY_DAMPING)] | None = None
    sensor_radius: Length | None = None

    @model_validator(mode="after")
    def _inertia_one_way(self) -> Self:
        sizes = [size for size in (self.diameter, self.radius_of_gyration) if size]
        if len(sizes) != bool(self.mass) or (self.inertia and self.mass):
            raise InputError("give inertia, or mass and radius_of_gyration, or mass and diameter.")
        return self

    @property
    def stated_inertia(self) -> Measured | None:
        radius = self.diameter.times(8**-0.5) if self.diameter else self.radius_of_gyration
        if self.mass and radius:
            return self.mass.times(radius).times(radius, units.INERTIA.unit)
        return self.inertia


class TorsionRig(RigFile):
    ROLES: ClassVar = {A: None, B: None}
    REQUIRED: ClassVar = (A,)

    length: Length
    diameter: Length
    bore: Length | None = None
    shear_modulus: Annotated[Measured, quantity(units.MODULUS)] | None = None
    rotor_a: Rotor = Field(default_factory=Rotor)
    rotor_b: Rotor | None = None
    arrangements: list[Literal["rotor_a", "rotor_b", "both"]] | None = Field(default=None, min_length=1)
    twists: int = Field(default=2, ge=1, le=20)
    trigger_level: float | None = Field(default=None, gt=0)
    longest_capture: Duration = Field(default="30 s")  # type: ignore[assignment]

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.bore and self.bore.value >= self.diameter.value:
            raise InputError("bore must be less than diameter.")
        if self.rotor_b is None and (B in self.sensors or set(self.performed) != {A}):
            raise InputError(
                "rotor_b is missing. Add [rotor_b], which may be empty if nothing is known of it."
            )
        if B in self.performed and B not in self.sensors:
            raise InputError("arrangements: rotor_b alone needs [sensors.rotor_b].")
        if not (self.shear_modulus or any(rotor.stated_inertia for rotor in self.rotors.values())):
            raise InputError("give shear_modulus or a rotor's inertia: a frequency tells one from the other.")
        return self

    @property
    def rotors(self) -> dict[str, Rotor]:
        return {A: self.rotor_a} | ({} if self.rotor_b is None else {B: self.rotor_b})

    @property
    def performed(self) -> list[str]:
        """The arrangements, in order: those listed, or else all that the rotors and sensors allow."""
        possible = [A] if self.rotor_b is None else [*self.roles, BOTH]
        return list(dict.fromkeys(self.arrangements or possible))

    @property
    def polar_moment(self) -> Measured:
        found: Measured = propagate(sections.polar_moment, self.diameter, self.bore or 0.0)
        return found

    @property
    def stiffness(self) -> Measured | None:
        """q = G J / L, where the modulus is stated."""
        if self.shear_modulus is None:
            return None
        found: Measured = propagate(
            lambda g, j, z: g * j / z, self.shear_modulus, self.polar_moment, self.length
        )
        return found
