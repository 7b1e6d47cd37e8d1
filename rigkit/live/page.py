"""What fills the window: the chooser, the scope, an experiment or a file."""

import contextlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from rigkit.acquisition.reader import Acquisition
from rigkit.errors import RigkitError, StorageError
from rigkit.files import free_name
from rigkit.live.banner import Banner, sentence
from rigkit.live.jobs import Jobs, new_thread
from rigkit.live.request import Request
from rigkit.results import Result


@dataclass
class Desk:
    """What the pages share. Ports are opened and closed in one thread, so each is free for its next use."""

    banner: Banner
    open: Callable[[Request], None]
    port_thread: ThreadPoolExecutor = field(default_factory=lambda: new_thread("port"))
    written: list[Path] = field(default_factory=list)
    failures: list[Exception] = field(default_factory=list)
    """What went wrong in closing a run, after its page had gone."""


class Page(QWidget):
    def __init__(self, desk: Desk, request: Request, title: str) -> None:
        super().__init__()
        self.desk, self.request, self.title, self.banner = desk, request, title, desk.banner
        self.ready = False
        """Whether the rig or the file has been opened."""
        self.failure: Exception | None = None
        self.port_jobs = Jobs(desk.port_thread, self.complain)
        self.sums = Jobs(new_thread("sums"), self.complain)
        self.writing = Jobs(new_thread("writing"), self.complain)
        self._stopping = new_thread("stop")

    @property
    def acquisition(self) -> Acquisition | None:
        """The board, while there is a link to it."""
        return None

    def refresh(self) -> None:
        """Called for every frame."""
        for jobs in (self.port_jobs, self.sums, self.writing):
            jobs.deliver()

    def stop(self) -> None:
        """Make the outputs safe, from a thread that has nothing else to do."""
        if acquisition := self.acquisition:
            self._stopping.submit(make_safe, acquisition)

    def leave(self) -> None:
        """Begin to release all that the page holds. It is done when the port thread is next idle."""
        self.sums.thread.shutdown(wait=False, cancel_futures=True)
        for thread in (self.writing.thread, self._stopping):
            self.desk.port_thread.submit(thread.shutdown)

    def complain(self, error: Exception) -> None:
        self.banner.say(sentence(error), "bad")

    def save_report(self, result: Result) -> None:
        def write() -> Path:
            from rigkit.report import write_report

            beside = Path(result.source).with_suffix(".html")
            try:
                path = write_report(result, free_name(beside))
            except StorageError:  # A class's files are often in a folder that students can only read.
                path = write_report(result, free_name(self.request.folder / beside.name))
            written.append(path)
            return path

        written = self.desk.written
        self.banner.say("Writing the report…")
        self.writing.submit(write, lambda path: self.announce_file("The report", path))

    def announce_file(self, what: str, path: Path) -> None:
        address = QUrl.fromLocalFile(str(path.resolve()))
        text = f"{what} is saved as {path.resolve()}"
        self.banner.say(text, "good", "Open it", lambda: QDesktopServices.openUrl(address))


def make_safe(acquisition: Acquisition) -> None:
    """If the board cannot be told, the link is closed: with no heartbeat it goes safe by itself."""
    try:
        acquisition.make_safe()
    except RigkitError as error:
        acquisition.failure = acquisition.failure or error
        with contextlib.suppress(RigkitError):
            acquisition.close()


def stopped_text(acquisition: Acquisition | None) -> str:
    if acquisition and not acquisition.board.outputs:
        return "Stopped. This board drives nothing, so switch off any motor by hand."
    return "Stopped. The outputs are set to their safe state; a shaft may still be coasting."
