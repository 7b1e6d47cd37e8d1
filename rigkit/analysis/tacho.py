"""From a tacho's edges to the shaft's angle and speed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rigkit.analysis.edges import REMEDY, edges_from_signal
from rigkit.analysis.noise import student
from rigkit.analysis.pulses import debounced, pulse_trains
from rigkit.analysis.shaft_angle import Curve, fit_curve
from rigkit.analysis.sparse_pulses import coarse_trains
from rigkit.arrays import Floats, Mask
from rigkit.errors import InputError, MeasurementError
from rigkit.results import Caveat
from rigkit.uncertainty import Measured

__all__ = ["Turns", "edges_from_signal", "find_turns"]

# Beyond these shares of false or missing pulses, another speed could explain the edges as well.
MAX_FALSE, MAX_MISSING = 0.3, 0.25
FEW_PULSES = 7
# The scatter of the edges, in periods, beyond which they mark no fixed point of the shaft.
MAX_JITTER = 0.08
# Rounding to the samples alone scatters them by this much at 2.3 samples a turn.
MAX_COARSE_JITTER = 0.125
MANY_TRAINS = 3
# Unbalance force goes as speed squared, so beyond this wander no one amplitude describes a run.
MAX_WANDER = 0.03


@dataclass(frozen=True, eq=False)
class Turns:
    """The rotation of a shaft, as its tacho saw it.

    Attributes
    ----------
    speed
        The mean speed in rad/s from the first pulse to the last, gaps aside.
    times, angles
        The times of the true pulses, and the smoothed angle of the shaft at each.
    speeds
        The smoothed speed at each of `times`, in rad/s.
    wander
        The standard deviation of the speed over its mean.
    jitter
        The scatter of one edge, as a shaft angle in radians.
    spans
        The start and end of each unbroken train of pulses. Between them the angle is a guess.
    """

    speed: Measured
    times: Floats = field(repr=False)
    angles: Floats = field(repr=False)
    speeds: Floats = field(repr=False)
    wander: float
    jitter: float
    spans: Sequence[tuple[float, float]]
    pulses_per_turn: int = 1
    warnings: Sequence[Caveat] = ()

    @property
    def has_reference(self) -> bool:
        """Whether angle zero is a known point of the shaft. Of several marks, any may have come first."""
        return self.pulses_per_turn == 1

    def angle(self, time: Floats) -> Floats:
        """The shaft angle in radians: zero at the first rising edge, and growing as the shaft turns."""
        inside = np.clip(time, self.times[0], self.times[-1])
        at = (np.searchsorted(self.times, inside, "right") - 1).clip(0, len(self.times) - 2)
        width, rise = np.diff(self.times)[at], np.diff(self.angles)[at]
        x = (inside - self.times[at]) / width
        # A cubic that meets the angle and the speed at the pulse on either side.
        bend = (self.speeds[at] * width - rise) * (1 - x) - (self.speeds[at + 1] * width - rise) * x
        angle: Floats = self.angles[at] + x * rise + x * (1 - x) * bend
        return angle + (time - inside) * self.speed_at(time)

    def speed_at(self, time: Floats) -> Floats:
        """The speed in rad/s at each time."""
        return np.interp(time, self.times, self.speeds)

    def covers(self, time: Floats) -> Mask:
        """Where the angle is known: within a train of pulses, or less than a period from one."""
        spans = np.array(self.spans)
        reach = math.tau / self.pulses_per_turn / self.speed_at(spans)
        starts, stops = spans[:, 0] - reach[:, 0], spans[:, 1] + reach[:, 1]
        # Only the outer ends reach out: the angle within a gap is bent to meet the next train.
        starts[1:], stops[:-1] = spans[1:, 0], spans[:-1, 1]
        train = np.searchsorted(starts, time, "right") - 1
        known: Mask = (train >= 0) & (time <= stops[train])
        return known


def find_turns(edges: Floats, pulses_per_turn: int = 1) -> Turns:
    """The shaft's rotation, from the times of the tacho's rising edges.

    >>> round(find_turns(np.arange(10) / 25).speed.value / math.tau, 6)
    25.0
    """
    if not (pulses_per_turn >= 1 and float(pulses_per_turn).is_integer()):
        raise InputError(f"Pulses per turn must be a whole number from 1, not {pulses_per_turn}.")
    edges = np.asarray(edges, dtype=float)
    edges = np.unique(edges[np.isfinite(edges)])
    if len(edges) < 3:
        raise MeasurementError(
            f"The tacho gave {len(edges)} of the 3 or more pulses needed. Is the shaft turning? {REMEDY}"
        )
    curves = _curves(debounced(edges))
    if not curves:
        raise MeasurementError(
            f"The tacho's {len(edges)} pulses are too irregular to count turns by. {REMEDY}"
        )
    kept, missing, jitter = _tally(curves)

    pitch = math.tau / pulses_per_turn
    times, counts, rates = _joined(curves)
    spans = [(float(curve.times[0]), float(curve.times[-1])) for curve in curves]
    duration = sum(stop - start for start, stop in spans)
    rate = sum(float(curve.counts[-1] - curve.counts[0]) for curve in curves) / duration
    rate_u = math.hypot(*(curve.span_u for curve in curves)) / duration
    wander = math.sqrt(np.average((rates / rate - 1) ** 2, weights=1 / rates))
    speed = Measured.of(pitch * rate, pitch * rate_u, "rad/s", "tacho timing")
    # The first pulses of a shaft that starts from rest are too unlike each other to use, but are not false.
    within = np.diff(np.searchsorted(edges, np.array(spans), "right")).sum() + len(spans)
    warnings = _warnings(int(within) - kept, missing, spans, wander)
    return Turns(
        speed, times, pitch * counts, pitch * rates, wander, pitch * jitter, spans, pulses_per_turn, warnings
    )


def _curves(pulses: Floats) -> list[Curve]:
    """The trains of true pulses, or none if the pulses are too irregular."""
    curves = [fit_curve(*train) for train in pulse_trains(pulses)]
    kept, missing, jitter = _tally(curves)
    # A handful of edges can fall in step by chance, so of so few none may be out of step.
    needed = max((1 - MAX_FALSE) * len(pulses), min(len(pulses), FEW_PULSES), 3)
    periods = kept + missing - len(curves)
    if kept < needed or missing > MAX_MISSING * periods or jitter * student(kept - 2) > MAX_JITTER:
        curves = []
    if not 0 < len(curves) < MANY_TRAINS:
        # Where slow sampling is what breaks the trains, the turns inside them are no fair sample.
        joined = [fit_curve(*train) for train in coarse_trains(pulses)]
        kept, missing, jitter = _tally(joined)
        good = kept >= 0.9 * len(pulses) and missing <= MAX_MISSING * kept and jitter < MAX_COARSE_JITTER
        if good and len(joined) < (len(curves) or MANY_TRAINS):
            return joined
    return curves


def _tally(curves: Sequence[Curve]) -> tuple[int, int, float]:
    """The pulses kept, the pulses missing among them, and their scatter in periods."""
    kept = sum(len(curve.times) for curve in curves)
    periods = sum(round(curve.counts[-1] - curve.counts[0]) for curve in curves)
    jitter = math.sqrt(sum(len(curve.times) * curve.jitter**2 for curve in curves) / max(kept, 1))
    return kept, periods + len(curves) - kept, jitter


def _joined(curves: Sequence[Curve]) -> tuple[Floats, Floats, Floats]:
    """Times, counts and pulse rates of all the trains, with the likeliest whole count across each gap."""
    counts: list[Floats] = []
    rates: list[Floats] = []
    for number, curve in enumerate(curves):
        mean_rate = np.diff(curve.counts) / np.diff(curve.times)
        rate = np.maximum(np.gradient(curve.counts, curve.times, edge_order=2), mean_rate.min() / 4)
        start = 0
        if number:
            unseen = (curve.times[0] - curves[number - 1].times[-1]) * (rates[-1][-1] + rate[0]) / 2
            start = round(counts[-1][-1]) + max(round(unseen), 1)
        counts.append(curve.counts - round(curve.counts[0]) + start)
        rates.append(rate)
    return np.concatenate([curve.times for curve in curves]), np.concatenate(counts), np.concatenate(rates)


def _warnings(false: int, missing: int, spans: Sequence[tuple[float, float]], wander: float) -> list[Caveat]:
    found = []
    if false or missing:
        message = (
            f"Tacho pulses left out as false or mistimed: {false}; allowed for as missing: {missing}. "
            "If there are many, check the tacho's alignment and its mark."
        )
        found.append(Caveat("tacho_pulses", message))
    if len(spans) > 1:
        lost = spans[-1][1] - spans[0][0] - sum(stop - start for start, stop in spans)
        found.append(Caveat("tacho_gap", f"The tacho lost count for {lost:.3g} s in all, which is left out."))
    if wander > MAX_WANDER:
        message = (
            f"The speed varies by {wander:.0%} (standard deviation), so results are means over its range."
        )
        found.append(Caveat("speed_varies", message))
    return found
