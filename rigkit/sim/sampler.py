"""The virtual board's measuring side: it turns what the plant does into messages."""

import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.protocol import messages as m
from rigkit.sim.faults import Faults
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import Converter, Tacho
from rigkit.sim.settings import Settings

TICK_RATE = 16_000_000  # an Uno's timer, which wraps every 268 s
FRAME_BYTES = 240
# An HX711's internal oscillator is off by about this much, and the board notices a new reading this late.
OWN_CLOCK_ERROR = 0.004
POLL_JITTER = 40e-6
_WRAP = 1 << 32


class _Stream:
    def __init__(self, number: int, group: SensorGroup, settings: Settings, faults: Faults) -> None:
        self.number, self.group = number, group
        self.converters = [Converter(sensor, settings, faults) for sensor in group.sensors]
        self.width = 2 if max(sensor.bits for sensor in group.sensors) <= 16 else 4
        self.random = settings.random(f"stream {number}")
        error = faults.sensor_clock or (self.random.normal(0, OWN_CLOCK_ERROR) if group.own_clock else 0.0)
        self.period = 1 / (group.rate * (1 + error))
        self.taken = 0


class Sampler:
    """All times are on the board's clock, which runs a little fast or slow of the plant's."""

    def __init__(self, plant: Plant, settings: Settings, faults: Faults) -> None:
        self.plant, self._faults = plant, faults
        self._streams = [_Stream(n, group, settings, faults) for n, group in enumerate(plant.groups)]
        self._tachos = [Tacho(name, settings, faults) for name in plant.tachos]
        self._edges = [0] * len(plant.tachos)
        self._started = 0.0
        self._tick_zero = faults.wrap_at if math.isfinite(faults.wrap_at) else 0.0
        self.streaming = False
        self.dropped = 0

    def tick(self, time: float) -> int:
        return round((time - self._tick_zero) * TICK_RATE) % _WRAP

    def describe(self) -> list[m.Message]:
        parts: list[m.Message] = [m.StreamInfo(s.number, s.width, s.group.rate) for s in self._streams]
        sensors = [(stream.number, sensor) for stream in self._streams for sensor in stream.group.sensors]
        for number, (stream, s) in enumerate(sensors):
            parts.append(m.ChannelInfo(number, stream, s.scale, 0.0, -s.top - 1, s.top, 0.0, s.name, s.unit))
        return parts + [m.TachoInfo(number, name) for number, name in enumerate(self.plant.tachos)]

    def start(self, time: float) -> None:
        if not self.streaming:
            self.streaming, self._started, self.dropped = True, time, 0
            self._edges = [0] * len(self._edges)
            for stream in self._streams:
                stream.taken = 0

    def reboot(self, time: float) -> None:
        self.streaming = False
        if time > self._tick_zero:  # Unless the counter is still to be seen to wrap.
            self._tick_zero = time

    def sample(self, times: Floats, signals: Mapping[str, Floats]) -> list[m.Message]:
        if not self.streaming:
            return []
        sent = [message for stream in self._streams for message in self._sample(stream, times, signals)]
        for number, (name, tacho) in enumerate(zip(self.plant.tachos, self._tachos, strict=True)):
            if ticks := [self.tick(edge) for edge in tacho.edges(times, signals[name]).tolist()]:
                sent.append(m.Edges(number, self._edges[number] % _WRAP, np.array(ticks, "<u4").tobytes()))
                self._edges[number] += len(ticks)
        return sent

    def _sample(self, stream: _Stream, times: Floats, signals: Mapping[str, Floats]) -> list[m.Message]:
        first = stream.taken
        stream.taken = math.floor((times[-1] - self._started) / stream.period + 1e-6) + 1
        when = self._started + stream.period * np.arange(first, stream.taken)
        columns = [c.read(when, np.interp(when, times, signals[c.sensor.name])) for c in stream.converters]
        rows = np.column_stack(columns).astype(f"<i{stream.width}")
        if math.isfinite(self._faults.wrap_at):
            first -= round((self._faults.wrap_at - self._started) / stream.period)
        sent: list[m.Message] = []
        size = max(FRAME_BYTES // (stream.width * len(columns)), 1)
        for at in range(0, len(rows), size):
            if self._faults.overflow and stream.random.random() < self._faults.overflow:
                self.dropped += len(rows[at : at + size])
                continue
            late = stream.random.uniform(0, POLL_JITTER) if stream.group.own_clock else 0.0
            tick = self.tick(float(when[at]) + late)
            sent.append(m.Samples(stream.number, (first + at) % _WRAP, tick, rows[at : at + size].tobytes()))
        return sent
