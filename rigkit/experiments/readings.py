"""A recording as an experiment sees it: by capture and by sensor role, in SI, with the doubts collected."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property

from rigkit import units
from rigkit.analysis.orders import Order, track_order
from rigkit.analysis.spikes import flicker_step
from rigkit.analysis.steady import steady_value
from rigkit.analysis.tacho import Turns, edges_from_signal, find_turns
from rigkit.arrays import Floats
from rigkit.calibration.references import find_certificate, standing
from rigkit.calibration.scaling import Scaling, scaling
from rigkit.calibration.sensor import Sensor
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.rigfile import RigFile
from rigkit.recordings.recording import Capture, Channel, Recording
from rigkit.results import Caveat
from rigkit.uncertainty import Measured

# A board that prints no time has its rate found from when its lines arrive, which is good to about this.
ESTIMATED_CLOCK = 0.001
# Lines that came unevenly, on an overloaded PC, gave rates that were out by up to 0.8 %.
UNSTEADY_CLOCK = 0.01


def estimated_clock(recording: Recording) -> float:
    """The relative uncertainty of a time base that was fitted, or 0 for one that the instrument gave."""
    codes = {caveat.code for caveat in recording.warnings}
    return (
        UNSTEADY_CLOCK if "unsteady_rate" in codes else ESTIMATED_CLOCK if "time_estimated" in codes else 0.0
    )


class Readings:
    """Each error that captures share, such as a sensor's gain or the clock, exists here once."""

    def __init__(self, recording: Recording, rig: RigFile, certificates: Mapping[str, str]) -> None:
        self.recording, self.rig, self._certificates = recording, rig, certificates
        named = {f"sensor {role}": sensor.calibration for role, sensor in rig.sensors.items()}
        named["the tacho"] = rig.tacho.calibration
        self.warnings = standing(
            named,
            certificates,
            recording.day or date.today(),
            simulated=recording.simulated,
        )
        tolerance = max(rig.clock_tolerance.value, estimated_clock(recording))
        self.clock = Measured.of(1.0, tolerance, source="clock")
        """The true length of one of the board's seconds."""
        self.unread: list[Caveat] = []
        """Warnings, from the search for a log's captures, about the parts that are in none."""
        self._scalings: dict[str, Scaling] = {}
        self._steps: dict[str, float] = {}

    @cached_property
    def takes(self) -> dict[str, "Take"]:
        """The captures, by name, in the order in which they were taken."""
        return {c.name: Take(self, self.recording.during(c), c) for c in self.recording.captures}

    @property
    def whole(self) -> "Take":
        return Take(self, self.recording, Capture("", self.recording.start, self.recording.stop))

    @property
    def has_tacho(self) -> bool:
        wanted, recording = self.rig.tacho.channel, self.recording
        named = wanted in recording.edges or any(channel.name == wanted for channel in recording.channels)
        return named or "channel" in self.rig.tacho.model_fields_set

    def channel_name(self, role: str) -> str:
        """The name, in the recording, of the channel that plays `role`."""
        sensor = self.rig.sensors.get(role, Sensor())
        try:
            return self.recording.channel(sensor.channel or role).name
        except InputError as error:
            raise InputError(f"{error} Name the right one under [sensors.{role}] in the rig file.") from None

    def scaling(self, role: str) -> Scaling:
        if role not in self._scalings:
            sensor, channel = self.rig.sensors.get(role, Sensor()), self.recording[self.channel_name(role)]
            certificate = find_certificate(
                self._certificates, sensor.calibration, "load-cell", "accelerometer"
            )
            self._scalings[role] = scaling(role, sensor, channel, self.rig.ROLES[role], certificate)
            self.warn(self._scalings[role].faults)
        return self._scalings[role]

    def resolution(self, role: str) -> float:
        """A readout's step. It may hold one value through a capture, and show its step only elsewhere."""
        if role not in self._steps:
            values = self.recording[self.channel_name(role)].values
            self._steps[role] = flicker_step(values) * abs(self.scaling(role).factor)
        return self._steps[role]

    def delay_error(self, role: str) -> Measured:
        """Zero, with the uncertainty of the delay that the rig file gives a sensor."""
        delay = self.rig.sensors.get(role, Sensor()).delay or Measured(0.0)
        return Measured(0.0, "", delay.parts)

    def calibrated(self, role: str, reading: Measured) -> Measured:
        """A reading whose size matters, with the uncertainty of the sensor's calibration added."""
        found = self.scaling(role)
        self.warn(found.doubts)
        return reading.times(found.gain, found.unit)

    def warn(self, caveats: Iterable[Caveat]) -> None:
        self.warnings += [caveat for caveat in caveats if caveat not in self.warnings]


