"""`rigkit analyse FOLDER` on a class's decays: time against the number of files, and against the cores."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

FILES, ROUNDS = 200, 5
LEAST_SPEED_UP = 1.6
MOST_GROWTH = 1.15  # Of the time for each further file, between the first half of the class and the second.


def _write_class(folder: Path, count: int) -> None:
    """Ten seconds at 500 samples a second each: a rest, a pluck and its decay."""
    folder.mkdir()
    clock = np.arange(5000) / 500
    since = np.maximum(clock - 1, 0)
    for seed in range(count):
        chance = np.random.default_rng(seed)
        frequency, decrement = chance.uniform(6, 10), chance.uniform(0.05, 0.2)
        swing = np.exp(-decrement * frequency * since) * np.sin(2 * np.pi * frequency * since)
        rows = np.column_stack([clock, swing + chance.normal(0, 0.01, len(clock))])
        np.savetxt(folder / f"{seed:03}.csv", rows, "%.5f", ",", header="time (s),x (mm)", comments="")


def _seconds(folder: Path, cores: list[int]) -> float:
    """The whole command, with its start-up, summary and report, on only these cores."""
    command = [sys.executable, "-m", "rigkit", "analyse", str(folder), "--as", "decay"]
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        start = time.perf_counter()
        subprocess.run(command, cwd=folder.parent, check=True, capture_output=True)
        return time.perf_counter() - start
    finally:
        os.sched_setaffinity(0, allowed)


def main(files: int = FILES) -> bool:
    if not hasattr(os, "sched_getaffinity") or len(cores := sorted(os.sched_getaffinity(0))[:2]) < 2:
        print("This needs two cores, and Linux to keep a run to one of them.")
        return False
    with tempfile.TemporaryDirectory() as temporary:
        counts = (files // 10, files // 2, files)  # A tiny class gets other plots, and so is no baseline.
        folders = {count: Path(temporary, f"class of {count}") for count in counts}
        for count, folder in folders.items():
            _write_class(folder, count)
        runs = [*((folder, cores[:1]) for folder in folders.values()), (folders[files], cores)]
        # Taken turn about. The least times would favour short runs, which can fit in a quiet spell.
        *usual, shared = np.median([[_seconds(*run) for run in runs] for _ in range(ROUNDS)], axis=0)
    alone = dict(zip(folders, usual, strict=True))
    first, second = np.diff([*alone.values()]) / np.diff([*alone])
    print(", ".join(f"{count} files in {seconds:.1f} s" for count, seconds in alone.items()), "on one core")
    print(
        f"Each further file: {1000 * first:.0f} ms, then {1000 * second:.0f} ms (at most {MOST_GROWTH} times)"
    )
    print(
        f"On two cores: {shared:.1f} s, {alone[files] / shared:.2f} times as fast (at least {LEAST_SPEED_UP})"
    )
    return bool(second <= MOST_GROWTH * first and alone[files] >= LEAST_SPEED_UP * shared)
