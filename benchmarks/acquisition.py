"""Framed bytes on a pty, decoded, calibrated, filtered and stored: flat out, and in real time."""

import statistics
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import serial

from benchmarks._pty import CHANNELS, RATE, ROW_BYTES, feeding, sample_frames
from rigkit.acquisition.filters import low_pass
from rigkit.acquisition.reader import Acquisition
from rigkit.acquisition.recorder import Recorder
from rigkit.drivers import connect
from rigkit.recordings.runfile import summarise_run
from rigkit.recordings.runfile.writer import RunWriter

ROWS, REPEATS = 4_032_000, 5
# The largest frames that the protocol allows, and those of the size that a small board sends.
ROWS_A_FRAME = (63, 15)
REAL_SECONDS, REAL_ROWS_A_FRAME = 15, 10
PEER_ROWS = 100_000
# The clock stands at the first row of the latest frame, so waiting ends this many rows short at most.
SLACK = max(ROWS_A_FRAME)


class Cost(NamedTuple):
    seconds: float
    cpu: float
    rows: int


def bare_read(pieces: Sequence[bytes]) -> float:
    """The seconds that pyserial takes to read the bytes and throw them away."""
    left = sum(map(len, pieces))
    with feeding(pieces, framed=False) as name, serial.Serial(name, timeout=5) as port:
        began = time.perf_counter()
        port.write(b"\0")
        while left:
            left -= len(port.read(min(65536, left)))
        return time.perf_counter() - began


def record(pieces: Sequence[bytes], rows: int, interval: float = 0.0) -> Cost:
    """From START until the last row is on the disk, with a low-pass filter on every channel."""
    filters = [low_pass(500, RATE) for _ in range(CHANNELS)]
    with tempfile.TemporaryDirectory() as folder, feeding(pieces, interval, framed=True) as name:
        path, link = Path(folder, "run.rig"), connect(name, 500_000, "framed")
        recorder = Recorder(RunWriter.create(path, link.board))
        began, cpu = time.perf_counter(), time.process_time()
        with Acquisition(link, recorder) as acquisition:
            for channel, chain in zip(link.board.channel_names, filters, strict=True):
                acquisition.history.set_filter(channel, chain)
            while acquisition.now < (rows - SLACK) / RATE - 1e-9:
                acquisition.wait()
        recorder.close(complete=True)
        seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
        run = summarise_run(path)
        return Cost(seconds, cpu, 0 if run.gaps else run.channels[0].samples)


def pymeasure_rows_a_second() -> float:
    """Its worker and recorder, handed rows of the same eight channels that are already decoded."""
    from pymeasure.experiment import Procedure, Results, Worker

    row = {f"a{n}": 1.23 * n for n in range(CHANNELS)}

    def execute(procedure: Procedure) -> None:
        for _ in range(PEER_ROWS):
            procedure.emit("results", row)

    procedure = type("Rows", (Procedure,), {"DATA_COLUMNS": list(row), "execute": execute})()
    with tempfile.TemporaryDirectory() as folder:
        worker = Worker(Results(procedure, str(Path(folder, "rows.csv"))))
        began = time.perf_counter()
        worker.start()
        worker.join(timeout=600)
        return PEER_ROWS / (time.perf_counter() - began)


def _joined(frames: Sequence[bytes], count: int) -> list[bytes]:
    return [b"".join(frames[at : at + count]) for at in range(0, len(frames), count)]


def main() -> bool:
    peer, held = statistics.median(pymeasure_rows_a_second() for _ in range(3)), True
    print(f"PyMeasure's recorder: {peer:,.0f} rows/s")
    for size in ROWS_A_FRAME:
        pieces = _joined(sample_frames(ROWS, size), 65536 // (size * ROW_BYTES))
        pairs = [(bare_read(pieces), record(pieces, ROWS)) for _ in range(REPEATS)]
        bare, ours = (statistics.median(x) for x in zip(*((b, c.seconds) for b, c in pairs), strict=True))
        megabytes, whole = sum(map(len, pieces)) / 1e6, all(cost.rows >= ROWS - SLACK for _, cost in pairs)
        print(
            f"{size * ROW_BYTES:4}-byte blocks: bare read {megabytes / bare:.1f} MB/s, rigkit "
            f"{megabytes / ours:.1f} MB/s = {bare / ours:.0%} of it (target 25 %), "
            f"{ROWS / ours / peer:.1f} times PyMeasure (target 10), {'nothing' if whole else 'rows'} lost"
        )
        held &= whole and bare / ours >= 0.25 and ROWS / ours >= 10 * peer
    rows = REAL_SECONDS * RATE
    # A USB serial adapter hands over what it has once a millisecond.
    cost = record(sample_frames(rows + RATE, REAL_ROWS_A_FRAME), rows + SLACK, REAL_ROWS_A_FRAME / RATE)
    share, whole = cost.cpu / cost.seconds, cost.rows >= rows
    print(
        f"8 channels at 10 kHz in real time: {share:.1%} of one core (target under 15 %), "
        f"{'nothing' if whole else 'rows'} lost"
    )
    return held and whole and share < 0.15
