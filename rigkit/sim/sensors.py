"""What sensors do to a true signal: gain error, offset, drift, hum, noise, quantisation and clipping."""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.arrays import Floats, Integers
from rigkit.sim.faults import Faults
from rigkit.sim.settings import Settings

DRIFT_PERIOD = 600.0  # s: a room warming and cooling
TACHO_JITTER = 15e-6  # s: an optical switch and the edge of a strip of tape


@dataclass(frozen=True)
class Sensor:
    """A sensor that reads ±`span`. `gain_error` (relative), `offset` and `noise` are standard deviations."""

    name: str
    unit: str
    span: float
    bits: int
    noise: float
    gain_error: float = 0.0
    offset: float = 0.0
    drift: float = 0.0
    hum: float = 0.0

    @property
    def top(self) -> int:
        """The highest count. The lowest is one more below zero."""
        return (1 << (self.bits - 1)) - 1

    @property
    def scale(self) -> float:
        return self.span / (self.top + 1)


def accelerometer(name: str, span: float = 39.24) -> Sensor:
    """An analogue MEMS accelerometer on a 12-bit converter."""
    return Sensor(name, "m/s^2", span, 12, noise=0.04, gain_error=0.01, offset=0.15, drift=0.02, hum=0.02)


def load_cell(name: str, span: float) -> Sensor:
    """A calibrated strain-gauge cell on an HX711. It wants a tare."""
    return Sensor(name, "N", span, 24, span * 1e-4, gain_error=0.002, offset=span * 2e-3, drift=span * 1e-5)


class Converter:
    """One sensor as built: its errors are drawn once, and its noise with every sample."""

    def __init__(self, sensor: Sensor, settings: Settings, faults: Faults) -> None:
        self.sensor, self._faults = sensor, faults
        build = settings.random(f"{sensor.name} build")
        self.gain = settings.near(f"{sensor.name}_gain", 1.0, sensor.gain_error)
        self._offset = build.normal(0, sensor.offset)
        self._drift_phase, self._hum_phase = build.uniform(0, math.tau, 2)
        self._noise = settings.random(f"{sensor.name} noise")
        self._spikes = settings.random(f"{sensor.name} spikes")

    def read(self, times: Floats, truth: Floats) -> Integers:
        sensor, faults = self.sensor, self._faults
        value = (
            self.gain * truth + self._offset + self._noise.normal(0, faults.noise * sensor.noise, len(times))
        )
        value += sensor.drift * np.sin(math.tau / DRIFT_PERIOD * times + self._drift_phase)
        value += faults.hum * sensor.hum * np.sin(math.tau * faults.mains * times + self._hum_phase)
        if sensor.name == faults.stuck:
            value[:] = self._offset
        if sensor.name == faults.saturated:
            value += 2 * sensor.span
        counts = np.clip(np.rint(value / sensor.scale), -sensor.top - 1, sensor.top).astype(np.int64)
        if faults.spikes and sensor.bits > 16:
            # An HX711 that is read out of step gives zero, or a run of ones.
            hit = self._spikes.random(len(counts)) < faults.spikes
            counts[hit] = (1 << self._spikes.choice([0, *range(12, sensor.bits)], hit.sum())) - 1
        return counts


class Tacho:
    """A once-a-turn optical switch."""

    def __init__(self, name: str, settings: Settings, faults: Faults) -> None:
        self._faults, self._random = faults, settings.random(f"{name} edges")
        self._last = -math.inf

    def edges(self, times: Floats, angle: Floats) -> Floats:
        """When the mark passes, given the shaft's angle from the end of the last stretch on."""
        turns = np.arange(math.floor(angle[0] / math.tau) + 1, math.floor(angle[-1] / math.tau) + 1)
        if not len(turns):
            return np.empty(0)
        random, faults = self._random, self._faults
        edges = np.interp(turns * math.tau, angle, times) + random.normal(0, TACHO_JITTER, len(turns))
        false = random.uniform(times[0], times[-1], random.binomial(len(turns), faults.chatter))
        edges = np.sort(np.r_[edges[random.random(len(turns)) >= faults.missing], false])
        edges = edges[edges > self._last]
        self._last = float(edges[-1]) if len(edges) else self._last
        return edges
