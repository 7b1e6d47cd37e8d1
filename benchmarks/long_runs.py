"""A run ten times as long: the memory to record it, and the time for `info` and for a slice."""

import multiprocessing
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rigkit.acquisition.record import record
from rigkit.recordings import describe
from rigkit.recordings.runfile import read_run

SHORT, LONG = 360, 3600  # s
SAME = 1.1


def peak_megabytes(path: Path, seconds: float) -> float:
    """Runs in a fresh process. Linux alone keeps this figure."""
    record("sim://vibration?pace=fast", path, duration=seconds)
    status = Path("/proc/self/status").read_text(encoding="ascii")
    return float(status.partition("VmHWM:")[2].split()[0]) / 1000


def _least_times(job: Callable[[Path], object], paths: list[Path]) -> list[float]:
    rounds = [[timeit.timeit(partial(job, path), number=1) for path in paths] for _ in range(200)]
    return [1000 * min(times) for times in zip(*rounds, strict=True)]


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "short.rig"), Path(folder, "long.rig")]
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            memory = pool.starmap(peak_megabytes, zip(paths, (SHORT, LONG), strict=True), chunksize=1)
        figures = {
            "peak memory (MB)": memory,
            "info (ms)": _least_times(describe, paths),
            "a 10 s slice (ms)": _least_times(lambda path: read_run(path, 300, 310), paths),
        }
    print(f"{'':20}{SHORT:>8} s{LONG:>8} s   ratio (target under {SAME})")
    for name, (short, long) in figures.items():
        print(f"{name:20}{short:10.2f}{long:10.2f}{long / short:8.2f}")
    return all(long < SAME * short for short, long in figures.values())
