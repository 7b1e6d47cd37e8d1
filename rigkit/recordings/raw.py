"""A board's raw counts and losses as the parts of a Recording, alike for live data and for a run file."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from rigkit.arrays import Floats
from rigkit.protocol.board import Board, Stream
from rigkit.protocol.events import Loss
from rigkit.recordings.recording import Channel, Gap
from rigkit.results import Caveat

# A crystal or a resonator is well within this of its nominal rate; a sensor's RC oscillator may not be.
RATE_TOLERANCE = 0.02


def channels_from_counts(
    stream: Stream, times: Floats, counts: NDArray[Any], rate: float | None
) -> list[Channel]:
    """A stream's rows in the units that the board states."""
    channels = []
    for column, item in enumerate(stream.inputs):
        limits = None
        if item.low is not None and item.high is not None:
            low, high = sorted(count * item.scale + item.offset for count in (item.low, item.high))
            limits = (low, high)
        values = item.values(counts[:, column])
        channels.append(
            Channel(
                item.name,
                item.unit,
                values,
                times,
                rate,
                limits,
                item.delay,
                item.scale,
                item.offset,
                item.column,
            )
        )
    return channels


def gap_from_loss(loss: Loss, board: Board) -> Gap:
    if loss.stream is not None:
        names = [item.name for item in board.streams[loss.stream].inputs]
    else:
        names = [*board.channel_names, *board.tachos] if loss.tacho is None else [board.tachos[loss.tacho]]
    return Gap(float(loss.start), float(loss.stop), loss.samples, str(loss.cause), names)


def rate_warnings(board: Board, rates: Sequence[float | None]) -> list[Caveat]:
    """A warning for each stream whose measured rate is not what the board said."""
    return [
        Caveat(
            "rate_off_nominal",
            f"{', '.join(item.name for item in stream.inputs)} ran at {rate:.5g} samples a second, not the "
            f"nominal {stream.rate:g}. The measured rate is used.",
        )
        for stream, rate in zip(board.streams, rates, strict=True)
        if rate and abs(rate / stream.rate - 1) > RATE_TOLERANCE
    ]
