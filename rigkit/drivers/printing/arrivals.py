"""A time base for lines that carry no time: a steady rate, fitted to when they arrive."""

import itertools
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rigkit.drivers.printing.passes import Passes
from rigkit.protocol.events import Block, Event, Loss, Notice

# The rate is fitted to this many seconds of arrivals, this often.
WINDOW, REFIT_INTERVAL = 30.0, 0.5
# USB and the PC's polling delay a line by up to this long. Further from the fit, it is off the beat.
USUAL_DELAY = 0.08
# Lines that stay off the beat for this long, and this many reads, were not merely held up on the PC.
OFF_BEAT_TIME, OFF_BEAT_READS = 1.0, 4
# After a pause, the old rate stands if the new one is this close, until this many seconds can better it.
SAME_RATE, TRUSTED_SPAN = 0.03, 5.0
# If even the promptest line of some second is this late, the rate is not steady.
UNSTEADY_DELAY = 0.03
# Nor is it if the fit moves by this share from the first, for lines too fast to be a load cell's.
UNSTEADY_SHARE, SLOW_PERIOD = 0.002, 0.05
UNSTEADY = Notice(
    "unsteady_rate",
    "The lines do not arrive at a steady rate, so times and frequencies may be wrong. "
    "Print micros() as the first column.",
)

Point = tuple[float, float]


class Beat(NamedTuple):
    """Row `n` is printed at `zero` + `period` × n on the PC's clock."""

    zero: float
    period: float

    def at(self, number: float) -> float:
        return self.zero + self.period * number


def fit_beat(points: Sequence[Point]) -> Beat | None:
    """The line that lies closest under points of (row number, arrival), or None if they give no slope.

    Lines can be late but never early, so this follows the promptest, where least squares would follow
    the delays. It is the edge of the lower convex hull that lies under the points' centre.

    >>> fit_beat([(0, 0.0), (1, 0.75), (2, 1.25), (3, 1.5)])
    Beat(zero=0.0, period=0.5)
    """
    hull: list[Point] = []
    for x, y in points:
        if hull and x <= hull[-1][0]:
            continue
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                break
            hull.pop()
        hull.append((x, y))
    if len(hull) < 2:
        return None
    centre = sum(x for x, _ in points) / len(points)
    after = next((n for n in range(1, len(hull)) if hull[n][0] >= centre), len(hull) - 1)
    (x0, y0), (x1, y1) = hull[after - 1 : after + 1]
    period = (y1 - y0) / (x1 - x0)
    return Beat(y0 - period * x0, period) if period > 0 else None


def first_beat(points: Sequence[Point]) -> Beat | None:
    """The beat that a sketch begins with. The period is that of the longest stretch with no pause."""
    if len(points) < 2:
        return None
    rows, waits = np.diff(np.array(points), axis=0).T
    pauses = np.flatnonzero(waits > USUAL_DELAY + (rows + 1) * np.median(waits / rows)) + 1
    stretches = [points[a:b] for a, b in itertools.pairwise([0, *pauses.tolist(), len(points)])]
    beat = fit_beat(max(stretches, key=lambda stretch: stretch[-1][1] - stretch[0][1]))
    return beat and Beat(min(y - beat.period * x for x, y in stretches[0]), beat.period)


class ArrivalClock:
    """Spaces rows evenly at the best rate known. Time is never steered, which would bend frequencies."""

    def __init__(self, stream: int, beat: Beat, fitted_at: float, start: float) -> None:
        """`beat` comes from the arrivals up to `fitted_at`, and the first row has the time `start`."""
        self._stream, self._beat, self._time = stream, beat, start
        self._fitted_at = self._trusted_at = fitted_at
        self._points: deque[Point] = deque()
        self._off_beat: list[Point] = []
        self._held: list[Passes] = []
        self._next: int | None = None
        self._first_period, self._unsteady = beat.period, False

    def add(self, passes: Passes, arrival: float) -> list[Event]:
        """Time the rows of one read. Those off the beat are held until it is clear why."""
        self._held.append(passes)
        point, events = (float(passes.numbers[-1]), arrival), []
        if abs(self._delay(point)) <= USUAL_DELAY + self._beat.period / 2:
            self._off_beat.clear()
            self._points.append(point)
            events = self._refit(arrival)
        else:
            self._off_beat.append(point)
            if len(self._off_beat) < OFF_BEAT_READS or arrival - self._off_beat[0][1] < OFF_BEAT_TIME:
                return []
            events = self._begin_again()
        held, self._held = self._held, []
        return [*events, *(event for passes in held for event in self._spaced(passes))]

    def _delay(self, point: Point) -> float:
        return point[1] - self._beat.at(point[0])

    def _refit(self, now: float) -> list[Event]:
        if now - self._fitted_at < REFIT_INTERVAL or now < self._trusted_at:
            return []
        while len(self._points) > OFF_BEAT_READS and self._points[0][1] < now - WINDOW:
            self._points.popleft()
        points = list(self._points)
        self._beat, self._fitted_at = fit_beat(points) or self._beat, now
        numbers, arrivals = np.array(points).T
        count = max(min(int(now - arrivals[0]), len(points) // 10), 1)
        parts = np.array_split(arrivals - self._beat.zero - self._beat.period * numbers, count)
        steady = max(part.min() for part in parts) < UNSTEADY_DELAY + self._beat.period / 2
        moved = (
            self._first_period < SLOW_PERIOD
            and abs(self._beat.period / self._first_period - 1) > UNSTEADY_SHARE
        )
        return [] if steady and not moved else self._complain()

    def _begin_again(self) -> list[Event]:
        """The sketch has paused, or changed its rate, or bytes were lost."""
        points, old, first = self._off_beat, self._beat, float(self._held[0].numbers[0])
        before = min(map(self._delay, list(self._points)[-OFF_BEAT_READS:]), default=0.0)
        new, now = fit_beat(points) or old, points[-1][1]
        same = abs(new.period / old.period - 1) < SAME_RATE
        if same:
            new = Beat(old.zero + min(map(self._delay, points)), old.period)
        self._beat, self._points, self._off_beat = new, deque(points), []
        self._fitted_at, self._trusted_at = now, now + TRUSTED_SPAN * same
        # What was taken for spoilt rows meanwhile may have been any junk, so only the time is believed.
        pause = new.at(first) - old.at(first if self._next is None else self._next) - before
        self._next = None
        if pause < USUAL_DELAY / 2:
            return self._complain()
        loss = Loss(self._time, self._time + pause, None, "the sketch paused or rebooted", self._stream)
        self._time = loss.stop
        return [loss] if same else [loss, *self._complain()]

    def _complain(self) -> list[Event]:
        told, self._unsteady = self._unsteady, True
        return [] if told else [UNSTEADY]

    def _spaced(self, passes: Passes) -> list[Event]:
        events: list[Event] = []
        period, ends = self._beat.period, np.flatnonzero(np.diff(passes.numbers) > 1) + 1
        for first, rows in zip(
            passes.numbers[np.r_[0, ends]].tolist(), np.split(passes.values, ends), strict=True
        ):
            if missing := 0 if self._next is None else first - self._next:
                stop = self._time + missing * period
                events.append(Loss(self._time, stop, missing, "lines could not be read", self._stream))
                self._time = stop
            block = Block(self._stream, self._time, period, rows)
            self._time, self._next = block.stop, first + len(rows)
            events.append(block)
        return events
