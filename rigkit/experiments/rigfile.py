"""The settings that every rig file has. Each experiment adds its own."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.calibration.sensor import ChannelKey, FileName, Sensor
from rigkit.errors import InputError, suggest
from rigkit.tomlfile import Section, ShaftSpeed, Share, quantity
from rigkit.uncertainty import Measured

Moment = Annotated[Measured, quantity(units.TIME, "not negative")]


class Tacho(Section):
    channel: ChannelKey = "tacho"
    pulses_per_turn: int = Field(default=1, ge=1, le=10_000)
    calibration: FileName | None = None


class Motor(Section):
    """`full_speed` is about the speed at full output. rigkit stops the motor above `speed_limit`."""

    output: str = "motor"
    full_speed: ShaftSpeed
    speed_limit: ShaftSpeed


class Stretch(Section):
    """Where one capture lies in a log from another instrument, in seconds from its first sample."""

    name: str
    start: Moment = Field(alias="from")
    stop: Moment = Field(alias="to")


class RigFile(Section):
    """A subclass lists its sensors' roles in `ROLES`, each with its kind (None: any unit will do).

    Those in `REQUIRED` are looked for under their own names even where the file does not list them.
    """

    ROLES: ClassVar[Mapping[str, units.Kind | None]] = {}
    REQUIRED: ClassVar[tuple[str, ...]] = ()

    experiment: str
    name: str = ""
    # An Uno's ceramic resonator. A crystal is ten times better.
    clock_tolerance: Share = Field(default="0.2 %")  # type: ignore[assignment]
    sensors: dict[str, Sensor] = Field(default_factory=dict)
    tacho: Tacho = Field(default_factory=Tacho)
    motor: Motor | None = None
    captures: list[Stretch] = Field(default_factory=list)

    @model_validator(mode="after")
    def _known_roles(self) -> Self:
        for role in self.sensors.keys() - self.ROLES.keys():
            raise InputError(f"sensors: this experiment has no {role!r}. {suggest(role, self.ROLES)}")
        return self

    @property
    def roles(self) -> list[str]:
        """The sensors that this rig has."""
        return [role for role in self.ROLES if role in self.sensors or role in self.REQUIRED]

    def require_below_limit(self, speed: float, setting: str) -> None:
        if self.motor and speed > self.motor.speed_limit.value:
            raise InputError(f"{setting} is above motor.speed_limit.")
