"""A channel's readings in physical units: by its certificate, its rig file or its data sheet."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from rigkit import units
from rigkit.calibration.certificate import Certificate
from rigkit.calibration.kinds import KINDS
from rigkit.calibration.points import COUNTS
from rigkit.calibration.profiles import find_profile
from rigkit.calibration.sensor import Sensor
from rigkit.errors import InputError
from rigkit.recordings.recording import Channel
from rigkit.results import Caveat
from rigkit.results.tables import unit_text
from rigkit.uncertainty import Measured, correlated

# What is assumed of a sensor whose accuracy nobody has stated: a typical data-sheet figure.
UNKNOWN_TOLERANCE = 0.03
# A reading may pass the calibrated range by this share of it: a tare drifts, and a hanger weighs something.
RANGE_MARGIN = 0.05
_COUNT_WORDS = ("", "count", "counts", "lsb", "raw", "adc", "bits")


@dataclass(frozen=True)
class Scaling:
    """How one channel's values become physical ones: value × factor + shift, in `unit`.

    `gain` is 1 with the relative uncertainty of that factor, and `zero` is 0 with the uncertainty
    of the shift. `doubts` apply wherever the size of a reading matters, but not to ratios or times;
    `faults` apply always. `scatter` and `range` are the certificate's.
    """

    role: str
    unit: str
    factor: float
    shift: float
    gain: Measured
    zero: Measured = Measured(0.0)  # noqa: RUF009 (immutable)
    delay: float = 0.0
    doubts: Sequence[Caveat] = ()
    faults: Sequence[Caveat] = ()
    scatter: float = 0.0
    range: tuple[float, float] = (-math.inf, math.inf)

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

    def outside(self, *readings: float) -> list[Caveat]:
        """A warning if any of these lies outside the calibrated range."""
        low, high = self.range
        margin = RANGE_MARGIN * (high - low)
        if all(low - margin <= reading <= high + margin for reading in readings):
            return []
        message = (
            f"Sensor {self.role} reads outside its calibrated range of {low:.4g} to {high:.4g} "
            f"{unit_text(self.unit)}, where its error is not known. Calibrate it over a wider range."
        )
        return [Caveat("outside_calibration", message)]


def reads_counts(channel: Channel) -> bool:
    """Whether the converter's own counts can be had back from a channel."""
    return channel.scale != 1 or channel.offset != 0 or is_count(channel.unit)


def is_count(unit: str) -> bool:
    return unit.lower() in _COUNT_WORDS


def scaling(
    role: str, sensor: Sensor, channel: Channel, kind: units.Kind | None, certificate: Certificate | None
) -> Scaling:
    """The scaling of the sensor called `role`: into SI, or with no `kind` into whatever unit it has."""
    if certificate:
        found = _certified(role, sensor, channel, certificate)
    else:
        found = _stated(role, sensor, channel, kind)
    found = replace(found, delay=channel.delay + (sensor.delay.value if sensor.delay else 0.0))
    if kind is None:
        return found
    try:
        to_si = units.factor(found.unit, kind)
    except InputError as error:
        if certificate:
            problem = (
                f"{sensor.calibration} is for a {certificate.kind}, but sensors.{role} reads a {kind.name}."
            )
            raise InputError(problem) from None
        remedy = f"Give its unit, and its scale if it reads counts, under [sensors.{role}] in the rig file."
        if sensor.calibration:
            remedy = f"Its certificate {sensor.calibration} is missing: put that beside the rig file."
        raise InputError(f"channel {channel.name!r}: {error} {remedy}") from None
    return replace(found, unit=kind.unit, factor=found.factor * to_si, shift=found.shift * to_si)


def _from_counts(channel: Channel, scale: float, zero: float) -> tuple[float, float]:
    """The factor and the shift that give (counts − zero) × scale."""
    factor = scale / channel.scale
    return factor, -channel.offset * factor - zero * scale


def _label(role: str) -> str:
    return f"{role.replace('_', ' ')} calibration"


