"""Making a column of time stamps rise strictly, whatever the logger did to it."""

from dataclasses import dataclass, field

import numpy as np

from rigkit.arrays import Floats, Integers
from rigkit.recordings.timing.gaps import typical_step
from rigkit.results import Caveat

# Counters of so many bits, micros() divided into ms and s, and the seconds of a clock.
_COUNTER_PERIODS = (2.0**16, 2.0**24, 2.0**31, 2.0**32, 2.0**32 / 1e3, 2.0**32 / 1e6, 60.0)
_CLOCK_PERIODS = (60.0, 3600.0, 43200.0, 86400.0)
_WRAP_STEPS = 5  # A wrap leaves a step of about the usual size; a restart lands anywhere.
_FAR_STEPS = 10  # A stamp this many steps from both its neighbours is garbled, not late.
_PAUSE = 3  # Between bursts, a silence this many times the usual one is lost data.
_RARE = 0.02  # Below this share, repeated stamps are repeated rows; above it, the clock is coarse.


@dataclass
class Stamps:
    """Rising times, and the rows that they belong to (None for all, in order)."""

    times: Floats
    rows: Integers | None = None
    restarts: list[int] = field(default_factory=list)  # The first sample after each, as an index of times.
    assumed: list[str] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)

    def take(self, chosen: Integers) -> None:
        self.times = self.times[chosen]
        self.rows = chosen if self.rows is None else self.rows[chosen]


def repair(raw: Floats, *, clock: bool = False) -> Stamps:
    """Undo wraps, restarts, repeats and strays. The unit stays that of `raw`.

    >>> repair(np.array([65530.0, 65534.0, 2.0, 6.0])).times
    array([65530., 65534., 65538., 65542.])
    """
    stamps = Stamps(raw)
    if (raw[1:] > raw[:-1]).all() and np.isfinite(raw[[0, -1]]).all():
        _drop_broken_first(stamps)
        return stamps
    stamps.take(np.flatnonzero(np.isfinite(raw)))
    steps = np.diff(stamps.times)
    if (steps < 0).sum() > max(1, 2 * (steps > 0).sum()):
        stamps.take(np.arange(len(stamps.times))[::-1])
        stamps.assumed.append("The rows run from the latest to the earliest, and were turned round.")
    if (np.diff(stamps.times) < 0).any():
        _drop_strays(stamps)
        _unwrap(stamps, _CLOCK_PERIODS if clock else _COUNTER_PERIODS)
        _sort_neighbours(stamps)
    _drop_broken_first(stamps)
    _separate_repeats(stamps)
    _join_restarts(stamps)
    return stamps


def _forward_step(times: Floats) -> float:
    steps = np.diff(times)
    return typical_step(steps[steps > 0]) if (steps > 0).any() else 1.0


def _drop_broken_first(stamps: Stamps) -> None:
    """A first stamp that is only the last digits of one, because logging began in mid-line."""
    first = stamps.times[:12]
    if len(first) < 12 or first[0] <= 0 or first[0] % 1 or first[1] <= first[0]:
        return
    step = _forward_step(first[1:])
    lost = first[1] - step - first[0]
    decade = 10.0 ** len(str(int(first[0])))
    if lost > max(decade / 2, 100 * step) and abs(lost - round(lost / decade) * decade) <= step:
        stamps.take(np.arange(1, len(stamps.times)))
        stamps.assumed.append("The first row's time is only the end of a number, so the row was left out.")


def _drop_strays(stamps: Stamps) -> None:
    """Single stamps far outside the interval between their neighbours."""
    times, far = stamps.times, _FAR_STEPS * _forward_step(stamps.times)
    if len(times) < 4:
        return
    before, here, after = times[:-2], times[1:-1], times[2:]
    bridged = (before <= after) & (after - before < far)
    stray = np.zeros(len(times), bool)
    stray[1:-1] = bridged & ((here < before - far) | (here > after + far))
    stray[0], stray[-1] = times[0] > times[1] + far, times[-1] < times[-2] - far
    for end, pair in ((0, times[:2]), (-1, times[-2:])):
        stray[end] &= not any(0 < pair[1] + period - pair[0] < far for period in _COUNTER_PERIODS)
    if stray.any():
        stamps.take(np.flatnonzero(~stray))
        message = f"{stray.sum()} rows were left out because their times are far from their neighbours'."
        stamps.warnings.append(Caveat("stray_times", message))


