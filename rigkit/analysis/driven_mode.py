"""One mode, driven by an unbalance on a shaft whose angle was measured.

A lightly damped mode remembers the speeds of the last few time constants. So neither a sweep nor a
wandering speed gives the steady response, but both give one that this model predicts.
"""

import math

import numpy as np

from rigkit.analysis.noise import student
from rigkit.analysis.resonance import Vector, unbalance_response
from rigkit.analysis.tacho import Turns
from rigkit.analysis.turn_vectors import TurnVectors
from rigkit.arrays import Complexes
from rigkit.errors import MeasurementError
from rigkit.uncertainty import Measured

# The model is stepped this many times in the fastest turn, and read at this many angles of each.
STEPS_PER_TURN = 12
MIN_TURNS = 6
# Neighbouring turn vectors share a turn, so n of them average like this many times fewer.
OVERLAP = 1.5


class DrivenMode:
    """The 1× that each turn would show of x″ + 2ζωₙx′ + ωₙ²x = −(exp(iθ))″.

    `derivative` is 1 or 2 if the sensor read x′ or x″, and `read` is that over (iω) to the same power.
    """

    def __init__(self, turns: Turns, read: TurnVectors, derivative: int = 0) -> None:
        offsets = (np.arange(-STEPS_PER_TURN, STEPS_PER_TURN) + 0.5) / STEPS_PER_TURN
        start, stop = read.times[[0, -1]] + np.array([-1.1, 1.1]) * math.tau / read.speeds[[0, -1]]
        count = math.ceil(STEPS_PER_TURN * (stop - start) * read.speeds.max() / math.tau)
        self._time, self._step = np.linspace(start, stop, count, retstep=True)
        angle = turns.angle(self._time)
        self._turning, self._speed = np.exp(1j * angle), np.diff(angle) / self._step
        self._window = (1 - np.abs(offsets)) / STEPS_PER_TURN
        self._at = np.interp(read.angles[:, None] + math.tau * offsets, angle, self._time)
        self._speeds, self._derivative = read.speeds, derivative

    def shapes(self, natural: float, ratio: float) -> tuple[Complexes, Complexes]:
        """The response to unit eccentricity, and any free motion that the record began with."""
        from scipy.signal import lfilter

        pole = natural * complex(-ratio, math.sqrt(1 - ratio**2))
        decay = np.exp(pole * self._step)
        pushes = (self._turning[1:] - decay * self._turning[:-1]) / (1j * self._speed - pole)
        start = self._turning[:1] / (1j * self._speed[0] - pole)
        forward = self._per_turn(lfilter([1.0], [1.0, -decay], np.r_[start, pushes]))
        # The conjugate root is far from the forcing, and follows it at once. Only this one lags.
        lagging = -(pole**2) * (forward - 1 / (1j * self._speeds - pole)) / (2j * pole.imag)
        free = self._per_turn(np.exp(pole * (self._time - self._time[0])))
        sensed = (pole / (1j * self._speeds)) ** self._derivative
        return unbalance_response(self._speeds, natural, ratio) + sensed * lagging, sensed * free

    def _per_turn(self, motion: Complexes) -> Complexes:
        return np.asarray(np.interp(self._at, self._time, motion / self._turning) @ self._window)


def settled_vector(turns: Turns, read: TurnVectors, pole: complex, derivative: int = 0) -> Vector:
    """The 1× that the mode with this root would settle to, if the shaft kept exactly to its mean speed."""
    count, natural, ratio = len(read.vectors), abs(pole), -pole.real / abs(pole)
    if count < MIN_TURNS:
        raise MeasurementError(f"There are {count} good turns, and {MIN_TURNS} are needed.")
    forced, free = DrivenMode(turns, read, derivative).shapes(natural, ratio)
    rows = np.column_stack([forced / unbalance_response(np.array(turns.speed.value), natural, ratio), free])
    inverse = np.linalg.pinv(rows)
    terms, freedom = inverse @ read.vectors, 2 * count - 4
    left, reach = read.vectors - rows @ terms, float(np.linalg.norm(inverse[0]))
    noise = reach * math.sqrt(np.vdot(left, left).real / freedom * likeness(left)) * student(freedom)
    real, imag = (Measured.of(part, noise) for part in (terms[0].real, terms[0].imag))
    # An error in the shaft's angle turns the vector. Near resonance it passes for one in speed too, and
    # then changes its length by up to about half as much.
    timing = reach * turns.jitter * student(len(turns.times) - 3)
    for shift in (
        1j * terms[0] * math.hypot(timing, read.rounding * turns.speed.value),
        terms[0] * timing / 2,
    ):
        error = Measured.of(0.0, 1.0, source="tacho timing")
        real, imag = real.minus(error.times(shift.real)), imag.minus(error.times(shift.imag))
    return real, imag


def likeness(misses: Complexes) -> float:
    """How many times less than independent ones these misses average out, each being like the next."""
    power = float(np.vdot(misses, misses).real) or 1.0
    alike = min(float(np.vdot(misses[:-1], misses[1:]).real) / power, 0.98)
    return max((1 + alike) / (1 - alike), OVERLAP)