class Take:
    """One capture. Its warnings and refusals say which capture they are about."""

    def __init__(self, readings: Readings, recording: Recording, capture: Capture) -> None:
        self.readings, self.recording, self.capture = readings, recording, capture

    def signal(self, role: str) -> Channel:
        """A sensor's samples, in SI where its role has a kind."""
        return self.readings.scaling(role).apply(self.recording[self.readings.channel_name(role)])

    def has(self, role: str) -> bool:
        """Whether there is a sensor for `role`, or a reading that was typed in."""
        return role in self.readings.rig.roles or role in self.capture.details.get("typed", {})

    def steady(self, role: str, tare: "Take | None" = None) -> Measured:
        """The calibrated mean of a steady reading, less the same sensor's in the capture `tare`."""
        if typed := self.capture.details.get("typed", {}).get(role):
            return Measured.of(typed["value"], typed["u"], typed["unit"], "reading by eye")
        zero = tare._mean(role, at_rest=True) if tare else self.readings.scaling(role).zero
        return self.readings.calibrated(role, self._mean(role).minus(zero))

    @property
    def edges(self) -> Floats:
        """The tacho's rising edges, as timed by the board or as found in a sampled signal."""
        wanted = self.readings.rig.tacho.channel
        if wanted in self.recording.edges:
            return self.recording.edges[wanted]
        try:
            channel = self.recording[wanted]
        except InputError as error:
            raise InputError(f"{error} Name the tacho's channel under [tacho] in the rig file.") from None
        return edges_from_signal(channel.time, channel.values)

    @cached_property
    def turns(self) -> Turns:
        try:
            turns = find_turns(self.edges, self.readings.rig.tacho.pulses_per_turn)
        except MeasurementError as error:
            raise MeasurementError(self._named(str(error))) from None
        self.warn(turns.warnings)
        return turns

    @property
    def speed(self) -> Measured:
        """The mean shaft speed in rad/s: from a `speed` sensor where there is one, else from the tacho."""
        if self.has("speed"):
            speed = self.steady("speed")
            return speed.times(-1.0) if speed.value < 0 else speed
        return self.turns.speed.times(Measured(2.0).minus(self.readings.clock), units.SHAFT_SPEED.unit)

    def speed_trace(self) -> tuple[Floats, Floats]:
        """Times, and the shaft's speed at each."""
        if "speed" in self.readings.rig.roles:
            channel = self.signal("speed")
            return channel.time, abs(channel.values)
        return self.turns.times, self.turns.speeds

    def order(self, role: str, order: float = 1) -> Order:
        """One order of a sensor's signal. The sensor's gain is not in its uncertainty."""
        c, turns = self.signal(role), self.turns
        try:
            found = track_order(
                c.time, c.values, turns, order=order, delay=c.delay, limits=c.limits, name=c.name
            )
        except MeasurementError as error:
            raise MeasurementError(self._named(str(error))) from None
        self.warn(found.warnings)
        middle, swing = float(c.values.mean()), found.amplitude.value
        self.readings.warn(self.readings.scaling(role).outside(middle - swing, middle + swing))
        return found

    def warn(self, caveats: Iterable[Caveat]) -> None:
        self.readings.warn(replace(caveat, message=self._named(caveat.message)) for caveat in caveats)

    def _mean(self, role: str, *, at_rest: bool = False) -> Measured:
        c = self.signal(role)
        # Only a converter's own counts always flicker. A display's readout may well be constant.
        constant = at_rest or c.limits is None
        step = 0.0 if c.limits else self.readings.resolution(role)
        try:
            found = steady_value(
                c.time, c.values, limits=c.limits, resolution=step, allow_constant=constant, name=c.name
            )
        except MeasurementError as error:
            raise MeasurementError(self._named(str(error))) from None
        # Any drift is large beside a reading of nothing, so it tells nothing there.
        self.warn(caveat for caveat in found.warnings if not (at_rest and caveat.code == "drifting"))
        scaled = self.readings.scaling(role)
        self.readings.warn(scaled.outside(found.value.value))
        return found.value.widened(scaled.scatter, f"{role.replace('_', ' ')} non-linearity")

    def _named(self, message: str) -> str:
        return f"In '{self.capture.name}': {message}" if self.capture.name else message
