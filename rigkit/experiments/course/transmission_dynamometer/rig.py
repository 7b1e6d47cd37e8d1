"""The rig file of a transmission dynamometer."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.course.transmission_dynamometer.instruments import Belt, Epicyclic, Torsion
from rigkit.experiments.dynamometry.rig import MOTOR_ROLES, DynamometerRig
from rigkit.tomlfile import Length

Type = Literal["belt", "epicyclic", "torsion"]


class TransmissionRig(DynamometerRig):
    """`type` picks the table that describes the dynamometer. `loads` are set on the brake that it drives."""

    ROLES: ClassVar = {
        "lever": units.LOAD,
        "twist": units.ANGLE,
        "brake": units.LOAD,
        "output_speed": units.SHAFT_SPEED,
        **MOTOR_ROLES,
    }

    type: Type
    belt: Belt | None = None
    epicyclic: Epicyclic | None = None
    torsion: Torsion | None = None
    brake_arm_length: Length | None = None

    @model_validator(mode="after")
    def _is_described(self) -> Self:
        if getattr(self, self.type) is None:
            raise InputError(f'type = "{self.type}" needs a [{self.type}] table with its sizes.')
        if "brake" in self.sensors and self.brake_arm_length is None:
            raise InputError("brake_arm_length is missing: the brake sensor needs it.")
        return self

    @property
    def instrument(self) -> Belt | Epicyclic | Torsion:
        found: Belt | Epicyclic | Torsion = getattr(self, self.type)
        return found

    @property
    def roles(self) -> list[str]:
        """The sensors of this type, so that one file can describe a bench that has all three."""
        other = {Belt.ROLE, Torsion.ROLE} - {self.instrument.ROLE}
        return [role for role in super().roles if role not in other]

    @property
    def cells(self) -> list[str]:
        """The sensors that feel the load."""
        return [role for role in (self.instrument.ROLE, "brake") if role in self.sensors]
