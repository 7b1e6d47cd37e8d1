"""The present step in plain words, with Next, Repeat this step and Abort."""

from collections.abc import Callable, Collection, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QProgressBar, QSizePolicy, QWidget

from rigkit.experiments.definition import Step
from rigkit.live.guided.dialogue import Question, Scene
from rigkit.live.labels import Label
from rigkit.live.layouts import column, row, scrolling
from rigkit.live.themes import Tone
from rigkit.live.widgets import button
from rigkit.text import printable

_HINTS: dict[Question | None, str] = {
    None: "",
    "action": "Press Next when it is done.",
    "simulated action": "Press Next, and the simulator does it.",
    "reading": "Type the reading with its unit, then press Next.",
    "failed": "Put that right, then press Next to try this step again.",
    "stopped": "When all is safe, press Next to begin it afresh. The motor may then start.",
    "stored": "Press Next to go on, or repeat the step if you doubt it.",
}
_TONES: dict[Question | None, Tone] = {"failed": "bad", "stopped": "warn", "stored": "good"}
# A prompt of more characters than this is set in smaller type, so that it fits without scrolling.
LONG_PROMPT = 150
BAR_STEPS = 200


class StepPanel(QWidget):
    def __init__(
        self, go_on: Callable[[Scene, str], object], again: Callable[[], object], abort: Callable[[], object]
    ) -> None:
        super().__init__()
        self.scene, self._go_on = Scene(), go_on
        self._lines: list[str] = []
        self.list = QListWidget()
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._count, self.heading = Label(kind="heading"), Label(kind="title", wrap=True)
        self.prompt, self._long_prompt = Label(kind="prompt", wrap=True), Label(wrap=True)
        self.remarks = Label(kind="remark", wrap=True)
        self.hint, self._bar = Label(tone="muted", wrap=True), QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setRange(0, BAR_STEPS)
        self.entry, self.doubts = QLineEdit(), Label(wrap=True)
        self.doubts.hide()
        self.next = button("Next", self._next, "primary", tip="Enter does the same")
        self.again = button("Repeat this step", again)
        self.abort = button("Abort", abort, tip="Stop the rig and end the experiment. The run is kept")
        words = scrolling(
            self._count, self.heading, self.remarks, self.prompt, self._long_prompt, None, (self.list, 100)
        )
        self.setLayout(
            column(
                (words, 1),
                self.doubts,
                self.hint,
                self._bar,
                self.entry,
                self.next,
                row((self.again, 1), self.abort),
            )
        )

    @property
    def text(self) -> str:
        """The prompt that is on the screen."""
        return self.prompt.text() or self._long_prompt.text()

    def show_scene(self, scene: Scene, *, running: bool) -> None:
        before, self.scene = self.scene, scene
        self.next.setEnabled(running and scene.question is not None)
        self.again.setEnabled(running and scene.number > 0)
        self.abort.setEnabled(running)
        if scene is before:
            return
        self._count.say(f"Step {scene.number} of {scene.total}" if scene.number else "")
        self.heading.say(scene.title)
        long, tone = len(scene.prompt) > LONG_PROMPT, _TONES.get(scene.question)
        self.prompt.say("" if long else scene.prompt, tone)
        self._long_prompt.say(scene.prompt.replace("\n  - ", "\n• ") if long else "", tone)
        self.remarks.say("\n\n".join(scene.remarks))
        self.hint.say(_HINTS[scene.question] or (scene.activity and f"{scene.activity}…"), "muted")
        for label in (self.prompt, self._long_prompt, self.remarks):
            label.setVisible(bool(label.text()))
        self._bar.setVisible(scene.fraction is not None)
        self._bar.setValue(round(BAR_STEPS * min(max(scene.fraction or 0.0, 0.0), 1.0)))
        self.entry.setVisible(scene.question == "reading")
        if scene.question == "reading":
            self.entry.setFocus()

    def show_doubts(self, count: int) -> None:
        self.doubts.say(f"▲ {count} warning{'s' * (count > 1)}: see “Numbers so far”.", "warn")
        self.doubts.setVisible(count > 0)

    def show_steps(self, steps: Sequence[Step], done: Collection[str]) -> None:
        now = self.scene.number - 1
        marks = ["✓" if step.name in done else "►" if n == now else "○" for n, step in enumerate(steps)]
        lines = [printable(f"{mark}  {step.title}") for mark, step in zip(marks, steps, strict=True)]
        if lines != self._lines or self.list.currentRow() != now:
            self._lines = lines
            self.list.clear()
            self.list.addItems(lines)
            self.list.setCurrentRow(now)
            self.restyle()
        if item := self.list.currentItem():  # A long prompt may just have taken some of the list's room.
            self.list.scrollToItem(item)

    def restyle(self) -> None:
        """The list sits on the buttons, so that it stays put while prompts come and go."""
        self.list.setMaximumHeight(self.list.count() * max(self.list.sizeHintForRow(0), 0) + 4)

    def _next(self) -> None:
        text = self.entry.text().strip()
        if text or self.scene.question != "reading":
            self.entry.clear()
            self._go_on(self.scene, text)
