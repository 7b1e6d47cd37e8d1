"""The board's wrapping counters, turned into times that keep rising."""

from collections.abc import Sequence

import numpy as np

from rigkit.protocol.board import Stream
from rigkit.protocol.events import Block, EdgeBlock, Event, Loss
from rigkit.protocol.messages import Edges, Samples

_WRAP = 1 << 32
# However much a tick jitters, a block's sample period stays within this factor of the mean one.
_MAX_STRETCH = 1.5


def _ahead(new: int, old: int) -> int:
    """How far a 32-bit counter has moved, forwards or back."""
    return (new - old + _WRAP // 2) % _WRAP - _WRAP // 2


class TickClock:
    """Seconds from ticks. The first tick seen is `origin`."""

    def __init__(self, rate: int, origin: float) -> None:
        self.rate = rate
        self.latest = self._origin = origin
        self._tick: int | None = None
        self._elapsed = 0

    def seconds(self, tick: int) -> float:
        if self._tick is not None:
            self._elapsed += _ahead(tick, self._tick)
        self._tick = tick
        seconds = self._origin + self._elapsed / self.rate
        self.latest = max(self.latest, seconds)
        return seconds

    def seconds_near(self, tick: int, expected: float) -> float:
        """As `seconds`, after a break in which the counter may have gone round unseen."""
        turns = round((expected - self.seconds(tick)) * self.rate / _WRAP)
        self._elapsed += max(turns, 0) * _WRAP
        return self.seconds(tick)


class StreamTimeline:
    """Joins one stream's messages into timed blocks, and counts the rows missing between them.

    The sample period is measured from the ticks, since a sensor's own clock may be far from its
    nominal rate. Each block starts where the last one ended, and ends where the ticks say.
    """

    def __init__(self, number: int, stream: Stream, clock: TickClock) -> None:
        self._number, self._stream, self._clock = number, stream, clock
        self.row_size = np.dtype(stream.dtype).itemsize * len(stream.inputs)
        self._period = 1 / stream.rate
        self._waiting: list[Samples] = []
        self._next: int | None = None  # the row number that should come next
        self._start: float | None = None  # when the first waiting row was due, in an unbroken stream
        self._anchor = 0.0  # the time of the unbroken stream's first row
        self._rows = 0  # rows given out since then

    def expects(self, row: int) -> bool:
        return row == self._next

    def add(self, message: Samples, cause: str) -> Sequence[Event]:
        """Queue a message. If rows are missing before it, return what was queued and the loss."""
        events: Sequence[Event] = ()
        if self._next is None:
            self._clock.seconds(message.tick)  # A run begins at its first sample, not at a later STATUS.
        elif message.first != self._next:
            missing = _ahead(message.first, self._next)
            if missing < 0:  # a repeat
                return events
            events = self._break(message, missing, cause)
        self._waiting.append(message)
        self._next = (message.first + len(message.data) // self.row_size) % _WRAP
        return events

    def take(self, *, force: bool = False) -> list[Event]:
        """The queued rows. The first message waits for a second, so that the period is known."""
        if not self._waiting or (self._start is None and len(self._waiting) < 2 and not force):
            return []
        waiting, self._waiting = self._waiting, []
        if self._start is None:
            self._start = self._anchor = self._clock.seconds(waiting[0].tick)
            self._rows = 0
        data = b"".join([message.data for message in waiting])
        counts = np.frombuffer(data, self._stream.dtype).reshape(-1, len(self._stream.inputs))
        last_time, last_rows = self._clock.seconds(waiting[-1].tick), len(waiting[-1].data) // self.row_size
        self._rows += len(counts)
        if self._rows > last_rows and last_time > self._anchor:
            self._period = (last_time - self._anchor) / (self._rows - last_rows)
        period = (last_time + last_rows * self._period - self._start) / len(counts)
        period = min(max(period, self._period / _MAX_STRETCH), self._period * _MAX_STRETCH)
        block = Block(self._number, self._start, period, counts)
        self._start = block.stop
        return [block]

    def _break(self, message: Samples, missing: int, cause: str) -> list[Event]:
        events = self.take(force=True)
        start = self._clock.latest if self._start is None else self._start
        stop = self._clock.seconds_near(message.tick, start + missing * self._period)
        # With the count known, the stream is still one: its period goes on being measured.
        self._start = max(stop, start)
        self._rows += missing
        return [*events, Loss(start, self._start, missing, cause, stream=self._number)]


class TachoTimeline:
    """Times one tacho's edges, and counts those missing."""

    def __init__(self, number: int, clock: TickClock) -> None:
        self._number, self._clock = number, clock
        self._next: int | None = None
        self._last = -np.inf

    def add(self, message: Edges, cause: str) -> list[Event]:
        ticks = np.frombuffer(message.data, "<u4").tolist()
        missing = 0 if self._next is None else _ahead(message.first, self._next)
        if missing < 0:
            return []
        times = np.array([self._clock.seconds(tick) for tick in ticks])
        stop = max(self._last, float(times[0]))
        lost = [Loss(self._last, stop, missing, cause, tacho=self._number)] if missing else []
        rising = times > np.maximum.accumulate(np.r_[self._last, times[:-1]])
        self._next, self._last = (message.first + len(ticks)) % _WRAP, max(self._last, float(times.max()))
        return [*lost, EdgeBlock(self._number, times[rising])] if rising.any() else [*lost]