def _unwrap(stamps: Stamps, periods: tuple[float, ...]) -> None:
    steps = np.diff(stamps.times)
    near = _WRAP_STEPS * _forward_step(stamps.times)
    added = np.zeros(len(steps))
    for period in periods:
        # Nothing but midnight sets a clock back by more than half a day, however long the pause.
        reach = period / 2 if period == _CLOCK_PERIODS[-1] else min(near, period / 2)
        added[(added == 0) & (steps + period > 0) & (steps + period <= reach)] = period
    if added.any():
        stamps.times = stamps.times + np.r_[0.0, np.cumsum(added)]
        stamps.assumed.append(f"The clock wrapped round {np.count_nonzero(added)} time(s), and time runs on.")


def _sort_neighbours(stamps: Stamps) -> None:
    """Rows that are merely out of order: sorted, they do not collide."""
    times = stamps.times
    step = _forward_step(times)
    if not (np.diff(times) < 0).any():
        return
    order = np.argsort(times, kind="stable")
    steps = np.diff(times[order])
    if (np.maximum.accumulate(times) - times).max() <= 3 * step or steps.min() > 0.75 * np.median(
        steps
    ) > 0.75**2 * step:
        stamps.take(order)
        stamps.assumed.append("Some rows were out of order, and were sorted by time.")


def _separate_repeats(stamps: Stamps) -> None:
    repeated = np.diff(stamps.times) == 0
    if not repeated.any():
        return
    if repeated.sum() <= max(1, _RARE * len(repeated)) and not _fills_no_more(stamps.times):
        stamps.take(np.flatnonzero(np.r_[True, ~repeated]))
        message = f"{repeated.sum()} rows repeat the time of the row before, and were left out."
        stamps.warnings.append(Caveat("repeated_times", message))
        return
    step = _forward_step(stamps.times)
    steps = np.diff(stamps.times)
    usual = max(step, float(np.quantile(steps[steps > 0], 0.75))) if (steps > 0).any() else step
    pieces = np.split(stamps.times, _pauses(steps, usual) + 1)
    fallback = usual / max(len(piece) for piece in pieces)
    stamps.times = np.concatenate([_evened(piece, usual, fallback) for piece in pieces])
    message = (
        f"{repeated.sum()} rows share their time with the row before, so the stamps are coarser than the "
        "sampling. The times were estimated by fitting a steady rate to them."
    )
    stamps.warnings.append(Caveat("time_estimated", message))


def _pauses(steps: Floats, usual: float) -> Integers:
    """The steps that go back, or that are too long for the rows which share the stamps on either side."""
    ticks = np.flatnonzero(steps)
    if not len(ticks):
        return ticks
    sharing = np.diff(np.r_[-1, ticks, len(steps)])
    rows = np.maximum(sharing[:-1], sharing[1:])
    per_row = float(np.median(np.abs(steps[ticks]) / sharing[:-1]))
    return ticks.compress((steps[ticks] < 0) | (steps[ticks] > _PAUSE * np.maximum(usual, rows * per_row)))


def _fills_no_more(times: Floats) -> bool:
    """Whether each repeat comes with a double step beside it: a late stamp, and not a row written twice."""
    steps = np.diff(times)
    around = np.r_[0.0, steps[:-1]] + np.r_[steps[1:], 0.0]
    return bool((around[steps == 0] > 2.5 * _forward_step(times)).all())


def _evened(times: Floats, usual: float, fallback: float) -> Floats:
    """Times at a steady rate; or, where the rate was not steady, spread out between the stamps."""
    rows = np.arange(len(times), dtype=float)
    firsts = np.flatnonzero(np.r_[True, np.diff(times) > 0])
    if len(firsts) == 1:
        return times + fallback * rows
    anchors = firsts[1:] if len(firsts) > 2 else firsts  # The first tick was already under way.
    ticks = times[anchors] - times[0]
    centred = anchors - anchors.mean()
    slope = float(centred @ (ticks - ticks.mean()) / (centred @ centred))
    line: Floats = ticks.mean() + slope * (rows - anchors.mean())
    if np.abs(line[anchors] - ticks).max() > _PAUSE * max(usual, np.diff(ticks).max()):
        outside = np.minimum(rows - anchors[0], 0) + np.maximum(rows - anchors[-1], 0)
        line = np.interp(rows, anchors, ticks) + slope * outside
    return line + float(times[0])


def _join_restarts(stamps: Stamps) -> None:
    steps = np.diff(stamps.times)
    back = np.flatnonzero(steps <= 0)
    if not len(back):
        return
    added = np.zeros(len(steps))
    added[back] = 2 * _forward_step(stamps.times) - steps[back]
    stamps.times = stamps.times + np.r_[0.0, np.cumsum(added)]
    stamps.restarts = (back + 1).tolist()
    message = (
        f"Time starts again {len(back)} time(s), as after a reset or in a second run. Each later part was "
        "put after the one before, with a gap of unknown length between them."
    )
    stamps.warnings.append(Caveat("time_restarts", message))
