"""The frame round every page: the title, Stop, the banner and the status strip."""

import time
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from rigkit.errors import LinkError, RigkitError
from rigkit.files import new_file
from rigkit.live.banner import Banner
from rigkit.live.browser.page import FilePage
from rigkit.live.chooser import ChooserPage
from rigkit.live.display import OFFSCREEN
from rigkit.live.guided.page import GuidedPage
from rigkit.live.interpreter import Interpreter
from rigkit.live.labels import Line
from rigkit.live.layouts import column, row
from rigkit.live.page import Desk, Page
from rigkit.live.request import Request
from rigkit.live.scope.page import ScopePage
from rigkit.live.status import StatusStrip
from rigkit.live.style import dress
from rigkit.live.themes import THEMES, use_theme
from rigkit.live.widgets import Choice, button

FRAME_MS = 25
STATUS_SECONDS = 0.2
# What a 1366×768 screen leaves, after a title bar and a task bar.
SIZE, FRAME = (1350, 690), QSize(16, 38)


class Window(QWidget):
    closed = Signal()

    def __init__(self, request: Request, theme: str = "light") -> None:
        super().__init__()
        self._interpreter = Interpreter()
        self.last_picture: Path | None = None
        """Where to save a picture of the window as it closes."""
        self.failure: Exception | None = None
        """What went wrong in closing, when it could no longer be shown."""
        self.banner = Banner()
        self.desk = Desk(self.banner, self.open)
        self.status = StatusStrip(self.banner)
        self._title, self._reported, self._closed = Line(kind="title"), 0.0, False
        self.home = button("‹ Start", self._go_home, tip="Stop the rig, keep the run and choose again")
        self.themes = Choice({name.capitalize(): name for name in THEMES}, self._dress)
        self.picture = button("Save picture", self._save_new_picture)
        self.stop_button = button("STOP  (Esc)", self.stop, "stop", tip="Put the outputs in their safe state")
        self.stop_button.pressed.connect(self.stop)  # A hand in a hurry may slide off before it lets go.
        self.stop_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), self, self.stop)
        escape.setContext(Qt.ShortcutContext.ApplicationShortcut)
        header = row(self.home, (self._title, 1), self.themes, self.picture, self.stop_button)
        self._layout = column(header, self.banner, self.status)
        self._layout.setContentsMargins(10, 8, 10, 6)
        self.setLayout(self._layout)
        self.themes.choose(theme)
        self._dress()
        self._show_page(request)
        self.resize(*SIZE)
        if QGuiApplication.platformName() != OFFSCREEN:  # On a smaller screen, Stop must still be in sight.
            self.resize(self.size().boundedTo(self.screen().availableSize() - FRAME))
        self.frames = QTimer(self)
        self.frames.setTimerType(Qt.TimerType.PreciseTimer)
        self.frames.timeout.connect(self.refresh)
        self.frames.start(FRAME_MS)

    def open(self, request: Request) -> None:
        """Leave the present page, which makes its rig safe and keeps its run, for another."""
        old = self.page
        old.leave()
        self.banner.clear()
        old.hide()
        self._layout.removeWidget(old)
        old.destroyed.connect(self._interpreter.ask_for_full_collection)
        old.deleteLater()
        self._show_page(request)

    def refresh(self) -> None:
        self.page.refresh()
        if time.monotonic() - self._reported >= STATUS_SECONDS:
            self._reported = time.monotonic()
            self.report_status()
            self._title.say(self.page.title)
            self._interpreter.collect()

    def report_status(self) -> None:
        page = self.page
        self.status.report(page.acquisition, failed=page.ready and isinstance(page.failure, LinkError))

    def stop(self) -> None:
        self.page.stop()

    def save_picture(self, path: Path) -> None:
        buffer = QBuffer()
        self.grab().save(buffer, "PNG")
        with new_file(path) as file:
            file.write(buffer.data().data())
        self.desk.written.append(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._closed:
            self._closed = True
            self.frames.stop()
            try:
                if self.last_picture:
                    self.save_picture(self.last_picture)
            except RigkitError as error:
                self.failure = error
            finally:
                self.page.leave()
                self.hide()
                self.desk.port_thread.shutdown()
                self.failure = self.failure or next(iter(self.desk.failures), None)
                self._interpreter.restore()
                self.closed.emit()
        event.accept()

    def _show_page(self, request: Request) -> None:
        kind: type[ChooserPage | FilePage | GuidedPage | ScopePage]
        if request.port:
            kind = GuidedPage if request.experiment or request.file else ScopePage
        else:
            kind = FilePage if request.file else ChooserPage
        self.page: Page = kind(self.desk, request)
        self._layout.insertWidget(2, self.page, 1)
        self.home.setVisible(kind is not ChooserPage)
        self.status.setVisible(bool(request.port))
        self._title.say(self.page.title)
        self.setWindowTitle("rigkit")
        self.page.setFocus()

    def _go_home(self) -> None:
        self.open(self.page.request.afresh())

    def _dress(self) -> None:
        use_theme(self.themes.value)
        dress(self)

    def _save_new_picture(self) -> None:
        path = self.page.request.new_path("picture", ".png")
        try:
            self.save_picture(path)
        except RigkitError as error:
            self.page.complain(error)
        else:
            self.page.announce_file("The picture", path)