def _stated(role: str, sensor: Sensor, channel: Channel, kind: units.Kind | None) -> Scaling:
    unit, factor, shift = channel.unit if sensor.unit is None else sensor.unit, 1.0, 0.0
    profile = find_profile(sensor.profile) if sensor.profile else None
    if sensor.scale is not None:
        factor, shift = _from_counts(channel, sensor.scale, sensor.zero)
    elif profile and is_count(unit):
        unit, (factor, shift) = profile.quantity.unit, _from_counts(channel, 1 / profile.slope, 0.0)
    faults = []
    if sensor.scale is not None and not 0.5 < abs(factor) < 2 and _has_unit_already(channel, unit, kind):
        message = (
            f"Channel {channel.name!r} is already in {channel.unit}, yet sensors.{role} scales it by "
            f"{factor:.4g}. If it was calibrated before, take the scale and zero out of the rig file."
        )
        faults.append(Caveat("scaled_twice", message))
    doubts, tolerance = [], profile.tolerance if profile else UNKNOWN_TOLERANCE
    if sensor.tolerance is None:
        good = f"{100 * tolerance:.2g}%{', as its data sheet allows' if profile else ''}"
        message = f"Sensor {role} has no calibration, so it is taken to be good to {good}."
        doubts.append(Caveat("uncalibrated", message))
    else:
        tolerance = sensor.tolerance.value
    gain = Measured.of(1.0, tolerance, source=_label(role))
    return Scaling(role, unit, factor, shift, gain, doubts=doubts, faults=faults)


def _has_unit_already(channel: Channel, unit: str, kind: units.Kind | None) -> bool:
    """Whether a channel holds the very quantity that a scale from counts to `unit` is meant to give."""
    if reads_counts(channel):
        return False
    with suppress(InputError):
        return channel.unit == unit or bool(kind and units.factor(channel.unit, kind))
    return False


def _certified(role: str, sensor: Sensor, channel: Channel, certificate: Certificate) -> Scaling:
    name, slope, faults = sensor.calibration, certificate.slope, []
    unit = channel.unit if sensor.unit is None or sensor.scale is not None else sensor.unit
    if certificate.reading_unit == COUNTS and reads_counts(replace(channel, unit=unit)):
        factor, shift = _from_counts(channel, 1 / slope, certificate.zero)
    else:
        try:
            factor = _conversion(unit, certificate) / slope
        except InputError:
            raise InputError(
                f"{name} is for readings in {certificate.reading_unit}, but channel {channel.name!r} is in "
                f"{unit or 'no stated unit'}. Calibrate the sensor as it is now read, or give its true unit."
            ) from None
        shift = -certificate.zero / slope
    if certificate.channel not in (None, channel.name):
        faults.append(f"was made on channel {certificate.channel!r}, but is used on {channel.name!r}")
    if channel.scale != 1 and not math.isclose(certificate.board_scale or channel.scale, channel.scale):
        faults.append("was made when the board scaled this channel otherwise, so its range may have changed")
    # (reading − zero) / slope, to first order in the errors of the two.
    zero_error, slope_error = correlated([0.0, 0.0], certificate.covariance, _label(role))
    return Scaling(
        role,
        certificate.unit,
        factor,
        shift,
        gain=Measured(1.0).minus(slope_error.times(1 / slope)),
        zero=zero_error.times(1 / slope),
        faults=[Caveat("calibration_mismatch", f"The certificate {name} {fault}.") for fault in faults],
        scatter=certificate.scatter,
        range=certificate.range,
    )


def _conversion(unit: str, certificate: Certificate) -> float:
    """How many of the certificate's reading unit one `unit` is."""
    if unit == certificate.reading_unit:
        return 1.0
    for kind in (KINDS[certificate.kind].quantity, units.VOLTAGE):
        try:
            return units.factor(unit, kind) / units.factor(certificate.reading_unit, kind)
        except InputError:
            continue
    raise InputError(f"{unit!r} is not {certificate.reading_unit!r}.")
