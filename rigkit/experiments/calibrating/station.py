"""One channel of a connected board, read while the operator applies known values to its sensor."""

from collections.abc import Sequence

import numpy as np

from rigkit import units
from rigkit.acquisition.reader import Acquisition
from rigkit.analysis.steady import is_settled, steady_value
from rigkit.analysis.tacho import edges_from_signal
from rigkit.calibration.kinds import SPRING, TACHO, SensorKind
from rigkit.calibration.points import COUNTS
from rigkit.calibration.scaling import reads_counts
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.bench import LATENCY
from rigkit.experiments.operator import Action, Operator
from rigkit.recordings.recording import Channel, Recording
from rigkit.results import Caveat
from rigkit.uncertainty import Measured

# A reading is the mean over this many seconds: thirty samples of an HX711 at its slow rate.
READING_TIME = 3.0
# It has settled when it moves by less than this share of the change that led to it.
SETTLED, SETTLE_WINDOW, SETTLE_TIMEOUT = 3e-4, 2.0, 30.0
# A shaft that is turned by hand has stopped when no pulse has come for this many seconds.
QUIET = 2.0


class Station:
    def __init__(
        self, acquisition: Acquisition, operator: Operator, kind: SensorKind, name: str | None
    ) -> None:
        self._acquisition, self._operator, self._kind = acquisition, operator, kind
        self.simulated = acquisition.board.simulated
        self.warnings: list[Caveat] = []
        self.rejected = 0
        self._last: float | None = None
        empty = acquisition.recent(0.0)
        self.name = _chosen(empty, kind, name)
        self.unit, self.board_scale, self._factor, self._shift = COUNTS, None, 1.0, 0.0
        if kind == SPRING:
            try:
                self.unit, self._factor = "m", units.factor(empty[self.name].unit, units.LENGTH)
            except InputError as error:
                raise InputError(
                    f"channel {self.name!r}: {error} Leave out --port to read a rule by eye."
                ) from None
        elif kind != TACHO and reads_counts(channel := empty[self.name]):
            self.board_scale = channel.scale
            self._factor, self._shift = 1 / channel.scale, -channel.offset / channel.scale
        elif kind != TACHO:
            self.unit = empty[self.name].unit

    def read(self, action: Action) -> Measured:
        """Have something done, wait for the sensor to settle, and give its mean reading."""
        self._ask(action)
        start = self._acquisition.now
        self._wait("Waiting for the reading to settle", SETTLE_WINDOW)
        while not self._settled(self._acquisition.recent(SETTLE_WINDOW)[self.name]):
            if self._acquisition.now - start > SETTLE_TIMEOUT:
                raise MeasurementError(
                    f"Channel {self.name!r} did not settle in {SETTLE_TIMEOUT:g} s. Still the load, and keep "
                    "hands, cables and draughts off it."
                )
            self._wait("Waiting for the reading to settle", 0.5)
        self._wait("Reading", READING_TIME)
        channel = self._acquisition.recent(READING_TIME)[self.name]
        if not self._settled(channel):
            raise MeasurementError(f"Channel {self.name!r} moved while it was read. Keep hands off the rig.")
        # Only a converter's own counts always flicker. A display's readout may well be constant.
        coarse = channel.limits is None
        found = steady_value(
            channel.time, channel.values, limits=channel.limits, allow_constant=coarse, name=self.name
        )
        self.warnings += [c for c in found.warnings if c.code not in ("drifting", "spikes")]
        self.rejected += found.rejected
        self._last = found.value.value
        return Measured(self._shift).minus(found.value.times(-self._factor))

    def count(self, action: Action) -> Measured:
        """The tacho's pulses while something is done."""
        self._wait("Getting ready", LATENCY)
        start = self._acquisition.now
        self._ask(action)
        stop, counted = self._acquisition.now + SETTLE_TIMEOUT, -1
        while counted < (counted := self._pulses(start)):
            if self._acquisition.now > stop:
                raise MeasurementError(
                    "The tacho goes on pulsing. Stop the shaft, and shade the tacho from lamps."
                )
            self._wait("Counting", QUIET)
        return Measured(float(counted))

    def _pulses(self, start: float) -> int:
        seen = self._acquisition.history.window(start)
        if seen.gaps:
            raise MeasurementError("Data were lost while the pulses were counted. Check the cable.")
        if self.name in seen.edges:
            return len(seen.edges[self.name])
        channel = seen[self.name]
        if len(channel.values) and channel.time[0] > start + QUIET:
            raise MeasurementError(
                "That took too long to count. Make the turns within a minute of the prompt."
            )
        return len(edges_from_signal(channel.time, channel.values))

    def _settled(self, channel: Channel) -> bool:
        if len(channel.values) < 5:
            raise MeasurementError(
                f"Channel {self.name!r} gives too few readings. Check its wiring and power."
            )
        change = abs(float(np.median(channel.values)) - self._last) if self._last is not None else 0.0
        noise = float(np.median(np.abs(np.diff(channel.values))))
        return not np.ptp(channel.values) or is_settled(
            channel.time, channel.values, max(SETTLED * change, 2 * noise)
        )

    def _ask(self, action: Action) -> None:
        self._operator.confirm(action)
        for command in action.commands if self.simulated else ():
            try:
                self._acquisition.act(command)
            except InputError:
                raise InputError(
                    f"this simulated rig cannot do {command!r}. Use sim://calibration, which has the same "
                    "sensors for the same seed, with loads up to 20 kg."
                ) from None

    def _wait(self, text: str, seconds: float) -> None:
        start = self._acquisition.now
        while (elapsed := self._acquisition.now - start) < seconds:
            self._operator.progress(text, elapsed / seconds)
            self._acquisition.wait()


def _chosen(recording: Recording, kind: SensorKind, name: str | None) -> str:
    """The channel named, or else the only one that could be such a sensor."""
    if name is not None:
        return name if kind == TACHO and name in recording.edges else recording[name].name
    names = [channel.name for channel in recording.channels]
    likely: Sequence[str] = list(recording.edges)
    if kind != TACHO:
        likely = [
            c.name
            for c in recording.channels
            if _measures(c, units.LENGTH if kind == SPRING else kind.quantity)
        ]
    if len(choices := likely or names) != 1:
        raise InputError(
            f"{recording.source}: name the sensor with --channel. There are: {', '.join(choices)}."
        )
    return choices[0]


def _measures(channel: Channel, quantity: units.Kind) -> bool:
    try:
        return bool(units.factor(channel.unit, quantity))
    except InputError:
        return False
