"""Storing a board's events from a thread of its own, so that a slow disk never holds up reading."""

import queue
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from rigkit.errors import StorageError
from rigkit.protocol.events import Block, EdgeBlock, Event, Loss, Notice
from rigkit.recordings.runfile.writer import RunWriter

# The most that a crash can cost, beside the write that is under way.
COMMIT_INTERVAL = 0.25
# Ten minutes of commits. If the disk stalls for longer, reading waits, and what is lost is a counted gap.
MAX_BACKLOG = 2400

_Job = Callable[[RunWriter], None]


class Recorder:
    """Gathers events into one row a stream, and commits four times a second."""

    def __init__(self, writer: RunWriter) -> None:
        self._writer = writer
        self._jobs: queue.Queue[_Job | None] = queue.Queue(MAX_BACKLOG)
        self._lock = threading.Lock()
        self._held: list[Event] = []
        self._flushed: float | None = None
        self._failure: Exception | None = None
        self._closed = False
        self._thread = threading.Thread(target=self._work, name="rigkit-recorder", daemon=True)
        self._thread.start()

    @property
    def path(self) -> Path:
        return self._writer.path

    def add(self, events: Sequence[Event], clock: float) -> None:
        """Take events that arrived when the port's clock read `clock`."""
        self._check()
        with self._lock:
            self._held += events
            if self._flushed is None or clock - self._flushed >= COMMIT_INTERVAL:
                self._flushed = clock
                self._flush()

    def write(self, job: _Job) -> None:
        """Run `job` after all that came before, and wait until it is on the disk."""
        with self._lock:
            if self._closed:
                raise StorageError(f"{self.path} is already closed.")
            self._flush()
            self._jobs.put(job)
        self._jobs.join()
        self._check()

    def close(self, *, complete: bool) -> None:
        with self._lock:
            if self._closed:
                return
            self._flush()
            self._jobs.put(lambda writer: writer.set_complete(complete))
            self._jobs.put(None)
            self._closed = True
        self._thread.join()
        self._check()

    def _check(self) -> None:
        if self._failure:
            raise self._failure

    def _flush(self) -> None:
        held, self._held = self._held, []

        def store(writer: RunWriter) -> None:
            for event in _joined(held):
                writer.add(event)

        if held and not self._closed:
            self._jobs.put(store)

    def _work(self) -> None:
        jobs: list[_Job | None] = []
        while None not in jobs:
            jobs = [self._jobs.get()]
            jobs += [self._jobs.get() for _ in range(self._jobs.qsize())]
            try:
                if not self._failure:
                    with self._writer.transaction():
                        for job in filter(None, jobs):
                            job(self._writer)
            except Exception as error:  # Raised again in the thread that next uses the recorder.
                self._failure = error
            for _ in jobs:
                self._jobs.task_done()
        self._writer.close()


def _joined(events: Sequence[Event]) -> list[Event]:
    """The same events, with each unbroken run of a stream's blocks, and each tacho's edges, as one."""
    runs: list[list[Block]] = []
    latest: dict[int, list[Block]] = {}
    edges: dict[int, list[EdgeBlock]] = {}
    others: list[Loss | Notice] = []
    for event in events:
        if isinstance(event, Block):
            run = latest.get(event.stream)
            if run is None or (event.stamps is None and event.start != run[-1].stop):
                runs.append(run := [])
            run.append(event)
            latest[event.stream] = run
        elif isinstance(event, EdgeBlock):
            edges.setdefault(event.tacho, []).append(event)
        else:
            others.append(event)
            latest.clear()
    joined_edges = [EdgeBlock(tacho, np.concatenate([e.times for e in run])) for tacho, run in edges.items()]
    return [*map(_one_block, runs), *joined_edges, *others]


def _one_block(run: Sequence[Block]) -> Block:
    counts = np.concatenate([block.counts for block in run])
    stamps = None if run[0].stamps is None else np.concatenate([block.times for block in run])
    return Block(run[0].stream, run[0].start, (run[-1].stop - run[0].start) / len(counts), counts, stamps)
