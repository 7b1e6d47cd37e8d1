"""A sensor as a rig file describes it."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from rigkit import units
from rigkit.calibration.profiles import find_profile
from rigkit.errors import InputError
from rigkit.tomlfile import Section, Share, quantity
from rigkit.uncertainty import Measured

ChannelKey = Annotated[str, BeforeValidator(str), Field(min_length=1)]
FileName = Annotated[str, Field(min_length=1)]


class Sensor(Section):
    """Which channel a sensor is on, and how to read it.

    The first of these that is there scales it: the certificate named by `calibration`; `scale`, as
    (counts − zero) × scale in `unit`; the board's or the file's own scaling, whose unit `unit` names
    where that is missing or wrong; and the data sheet's figure in `profile`.
    """

    channel: ChannelKey | None = None
    unit: str | None = None
    scale: float | None = None
    zero: float = 0.0
    tolerance: Share | None = None
    delay: Annotated[Measured, quantity(units.TIME, "any")] | None = None
    calibration: FileName | None = None
    profile: str | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.scale is not None and (self.scale == 0 or self.unit is None):
            raise InputError("a scale must not be zero, and needs the unit that it gives.")
        if self.zero and self.scale is None:
            raise InputError("a zero needs a scale.")
        if self.profile is not None:
            find_profile(self.profile)
        return self
