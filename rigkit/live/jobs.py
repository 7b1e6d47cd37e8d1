"""Work that would hold up the screen, done in another thread. No such thread ever touches a widget."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from rigkit.errors import RigkitError

Outcome = TypeVar("Outcome")


def new_thread(name: str) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(1, f"rigkit-{name}")


class Jobs:
    """Jobs that run one after another. Their outcomes are handed over when the window calls `deliver`."""

    def __init__(self, thread: ThreadPoolExecutor, failed: Callable[[Exception], object]) -> None:
        self.thread, self._failed = thread, failed
        self._pending: list[tuple[Future[Any], Callable[[Any], object] | None, Callable[[Exception], object]]]
        self._pending = []

    @property
    def busy(self) -> bool:
        return bool(self._pending)

    def submit(
        self,
        work: Callable[[], Outcome],
        done: Callable[[Outcome], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        self._pending.append((self.thread.submit(work), done, failed or self._failed))

    def deliver(self) -> None:
        while self._pending and self._pending[0][0].done():
            future, done, failed = self._pending.pop(0)
            try:
                outcome = future.result()
            except Exception as error:
                failed(error)
                if not isinstance(error, RigkitError):
                    raise
            else:
                if done:
                    done(outcome)
