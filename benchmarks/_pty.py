"""A board in a process of its own, which writes prepared bytes to a pty."""

import contextlib
import multiprocessing
import os
import select
import time
from collections.abc import Iterator, Sequence

import numpy as np

from rigkit.protocol import messages as m
from rigkit.protocol.framing import Deframer, frame

CHANNELS, RATE, TICK_RATE = 8, 10_000, 1_000_000
ROW_BYTES = 2 * CHANNELS


def sample_frames(rows: int, rows_a_frame: int) -> list[bytes]:
    """Frames that carry about `rows` rows of noise from eight 16-bit channels."""
    noise = np.random.default_rng(1).integers(-2000, 2000, (997, rows_a_frame, CHANNELS), dtype="<i2")
    return [
        frame(m.encode(m.Samples(0, first, first * TICK_RATE // RATE % 2**32, noise[n % 997].tobytes())))
        for n, first in enumerate(range(0, rows, rows_a_frame))
    ]


@contextlib.contextmanager
def feeding(pieces: Sequence[bytes], interval: float = 0.0, *, framed: bool) -> Iterator[str]:
    """The name of a pty on which `pieces` come, `interval` s apart or else as fast as they are read.

    They begin on START from a framed board's driver, and otherwise on any byte from the reader.
    """
    import tty

    master, slave = os.openpty()
    tty.setraw(slave)
    board = multiprocessing.get_context("fork").Process(
        target=_board, args=(master, pieces, interval, framed)
    )
    board.start()
    try:
        yield os.ttyname(slave)
    finally:
        board.kill()
        board.join()
        os.close(master)
        os.close(slave)


def _board(master: int, pieces: Sequence[bytes], interval: float, framed: bool) -> None:
    deframer = Deframer()

    def send(data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[os.write(master, rest) :]

    def answer() -> bool:
        """Acknowledge the commands that have come, and say whether the data should begin."""
        commands = [m.decode(body) for body in deframer.feed(os.read(master, 4096))]
        for command in commands:
            if isinstance(command, m.Hello | m.Start | m.Stop):
                replies = [
                    *(_description() if isinstance(command, m.Hello) else ()),
                    m.Ack(command.sequence, 0),
                ]
                send(b"".join(frame(m.encode(reply)) for reply in replies))
        return not framed or any(isinstance(command, m.Start) for command in commands)

    while not answer():
        pass
    began = time.monotonic()
    for number, piece in enumerate(pieces):
        if interval:
            time.sleep(max(began + number * interval - time.monotonic(), 0))
        send(piece)
        if select.select([master], [], [], 0)[0]:
            answer()
    while True:
        answer()


def _description() -> list[m.Message]:
    inputs = [m.ChannelInfo(n, 0, 0.01, 0.0, -32768, 32767, 0.0, f"a{n}", "m/s^2") for n in range(CHANNELS)]
    info = m.BoardInfo(m.VERSION, 0, TICK_RATE, 400, 1, CHANNELS, 0, 0, "benchmark board")
    return [info, m.StreamInfo(0, 2, RATE), *inputs]
