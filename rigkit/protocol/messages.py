"""The messages, and their layout in a frame's body.

A body is a type byte, then fixed little-endian fields, then either zero-terminated texts or raw
data. Bytes after the last text or fixed field are ignored, so that a later version can add fields.
"""

import struct
from collections.abc import Sequence
from enum import IntEnum, IntFlag
from typing import Any, NamedTuple, TypeAlias

import numpy as np

VERSION = 1
DEFAULT_BAUD = 500_000  # exact on a 16 MHz AVR


class Hello(NamedTuple):
    """Stop streaming, make the outputs safe, and describe yourself."""

    sequence: int


class Start(NamedTuple):
    """Stream, with sample and edge numbers from 0. Changes nothing if already streaming."""

    sequence: int


class Stop(NamedTuple):
    """Stop streaming and make the outputs safe."""

    sequence: int


class SetOutput(NamedTuple):
    sequence: int
    output: int
    value: float


class Heartbeat(NamedTuple):
    """The PC is alive. The only command that is not acknowledged."""


class Safe(NamedTuple):
    """Make the outputs safe, and go on streaming."""

    sequence: int


class Act(NamedTuple):
    """Do to a simulated rig what an operator does by hand: a verb, then name=number pairs."""

    sequence: int
    action: str


class BoardInfo(NamedTuple):
    version: int
    simulated: int
    tick_rate: int
    heartbeat_timeout_ms: int
    streams: int
    channels: int
    tachos: int
    outputs: int
    name: str


class StreamInfo(NamedTuple):
    """Channels sampled together. `width` is the bytes in one signed sample: 2 or 4."""

    stream: int
    width: int
    rate: float


class ChannelInfo(NamedTuple):
    """value = counts × scale + offset. It saturates at `low` and `high` counts, and is `delay` s late."""

    channel: int
    stream: int
    scale: float
    offset: float
    low: int
    high: int
    delay: float
    name: str
    unit: str


class TachoInfo(NamedTuple):
    tacho: int
    name: str


class OutputInfo(NamedTuple):
    output: int
    low: float
    high: float
    safe: float
    name: str
    unit: str


class Reply(IntEnum):
    OK = 0
    UNSUPPORTED = 1
    BAD_ARGUMENT = 2
    TRIPPED = 3


class Ack(NamedTuple):
    sequence: int
    reply: int


class Samples(NamedTuple):
    """Rows of interleaved counts. `first` numbers the first row, and `tick` is when it was taken."""

    stream: int
    first: int
    tick: int
    data: bytes


class Edges(NamedTuple):
    """Rising edges as 32-bit ticks. `first` numbers the first of them."""

    tacho: int
    first: int
    data: bytes


class State(IntFlag):
    STREAMING = 1
    HEARTBEAT_LOST = 2
    OVERSPEED = 4


class Status(NamedTuple):
    """Sent ten times a second, with the rows and edges dropped since Start for want of buffer."""

    tick: int
    state: int
    dropped_samples: int
    dropped_edges: int


Command: TypeAlias = Hello | Start | Stop | SetOutput | Safe | Act
Description: TypeAlias = BoardInfo | StreamInfo | ChannelInfo | TachoInfo | OutputInfo
Message: TypeAlias = Command | Heartbeat | Description | Ack | Samples | Edges | Status


class _Layout(NamedTuple):
    code: int
    fixed: struct.Struct
    texts: int = 0
    data: bool = False


_LAYOUTS: dict[Any, _Layout] = {
    Hello: _Layout(0x01, struct.Struct("<B")),
    Start: _Layout(0x02, struct.Struct("<B")),
    Stop: _Layout(0x03, struct.Struct("<B")),
    SetOutput: _Layout(0x04, struct.Struct("<BBf")),
    Heartbeat: _Layout(0x05, struct.Struct("<")),
    Safe: _Layout(0x06, struct.Struct("<B")),
    Act: _Layout(0x07, struct.Struct("<B"), texts=1),
    BoardInfo: _Layout(0x81, struct.Struct("<BBIHBBBB"), texts=1),
    StreamInfo: _Layout(0x82, struct.Struct("<BBf")),
    ChannelInfo: _Layout(0x83, struct.Struct("<BBffiif"), texts=2),
    TachoInfo: _Layout(0x84, struct.Struct("<B"), texts=1),
    OutputInfo: _Layout(0x85, struct.Struct("<Bfff"), texts=2),
    Ack: _Layout(0x86, struct.Struct("<BB")),
    Samples: _Layout(0x90, struct.Struct("<BII"), data=True),
    Edges: _Layout(0x91, struct.Struct("<BI"), data=True),
    Status: _Layout(0x92, struct.Struct("<IBII")),
}
_BY_CODE = {layout.code: (kind, layout) for kind, layout in _LAYOUTS.items()}


def encode(message: Message) -> bytes:
    """The body of the frame that carries `message`."""
    code, fixed, texts, data = _LAYOUTS[type(message)]
    fields: tuple[Any, ...] = message
    count = len(fields) - texts - data
    tail: bytes = fields[-1] if data else b"".join(text.encode() + b"\0" for text in fields[count:])
    return bytes([code]) + fixed.pack(*fields[:count]) + tail


def decode(body: bytes) -> Message | None:
    """The message in a frame's body, or None if its type is unknown or it is too short."""
    if not body or body[0] not in _BY_CODE:
        return None
    kind, (_, fixed, texts, data) = _BY_CODE[body[0]]
    if len(body) <= fixed.size:
        return None
    fields, tail = fixed.unpack_from(body, 1), body[1 + fixed.size :]
    if data:
        fields += (tail,)
    elif texts:
        *found, _ = tail.split(b"\0", texts)
        if len(found) < texts:
            return None
        fields += tuple(text.decode(errors="replace") for text in found)
    message: Message = kind._make(fields)
    return message


def join_samples(bodies: Sequence[bytes], row_size: int) -> Samples | None:
    """Bodies of one length as one message, if they are a stream's samples with no row missing or repeated."""
    first = decode(bodies[0])
    if type(first) is not Samples or not first.data or len(first.data) % row_size:
        return None
    table = np.frombuffer(b"".join(bodies), np.uint8).reshape(len(bodies), -1)
    numbers = np.ascontiguousarray(table[:, 2:6]).view("<u4").ravel()
    if (table[:, :2] != table[0, :2]).any() or (np.diff(numbers) != len(first.data) // row_size).any():
        return None
    return first._replace(data=table[:, -len(first.data) :].tobytes())
