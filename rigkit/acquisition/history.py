"""The last while of everything that a board has sent."""

import math
import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import NDArray

from rigkit.acquisition.ring import RingBuffer
from rigkit.arrays import Floats
from rigkit.errors import InputError, suggest
from rigkit.protocol.board import Board
from rigkit.protocol.events import Block, EdgeBlock, Event, Loss, Notice
from rigkit.recordings.raw import channels_from_counts, gap_from_loss
from rigkit.recordings.recording import Channel, Gap, Recording

if TYPE_CHECKING:
    from rigkit.acquisition.filters import Filter

SECONDS = 60.0
# Bounds on each buffer, whatever rate the board claims.
MIN_ROWS, MAX_VALUES = 10_000, 8_000_000
MAX_EDGES, MAX_REMARKS = 100_000, 1000


class _Copy(NamedTuple):
    """A filtered copy of one column of a stream."""

    stream: int
    column: int
    chain: "Filter"
    ring: RingBuffer


class History:
    """Ring buffers that one thread fills and any other may read."""

    def __init__(self, board: Board, source: str = "", seconds: float = SECONDS) -> None:
        self.board, self._source = board, source
        self._lock = threading.Lock()
        self._sizes = [
            max(MIN_ROWS, min(math.ceil(s.rate * seconds), MAX_VALUES // len(s.inputs)))
            for s in board.streams
        ]
        self._rings = [
            RingBuffer(size, len(s.inputs), s.dtype)
            for s, size in zip(board.streams, self._sizes, strict=True)
        ]
        self._edges = [RingBuffer(MAX_EDGES, 0) for _ in board.tachos]
        self._seconds = [0.0] * len(board.streams)
        self._filters: dict[str, _Copy] = {}
        self._losses: deque[Loss] = deque(maxlen=MAX_REMARKS)
        self._notices: deque[Notice] = deque(maxlen=MAX_REMARKS)
        self._notice_count = 0
        self.lost_samples = 0

    @property
    def rates(self) -> list[float | None]:
        """Each stream's measured rate."""
        return [ring.total / t if t else None for ring, t in zip(self._rings, self._seconds, strict=True)]

    def add(self, events: Sequence[Event]) -> None:
        with self._lock:
            for event in events:
                if isinstance(event, Block):
                    self._add_block(event)
                elif isinstance(event, EdgeBlock):
                    self._edges[event.tacho].extend(event.times, event.times[:, None][:, :0])
                elif isinstance(event, Loss):
                    self._add_loss(event)
                else:
                    self._notices.append(event)
                    self._notice_count += 1

    def notices(self, seen: int = 0) -> tuple[list[Notice], int]:
        """The notices after the first `seen`, and the number to pass next time."""
        with self._lock:
            new = self._notice_count - seen
            return list(self._notices)[-new:] if new > 0 else [], self._notice_count

    def set_filter(self, channel: str, chain: "Filter | None") -> None:
        """Keep a filtered copy of a channel, beginning with what is already held; None ends that."""
        for number, stream in enumerate(self.board.streams):
            for column, item in enumerate(stream.inputs):
                if item.name == channel:
                    if chain is None:
                        with self._lock:
                            self._filters.pop(channel, None)
                    else:
                        self._begin(channel, _Copy(number, column, chain, RingBuffer(self._sizes[number], 1)))
                    return
        raise InputError(f"there is no channel {channel!r}. {suggest(channel, self.board.channel_names)}")

    def window(self, start: float, stop: float = math.inf, *, filtered: bool = False) -> Recording:
        """A copy of what is held from `start` to `stop`, in the board's units."""
        with self._lock:
            parts = [ring.between(start, stop) for ring in self._rings]
            edges = [ring.between(start, stop)[0] for ring in self._edges]
            losses = [loss for loss in self._losses if loss.stop > start and loss.start < stop]
            chosen = self._filters.items() if filtered else ()
            smooth = {name: ring.between(start, stop) for name, (*_, ring) in chosen}
        channels: list[Channel] = []
        for stream, (times, counts), rate in zip(self.board.streams, parts, self.rates, strict=True):
            channels += channels_from_counts(stream, times, counts, rate)
        for position, channel in enumerate(channels):
            if channel.name in smooth:
                times, values = smooth[channel.name]
                channels[position] = replace(channel, values=values[:, 0], stamps=times)
        return Recording(
            channels,
            self._source,
            dict(zip(self.board.tachos, edges, strict=True)),
            [gap_from_loss(loss, self.board) for loss in losses],
            simulated=self.board.simulated,
        )

    def edges(self, tacho: str, start: float) -> Floats:
        """A tacho's edges since `start`, without the cost of copying any samples."""
        with self._lock:
            return self._edges[self.board.tachos.index(tacho)].between(start, math.inf)[0]

    def gaps(self, start: float) -> list[Gap]:
        """The gaps that end after `start`."""
        with self._lock:
            losses = [loss for loss in self._losses if loss.stop > start]
        return [gap_from_loss(loss, self.board) for loss in losses]

    def _add_block(self, block: Block) -> None:
        block = block._replace(stamps=block.times)
        self._rings[block.stream].extend(block.times, block.counts)
        self._seconds[block.stream] += block.stop - block.start
        for copy in self._filters.values():
            if copy.stream == block.stream:
                self._filter(copy, block.times, block.counts)

    def _begin(self, channel: str, copy: _Copy) -> None:
        """The minute that is held is filtered outside the lock, so that the reader does not wait for it."""
        ring = self._rings[copy.stream]
        with self._lock:
            times, counts = ring.between(-math.inf, math.inf)
        self._filter(copy, times, counts)
        later = math.nextafter(times[-1], math.inf) if len(times) else -math.inf
        with self._lock:
            self._filter(copy, *ring.between(later, math.inf))
            self._filters[channel] = copy

    def _filter(self, copy: _Copy, times: Floats, counts: NDArray[Any]) -> None:
        item = self.board.streams[copy.stream].inputs[copy.column]
        times, values = copy.chain(times, item.values(counts[:, copy.column]))
        copy.ring.extend(times, values[:, None])

    def _add_loss(self, loss: Loss) -> None:
        self._losses.append(loss)
        if loss.tacho is None:
            self.lost_samples += loss.samples or 0
            for stream, _, chain, _ in self._filters.values():
                if loss.stream in (None, stream):
                    chain.reset()
