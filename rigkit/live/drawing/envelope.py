"""Samples reduced to the highest and lowest in each column of the screen, which looks the same."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rigkit.acquisition.reader import Acquisition
from rigkit.arrays import Floats
from rigkit.recordings.recording import Channel, Gap, Recording

Points = tuple[Floats, Floats]
COLUMNS = 800
# A pause between pulses that is longer than this is a standstill, with no speed to draw.
LONGEST_PULSE_GAP = 3.0
_NOTHING: Points = (np.empty(0), np.empty(0))


def reduced(times: Floats, values: Floats, width: float) -> Points:
    """Two points for each column of `width`, or the samples themselves where they are hardly more."""
    if len(times) < 2 or len(times) - 1 <= 3 * (times[-1] - times[0]) / width:
        return times, values
    edges = width * np.arange(math.floor(times[0] / width) + 1, math.floor(times[-1] / width) + 1)
    starts = np.unique(np.r_[0, np.searchsorted(times, edges)])
    starts = starts[starts < len(times)]
    ends = np.r_[starts[1:], len(times)] - 1
    low, high = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    rising = values[ends] >= values[starts]
    pairs = np.column_stack([np.where(rising, low, high), np.where(rising, high, low)])
    return np.column_stack([times[starts], times[ends]]).ravel(), pairs.ravel()


def broken(points: Points, gaps: Sequence[Gap], name: str) -> Points:
    """With a NaN in each of the channel's gaps, so that no line is drawn across it."""
    x, y = points
    middles = sorted((gap.start + gap.stop) / 2 for gap in gaps if not gap.channels or name in gap.channels)
    if not middles or not len(x):
        return points
    places = np.searchsorted(x, middles)
    return np.insert(x, places, middles), np.insert(y, places, np.nan)


def visible(channel: Channel, gaps: Sequence[Gap], start: float, stop: float) -> Points:
    """What to draw of a channel from `start` to `stop`, with a sample beyond each end."""
    first, last = np.searchsorted(channel.time, (start, stop))
    part = slice(max(first - 1, 0), last + 1)
    points = reduced(channel.time[part], channel.values[part], (stop - start) / COLUMNS)
    return broken(points, [gap for gap in gaps if gap.stop > start and gap.start < stop], channel.name)


def pulse_rate(name: str, edges: Floats, pulses_per_turn: int | None = None) -> Channel:
    """A tacho as a trace: in rpm where its pulses a turn are known, and else in pulses a minute."""
    turns = edges[:: pulses_per_turn or 1]
    periods = np.diff(turns)
    rates = 60 / np.where((periods > 0) & (periods < LONGEST_PULSE_GAP), periods, np.nan)
    return Channel(name, "rpm" if pulses_per_turn else "1/min", rates, turns[1:])


def with_tachos(recording: Recording) -> list[Channel]:
    return [*recording.channels, *(pulse_rate(name, edges) for name, edges in recording.edges.items())]


class Scroller:
    """The last `span` seconds of a board. Each frame reads only what is new, so its cost stays the same.

    `pick` makes the channels to be drawn from the board's own.
    """

    def __init__(
        self, acquisition: Acquisition, span: float, pick: Callable[[Recording], Sequence[Channel]]
    ) -> None:
        self._history, self.span, self._pick = acquisition.history, span, pick
        self._width = span / COLUMNS
        self._settled: dict[str, Points] = {}
        self._since: dict[str, float] = {}

    def advance(self, now: float) -> dict[str, Points]:
        start = now - self.span
        since = max(min(self._since.values(), default=start), start)
        gaps, found = self._history.gaps(start), {}
        for channel in self._pick(self._history.window(since, filtered=True)):
            name = channel.name
            first = np.searchsorted(channel.time, self._since.get(name, start))
            x, y = reduced(channel.time[first:], channel.values[first:], self._width)
            old_x, old_y = self._settled.get(name, _NOTHING)
            kept = max(int(np.searchsorted(old_x, start)) - 1, 0)
            x, y = np.concatenate([old_x[kept:], x]), np.concatenate([old_y[kept:], y])
            # The last column may get more samples, so it is read again next time.
            open_from = self._width * math.floor(x[-1] / self._width) if len(x) else start
            self._since[name] = max(open_from, self._since.get(name, start))
            done = np.searchsorted(x, self._since[name])
            self._settled[name] = (x[:done], y[:done])
            found[name] = broken((x, y), gaps, name)
        return found

    def tacho(self, name: str, now: float, pulses_per_turn: int | None = None) -> Points:
        rate = pulse_rate(name, self._history.edges(name, now - self.span), pulses_per_turn)
        return broken(reduced(rate.time, rate.values, self._width), self._history.gaps(now - self.span), name)
