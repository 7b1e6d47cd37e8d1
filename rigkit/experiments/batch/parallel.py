"""Analysing many files on all cores, going on past those that fail."""

import multiprocessing
import os
import re
import signal
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from rigkit.errors import InputError, RigkitError
from rigkit.results import Result

SUMMARY_NAME = "rigkit-summary"
# What students hand in beside their data.
_NOT_DATA = {".toml", ".html", ".htm", ".pdf", ".doc", ".docx", ".md", ".py", ".ipynb", ".ino", ".ini"}
_NOT_DATA |= {".png", ".jpg", ".jpeg", ".svg", ".pptx", ".mp4", ".mov"}
_NOT_DATA |= {".rig-journal", ".tdms_index", ".m", ".vi"}
# A process takes a second or two to start, which this many files repay. A long file counts as several.
FILES_PER_WORKER, BYTES_OF_A_FILE = 8, 500_000
QUEUED = 32  # files for each process: about a second's work


@dataclass(frozen=True)
class Outcome:
    """A file with its result, which has no figures, or else with the reason why there is none."""

    file: Path
    result: Result | None = None
    error: str = ""


def data_files(paths: Iterable[Path | str]) -> list[Path]:
    """The files named, with each folder replaced by the data files in and below it."""
    files = []
    for path in map(Path, paths):
        if not path.is_dir():
            files.append(path)
        elif inside := sorted(
            (file for file in path.rglob("*") if _is_data(file, path)), key=_as_people_sort
        ):
            files += inside
        else:
            raise InputError(f"{path}: there are no data files in this folder.")
    return files


def analyse_many(
    paths: Iterable[Path | str], kind: str | None = None, *, workers: int | None = None, **options: Any
) -> Iterator[Outcome]:
    """The outcome of `analyse` for each file, in order. Folders are searched, and `options` passed on.

    It starts other processes, so a script must call it under `if __name__ == "__main__":`.
    """
    files = data_files(paths)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    sizes = [file.stat().st_size for file in files if file.is_file()]
    work = len(files) + sum(sizes) // BYTES_OF_A_FILE
    # This process can save starting another, unless a file is long enough to put it at risk.
    helping = workers is None and all(size < BYTES_OF_A_FILE for size in sizes)
    workers = workers or min(cores, len(files), work // FILES_PER_WORKER, 32)
    job = partial(_analyse, kind=kind, **options)
    if workers <= 1:
        yield from map(job, files)
        return
    while files:
        files = files[(yield from _in_pool(job, files, workers - helping, helping=helping)) :]
        # A process died, perhaps for want of memory. Alone, a file shows whether it was the cause.
        if files and not (yield from _in_pool(job, files[:1], 1)):
            yield Outcome(files[0], error=f"{files[0]}: the analysis crashed. Is the file very large?")
        files = files[1:]


def _in_pool(
    job: partial[Outcome], files: Sequence[Path], workers: int, *, helping: bool = False
) -> Generator[Outcome, None, int]:
    """Yield outcomes until the files end or a process dies, and return how many there were."""
    pool, done = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _prepare_worker), 0
    try:
        for outcome in _shared(pool, job, files, workers) if helping else pool.map(job, files):
            yield outcome
            done += 1
    except BrokenProcessPool:
        pass
    finally:
        pool.shutdown(wait=done < len(files), cancel_futures=True)  # Idle workers can end in their own time.
    return done


def _shared(pool: Executor, job: partial[Outcome], files: Sequence[Path], workers: int) -> Iterator[Outcome]:
    """As `pool.map`, but this process takes a file itself whenever it would have to wait."""
    waiting, begun = deque(files), deque[Future[Outcome]]()
    while waiting or begun:
        # The pool holds enough to work on while the caller is busy, and less towards the end.
        while waiting and sum(not item.done() for item in begun) <= min(QUEUED * workers, len(waiting) // 3):
            begun.append(pool.submit(job, waiting.popleft()))
        if waiting and not begun[0].done():
            begun.append(Future())
            begun[-1].set_result(job(waiting.popleft()))
        else:
            yield begun.popleft().result()


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends the batch.
    # Each process has a core of its own. This is read when numpy is first imported, which comes later.
    os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))


def _analyse(file: Path, kind: str | None, **options: Any) -> Outcome:
    from rigkit.experiments.analysis import analyse

    try:
        return Outcome(file, replace(analyse(file, kind, **options), figures=(), working=()))
    except RigkitError as error:
        return Outcome(file, error=str(error))
    except Exception as error:  # A fault in rigkit must not cost the rest of the class their results.
        return Outcome(file, error=f"{file}: rigkit failed on this file ({error!r}). Please report it.")


def _as_people_sort(file: Path) -> list[str]:
    """Group 2 comes before group 10."""
    return [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), part.casefold()) for part in file.parts]


def _is_data(file: Path, folder: Path) -> bool:
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in file.relative_to(folder).parts)
    ours = file.name.startswith(SUMMARY_NAME) or file.name == "Thumbs.db"
    return file.is_file() and not (hidden or ours or file.suffix.lower() in _NOT_DATA)
