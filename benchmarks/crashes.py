"""Killing a real-time recording at 100 moments: does the run open, and how much is lost?"""

import multiprocessing
import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from pathlib import Path

from rigkit.acquisition.record import record
from rigkit.recordings.runfile import read_run

KILLS, AT_ONCE = 100, 2
MOST_LOST = 1.0  # s


def _record(path: Path, clock: Connection) -> None:
    record("sim://dynamometer", path, progress=lambda acquisition: clock.send(acquisition.now))


def seconds_lost(path: Path, delay: float) -> float:
    """What had arrived when the recorder was killed, less what the file holds."""
    context = multiprocessing.get_context("spawn")
    heard, told = context.Pipe(duplex=False)
    recorder = context.Process(target=_record, args=(path, told))
    recorder.start()
    told.close()
    arrived = heard.recv()
    time.sleep(delay)
    recorder.kill()
    recorder.join()
    try:
        while True:
            arrived = heard.recv()
    except EOFError:
        run = read_run(path)
    return float("inf") if run.complete or run.gaps else max(float(arrived) - run.stop, 0.0)


def main() -> bool:
    chance = random.Random(14)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(AT_ONCE) as pool:
        paths = [Path(folder, f"{number}.rig") for number in range(KILLS)]
        lost = list(pool.map(seconds_lost, paths, [chance.uniform(0, 2.5) for _ in paths]))
    print(f"{KILLS} kills: every run opened; at most {max(lost):.2f} s lost (target under {MOST_LOST:g})")
    return max(lost) < MOST_LOST
