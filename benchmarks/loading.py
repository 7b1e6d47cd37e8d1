"""Loading a long CSV file beside pandas.read_csv, and how the cost grows with a file's size."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import rigkit
from benchmarks._hostile import PATTERNS, hostile

ROWS = 10_000_000
MOST_OF_PANDAS = 1.5
MOST_GROWTH = 2.0  # Of the cost per byte, in a file four times the size. Quadratic cost would give 4.
_BLOCK = 100_000
# The separator, decimal mark and line end.
_DIALECTS = {"1.5,2.5": (",", ".", "\n"), "1,5;2,5 with Windows line ends": (";", ",", "\r\n")}


def _write(path: Path, rows: int, separator: str, decimal: str, ending: str) -> None:
    """Time at 1 kHz and three channels."""
    noise = np.random.default_rng(0).normal(size=(_BLOCK, 3))
    tails = [f"{k % 1000:03},{x:.5f},{y:.5f},{z:.5f}" for k, (x, y, z) in enumerate(noise.tolist())]
    marks = str.maketrans({",": separator, ".": decimal, "\n": ending})
    with path.open("wb") as file:
        file.write("time (s),x (g),y (g),z (µm)\n".translate(marks).encode())
        for first in range(0, rows, _BLOCK):
            text = "".join([f"{(first + k) // 1000}.{tail}\n" for k, tail in enumerate(tails)])
            file.write(text.translate(marks).encode())


def _seconds(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    with suppress(rigkit.InputError):
        work()
    return clock() - start


def _peak(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _beside_pandas(path: Path, rows: int) -> bool:
    holds = True
    for name, (separator, decimal, ending) in _DIALECTS.items():
        _write(path, rows, separator, decimal, ending)
        load, peer = partial(rigkit.load, path), partial(pd.read_csv, path, sep=separator, decimal=decimal)
        same = np.array_equal(
            load().channels[2].values, pd.read_csv(path, sep=separator, decimal=decimal).iloc[:, 3]
        )
        # By the wall clock, since pandas uses every core.
        runs = [[_seconds(work, time.perf_counter) for work in (load, peer)] for _ in range(5)]
        ours, theirs = np.min(runs, axis=0)
        print(
            f"{rows:,} rows of {name}: {ours:.2f} s, pandas {theirs:.2f} s, ratio {ours / theirs:.2f} "
            f"(at most {MOST_OF_PANDAS}); the values are {'the same' if same else 'DIFFERENT'}"
        )
        holds &= same and ours <= MOST_OF_PANDAS * theirs
    long = _seconds(load), _peak(load), path.stat().st_size
    _write(path, rows // 4, separator, decimal, ending)
    short = _seconds(load), _peak(load), path.stat().st_size
    slower, larger = np.divide(long[:2], short[:2]) * short[2] / long[2]
    print(
        f"Per byte, against a quarter of the rows: time {slower:.2f}, memory {larger:.2f}. "
        f"Peak memory is {long[1] / long[2]:.1f} times the file's size."
    )
    return bool(holds and max(slower, larger) <= MOST_GROWTH)


def _degenerate(path: Path) -> bool:
    growth = {}
    for name in PATTERNS:
        costs = []
        for size in (200_000, 800_000):
            path.write_bytes(hostile(name, size))
            costs.append(max(_seconds(partial(rigkit.load, path)), 0.1))  # Shorter times are mostly noise.
        growth[name] = costs[1] / costs[0] / 4
    worst = max(growth, key=lambda name: growth[name])
    print(
        f"{len(growth)} degenerate files, four times as long: at worst {growth[worst]:.2f} a byte ({worst})"
    )
    return growth[worst] <= MOST_GROWTH


def main(rows: int = ROWS) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        return all([_beside_pandas(Path(folder) / "long.csv", rows), _degenerate(Path(folder) / "odd.txt")])
