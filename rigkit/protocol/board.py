"""What a board says it is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from rigkit.arrays import Floats
from rigkit.errors import LinkError
from rigkit.protocol import messages

# No serial line carries more; a larger figure is a fault in the firmware.
MAX_RATE = 1e7


@dataclass(frozen=True)
class Input:
    """A channel: value = counts × scale + offset. `low` and `high` are where the counts saturate."""

    name: str
    unit: str = ""
    scale: float = 1.0
    offset: float = 0.0
    low: float | None = None
    high: float | None = None
    delay: float = 0.0
    column: int | None = None
    """Its position on a printed line, from 1."""

    def values(self, counts: NDArray[Any]) -> Floats:
        """`counts` in the channel's unit. One copy is made, since every live sample passes here."""
        values = counts.astype(float)
        values *= self.scale
        values += self.offset
        return values


@dataclass(frozen=True)
class Stream:
    """Channels sampled together, at a nominal rate, as numbers of a numpy `dtype`."""

    rate: float
    dtype: str
    inputs: tuple[Input, ...]


@dataclass(frozen=True)
class Output:
    name: str
    unit: str = ""
    low: float = 0.0
    high: float = 1.0
    safe: float = 0.0


@dataclass(frozen=True)
class Board:
    name: str
    streams: tuple[Stream, ...]
    tachos: tuple[str, ...] = ()
    outputs: tuple[Output, ...] = ()
    simulated: bool = False

    @property
    def channel_names(self) -> list[str]:
        return [item.name for stream in self.streams for item in stream.inputs]


def assemble(info: messages.BoardInfo, parts: Sequence[messages.Description]) -> Board | None:
    """The board that the answers to HELLO describe, or None if some are still missing."""
    streams = {part.stream: part for part in parts if isinstance(part, messages.StreamInfo)}
    channels = {part.channel: part for part in parts if isinstance(part, messages.ChannelInfo)}
    tachos = {part.tacho: part.name for part in parts if isinstance(part, messages.TachoInfo)}
    outputs = {part.output: part for part in parts if isinstance(part, messages.OutputInfo)}
    counts = (info.streams, info.channels, info.tachos, info.outputs)
    if [set(streams), set(channels), set(tachos), set(outputs)] != [set(range(count)) for count in counts]:
        return None
    ordered = [channel for _, channel in sorted(channels.items())]
    board = Board(
        info.name,
        tuple(_stream(stream, ordered) for _, stream in sorted(streams.items())),
        tuple(name for _, name in sorted(tachos.items())),
        tuple(Output(o.name, o.unit, o.low, o.high, o.safe) for _, o in sorted(outputs.items())),
        bool(info.simulated),
    )
    names = [*board.channel_names, *board.tachos]
    _require(info.tick_rate > 0, "a clock that does not tick")
    _require(len(set(names)) == len(names), "two channels with one name")
    return board


def _stream(info: messages.StreamInfo, channels: Sequence[messages.ChannelInfo]) -> Stream:
    inputs = tuple(
        Input(c.name, c.unit, _short(c.scale), _short(c.offset), c.low, c.high, _short(c.delay))
        for c in channels
        if c.stream == info.stream
    )
    _require(bool(inputs) and info.width in (2, 4), "a stream with no channels or an unknown sample size")
    _require(0 < info.rate < MAX_RATE, f"a rate of {info.rate:g} samples a second")
    for item in inputs:
        usable = item.scale != 0 and math.isfinite(item.scale + item.offset + item.delay)
        _require(usable, f"channel {item.name!r} with a scale of {item.scale:g}")
    return Stream(_short(info.rate), f"<i{info.width}", inputs)


def _short(single: float) -> float:
    """The decimal that a 32-bit float stood for: 0.01, not 0.009999999776."""
    return float(f"{single:.7g}")


def _require(condition: bool, what: str) -> None:
    if not condition:
        raise LinkError(f"the board describes {what}. Correct its firmware's settings (rig.h).")
