"""Qt's event loop, with every way out of it leading through the window's own closing."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEventLoop, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from rigkit.live.display import OFFSCREEN
from rigkit.live.request import Request
from rigkit.live.window import Window

WATCH_MS = 50


def run_window(
    request: Request,
    platform: str | None,
    theme: str,
    duration: float | None,
    screenshot: Path | None,
    saved: Callable[[Path], object] | None,
) -> list[Path]:
    if platform == OFFSCREEN and not QApplication.instance():
        qInstallMessageHandler(_print_unless_idle)
    application = QApplication.instance() or QApplication(
        ["rigkit", *(["-platform", platform] if platform else [])]
    )
    window, loop, watch = Window(request, theme), QEventLoop(application), QTimer()
    opened: float | None = None

    def close_when_due() -> None:
        nonlocal opened
        if opened is None and window.page.ready:
            opened = time.monotonic()
        due = duration is not None and opened is not None and time.monotonic() - opened >= duration
        if due or (duration is not None and opened is None and window.page.failure):
            window.close()

    watch.timeout.connect(close_when_due)
    window.closed.connect(loop.quit)
    window.last_picture = screenshot
    try:
        with _guarded(window):
            window.show()
            watch.start(WATCH_MS)
            loop.exec()
    finally:
        watch.stop()
        window.close()
    if saved:
        for path in window.desk.written:
            saved(path)
    if failure := window.failure or (window.page.failure if duration is not None else None):
        raise failure
    return window.desk.written


def _print_unless_idle(_: QtMsgType, __: object, message: str) -> None:
    """Offscreen, Qt remarks at every change of layout that there is no window manager to tell."""
    if not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)


@contextmanager
def _guarded(window: Window) -> Iterator[None]:
    """Ctrl-C closes the window, and a fault of our own stops the rig and shows in the banner."""

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        text = f"rigkit has a fault of its own ({kind.__name__}: {error}). The rig has been told to stop."
        if text != window.banner.text:
            earlier(kind, error, trace)
            window.page.stop()
            window.banner.say(text, "bad")

    earlier, sys.excepthook = sys.excepthook, report
    with ExitStack() as undo:
        undo.callback(setattr, sys, "excepthook", earlier)
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                handler = signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
                undo.callback(signal.signal, number, handler)
        yield
