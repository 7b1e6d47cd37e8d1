"""A sensor as a rig file describes it, and its readings in physical units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.recordings.recording import Channel
from rigkit.results import Caveat
from rigkit.tomlfile import Section, Share, quantity
from rigkit.uncertainty import Measured

# What is assumed of a sensor whose accuracy nobody has stated: a typical data-sheet figure.
UNKNOWN_TOLERANCE = 0.03

ChannelKey = Annotated[str, BeforeValidator(str), Field(min_length=1)]


class Sensor(Section):
    """Which channel a sensor is on, and how to read it.

    With `scale`, the value in `unit` is (counts − zero) × scale. Without it, the board's or the
    file's own scaling stands, and `unit` names its unit where that is missing or wrong.
    """

    channel: ChannelKey | None = None
    unit: str | None = None
    scale: float | None = None
    zero: float = 0.0
    tolerance: Share | None = None
    delay: Annotated[Measured, quantity(units.TIME, "any")] | None = None

    @model_validator(mode="after")
    def _scale_has_a_unit(self) -> Any:
        if self.scale is not None and (self.scale == 0 or self.unit is None):
            raise InputError("a scale must not be zero, and needs the unit that it gives.")
        if self.zero and self.scale is None:
            raise InputError("a zero needs a scale.")
        return self


@dataclass(frozen=True)
class Scaling:
    """How one channel's values become physical ones: value × factor + shift, in `unit`.

    `gain` is 1 with the relative uncertainty of that factor, and `zero` is 0 with the uncertainty
    of the shift. `doubts` apply wherever the size of a reading matters, but not to ratios or times.
    """

    unit: str
    factor: float
    shift: float
    delay: float
    gain: Measured
    zero: Measured = Measured(0.0)  # noqa: RUF009 (immutable)
    doubts: Sequence[Caveat] = ()

    def apply(self, channel: Channel) -> Channel:
        ends = sorted(end * self.factor + self.shift for end in channel.limits or ())
        return replace(
            channel,
            unit=self.unit,
            values=channel.values * self.factor + self.shift,
            limits=(ends[0], ends[1]) if ends else None,
            delay=self.delay,
            scale=channel.scale * self.factor,
            offset=channel.offset * self.factor + self.shift,
        )

    def range_warnings(self, reading: float) -> list[Caveat]:
        """Doubts about a reading of this size."""
        return list(self.doubts)


def scaling(
    role: str, sensor: Sensor, channel: Channel, kind: units.Kind | None, certificates: Mapping[str, str]
) -> Scaling:
    """The scaling of the sensor called `role`: into SI, or with no `kind` into whatever unit it has."""
    unit, factor, shift = channel.unit if sensor.unit is None else sensor.unit, 1.0, 0.0
    if sensor.scale is not None:
        factor = sensor.scale / channel.scale
        shift = -channel.offset * factor - sensor.zero * sensor.scale
    if kind is not None:
        try:
            to_si = units.factor(unit, kind)
        except InputError as error:
            remedy = (
                f"Give its unit, and its scale if it reads counts, under [sensors.{role}] in the rig file."
            )
            raise InputError(f"channel {channel.name!r}: {error} {remedy}") from None
        unit, factor, shift = kind.unit, factor * to_si, shift * to_si
    doubts = []
    if sensor.tolerance is None:
        message = f"Sensor {role} has no calibration, so it is taken to be good to {UNKNOWN_TOLERANCE:.0%}."
        doubts.append(Caveat("uncalibrated", message))
    tolerance = UNKNOWN_TOLERANCE if sensor.tolerance is None else sensor.tolerance.value
    gain = Measured.of(1.0, tolerance, source=f"{role.replace('_', ' ')} calibration")
    delay = channel.delay + (sensor.delay.value if sensor.delay else 0.0)
    return Scaling(unit, factor, shift, delay, gain, doubts=doubts)
