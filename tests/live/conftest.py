import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication

from rigkit.live.request import Request
from rigkit.live.window import Window

# Only a hang reaches this.
PATIENCE_MS = 180_000


class Student:
    """Someone at the window. Frames are drawn only while they wait, so a pace=fast rig is repeatable."""

    def __init__(self, qtbot, folder):
        self.qtbot, self.folder, self.window = qtbot, folder, None

    def open(self, theme="light", **request):
        self.close()
        self.window = Window(Request(folder=self.folder, **request), theme)
        self.window.frames.stop()
        self.window.show()
        self.window.activateWindow()
        self.until(lambda: self.page.ready or self.page.failure)
        return self.page

    def close(self):
        if self.window:
            self.window.close()
            self.window.deleteLater()
            self.window = None

    @property
    def page(self):
        return self.window.page

    @property
    def board(self):
        """The simulator's own board, whose outputs are the truth."""
        return self.page.acquisition.link.port._serial.board

    @property
    def status(self):
        self.window.report_status()
        return self.window.status

    def until(self, done):
        def check():
            self.window.refresh()
            return bool(done()) or self.qtbot.wait(15) or False

        self.qtbot.waitUntil(check, timeout=PATIENCE_MS)

    def watch(self, seconds):
        """Let so many seconds of the rig's time pass on the scope."""
        end = self.page.acquisition.now + seconds
        while self.page.acquisition.now < end:
            self.window.refresh()

    def click(self, button):
        QApplication.processEvents()  # A new widget is shown in the next round.
        assert button.isVisible() and button.isEnabled()
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=button.rect().center())

    def press(self, key):
        self.qtbot.keyClick(self.window.focusWidget() or self.window, key)

    def drag(self, traces, strip, start, stop):
        """Drag with the mouse between two (x, y) in a strip's own units."""
        self.qtbot.wait(1)
        view, port = traces.strips[strip].view, traces.viewport()
        first, last = (traces.mapFromScene(view.mapViewToScene(QPointF(*point))) for point in (start, stop))
        traces.scene().minDragTime = 0
        self.qtbot.mouseMove(port, first)
        self.qtbot.mousePress(port, Qt.MouseButton.LeftButton, pos=first)
        for point in ((first + last) / 2, last):
            self.qtbot.mouseMove(port, point)
        self.qtbot.mouseRelease(port, Qt.MouseButton.LeftButton, pos=last)

    def question(self):
        """Wait for an experiment's next question, and return it; None once the experiment has ended."""
        page = self.page

        def asked():
            return page.steps.scene is page.sitting.dialogue.scene and page.steps.scene.question

        self.until(lambda: not page.running or asked())
        return page.steps.scene if page.running else None

    def answer(self, button=None):
        seen = self.page.steps.scene
        self.click(button or self.page.steps.next)
        self.until(lambda: self.page.sitting.dialogue.scene is not seen)

    def go_until(self, wanted=lambda scene: False):
        """Press Next until a question is the one wanted, or to the end."""
        while (scene := self.question()) and not wanted(scene):
            assert scene.question != "failed", scene.prompt
            self.answer()
        return scene


@pytest.fixture
def student(qtbot, tmp_path):
    import pyqtgraph

    pyqtgraph.setConfigOption("mouseRateLimit", 0)  # Or it would drop a test's instant moves.
    yield (student := Student(qtbot, tmp_path))
    student.close()
