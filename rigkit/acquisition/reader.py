"""The thread that reads a board, keeps its heartbeat going and passes on what it sends."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Self

from rigkit.acquisition.history import History
from rigkit.acquisition.recorder import Recorder
from rigkit.drivers import Link
from rigkit.errors import LinkError
from rigkit.recordings.recording import Recording

# Waits wake this often, since Windows delivers Ctrl-C only between them.
_WAKE = 0.1


class Acquisition:
    """A streaming board. It owns the link: closing it makes the outputs safe and releases the port.

    Its methods may be called from any thread. If reading or storing fails, the link is closed,
    and `wait` and every command raise that failure. A port that keeps its own time gets no thread:
    it is read inside `wait`, which makes a simulated run repeatable.
    """

    def __init__(self, link: Link, recorder: Recorder | None = None, *, at: float = 0.0) -> None:
        self.link, self.board = link, link.board
        self.history = History(link.board, link.port.url)
        self.recorder = recorder
        """Where events are stored. It may be set or cleared at any time; its owner closes it."""
        self.failure: Exception | None = None
        self.halted = False
        """While this is set, `set_output` does nothing, so no command can follow another thread's Stop."""
        self.guard: Callable[[], None] | None = None
        """Called after each read, in the reading thread. What it raises closes the link, as a failure."""
        self.now = at
        """The latest moment heard of, in seconds on the run's clock."""
        self._requests: queue.SimpleQueue[tuple[Callable[[], None], Future[None]]] = queue.SimpleQueue()
        self._turn = threading.RLock()
        self._polled = threading.Condition()
        self._closing = False
        self._thread: threading.Thread | None = None
        try:
            link.start(at)
        except BaseException:
            link.close()
            raise
        if not link.port.self_paced:
            self._thread = threading.Thread(target=self._read, name="rigkit-reader", daemon=True)
            self._thread.start()

    def wait(self) -> None:
        """Return after the next read, which takes a few milliseconds."""
        if self._thread is None:
            self._step()
        else:
            with self._polled:
                self._polled.wait(_WAKE)
        self._check()

    def recent(self, seconds: float, *, filtered: bool = False) -> Recording:
        """The last `seconds` of data."""
        return self.history.window(self.now - seconds, filtered=filtered)

    def set_output(self, name: str, value: float) -> None:
        self._request(lambda: None if self.halted else self.link.set_output(name, value))

    def make_safe(self) -> None:
        self._request(self.link.make_safe)

    def act(self, action: str) -> None:
        """Do to a simulated rig what an operator would do by hand."""
        self._request(lambda: self.link.act(action))

    def close(self) -> None:
        first, self._closing = not self._closing, True
        if self._thread is not None:
            self._thread.join()
        else:
            with self._turn:
                self.link.close()
        if first and self.recorder and not self.failure and (notices := self.link.tally()):
            self.recorder.add(notices, self.link.port.clock())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _check(self) -> None:
        if self.failure:
            raise self.failure
        if self._closing:
            raise LinkError(f"{self.link.port.url} has been closed.")

    def _request(self, command: Callable[[], None]) -> None:
        self._check()
        done: Future[None] = Future()
        self._requests.put((command, done))
        while not done.done():
            self.wait()
        done.result()

    def _read(self) -> None:
        while not (self._closing or self.failure):
            self._step()
        self.link.close()

    def _step(self) -> None:
        with self._turn:
            if self._closing or self.failure:
                return
            try:
                self._serve()
                events = self.link.poll()
                self.history.add(events)
                if recorder := self.recorder:
                    recorder.add(events, self.link.port.clock())
                self.now = self.link.time
                if self.guard:
                    self.guard()
            except Exception as error:  # Raised again in whichever thread waits.
                self.link.close()
                self.failure = error
        with self._polled:
            self._polled.notify_all()

    def _serve(self) -> None:
        while not self._requests.empty():
            command, done = self._requests.get()
            try:
                command()
            except Exception as error:
                done.set_exception(error)
            else:
                done.set_result(None)
