"""The operator at the window: the experiment's thread asks, and the window's thread answers."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from rigkit.acquisition.reader import Acquisition
from rigkit.errors import MeasurementError
from rigkit.experiments.operator import AbortedError, Action, Operator, RepeatStep
from rigkit.figures import Figure
from rigkit.results import Result

Question: TypeAlias = Literal["action", "simulated action", "reading", "failed", "stopped", "stored"]
# While a question waits, a pulled cable is noticed this soon.
WAKE_SECONDS = 0.1
MOST_REMARKS = 4


@dataclass(frozen=True, eq=False)
class Scene:
    """All that the student should see. It is replaced whole, so the window never reads half of a change."""

    number: int = 0
    total: int = 0
    title: str = ""
    prompt: str = ""
    question: Question | None = None
    activity: str = ""
    fraction: float | None = None
    remarks: tuple[str, ...] = ()
    figures: Sequence[Figure] = ()
    so_far: Result | None = None


class _StoppedError(MeasurementError):
    """Stop fails the present step. The session then knows that the motor is off, and offers a retry."""


class Dialogue(Operator):
    """With `yes` it answers every prompt itself, but never goes on after a Stop."""

    def __init__(self, *, yes: bool = False) -> None:
        self.scene = Scene()
        self._yes = yes
        self._acquisition: Acquisition | None = None
        self._changed = threading.Condition()
        self._answer: str | None = None
        self._last_words: tuple[str, ...] = ()
        self._aborted = self._again = self._stopped = self._may_go_on = False

    def attach(self, acquisition: Acquisition) -> None:
        with self._changed:
            self._acquisition = acquisition
            self._halt(self._stopped)

    # What the student does, in the window's thread.

    def answer(self, seen: Scene, text: str = "") -> None:
        """Next. It counts only for the question that was on the screen."""
        with self._changed:
            if seen is self.scene and seen.question:
                self._answer, self._may_go_on = text, seen.question in ("failed", "stopped")
                self._changed.notify()

    def again(self) -> None:
        with self._changed:
            self._again = self._may_go_on = True
            self._changed.notify()

    def stop(self) -> None:
        with self._changed:
            self._answer, self._again, self._may_go_on = None, False, False
            self._halt(True)
            self._changed.notify()

    def abort(self) -> None:
        self._aborted = True
        self.stop()

    # What the experiment does, in its own thread.

    def begin(self, number: int, total: int, title: str) -> None:
        self._again, self._last_words = False, ()
        self._heed(in_step=False)
        self.scene = Scene(number, total, title, so_far=self.scene.so_far)

    def confirm(self, action: Action) -> None:
        self._heed()
        self.scene = replace(self.scene, prompt=action.prompt, figures=action.figures)
        if not self._yes:
            by_itself = action.commands and self._acquisition and self._acquisition.board.simulated
            self._ask("simulated action" if by_itself else "action", action.prompt)

    def announce(self, text: str) -> None:
        remarks = (*(remark for remark in self.scene.remarks if remark != text), text)
        self._last_words += (text,)
        self.scene = replace(self.scene, remarks=remarks[-MOST_REMARKS:])

    def progress(self, text: str, fraction: float | None) -> None:
        self._heed()
        self.scene, self._last_words = replace(self.scene, activity=text, fraction=fraction), ()

    def enter(self, question: str) -> str:
        return self._ask("reading", question)

    def retry(self, error: MeasurementError, attempts: int) -> bool:
        self.scene = replace(self.scene, remarks=(), figures=())
        if not isinstance(error, _StoppedError):
            if self._yes and not self._stopped:
                return super().retry(error, attempts)
            self._ask("failed", str(error), in_step=False)
        with self._changed:
            while self._stopped and not self._may_go_on:
                self._ask("stopped", "The rig was stopped before this step was done.", in_step=False)
            self._halt(False)
        return True

    def repeat(self, so_far: Callable[[], Result | None]) -> bool:
        # What was announced before the measuring, such as a cue to pluck, is over now.
        self.scene = replace(self.scene, prompt="", remarks=self._last_words[-MOST_REMARKS:], fraction=None)
        self.scene = replace(self.scene, activity="Working out the result so far")
        self.scene = replace(self.scene, so_far=so_far() or self.scene.so_far, figures=())
        if self._stopped or not self._yes:
            self._ask("stored", "This step is done and stored.", in_step=False)
        return False

    def _ask(self, question: Question, prompt: str, *, in_step: bool = True) -> str:
        with self._changed:
            self._answer = None
            self.scene = replace(self.scene, question=question, prompt=prompt, activity="", fraction=None)
            try:
                while self._heed(in_step=in_step) or self._answer is None:
                    self._changed.wait(WAKE_SECONDS)
                return self._answer
            finally:
                remarks = () if question == "reading" else self.scene.remarks
                self.scene = replace(self.scene, question=None, prompt="", remarks=remarks)

    def _heed(self, *, in_step: bool = True) -> Literal[False]:
        """Raise whatever should end the waiting."""
        if self._aborted:
            raise AbortedError("the experiment was aborted.")
        if self._acquisition and self._acquisition.failure:
            raise self._acquisition.failure
        if self._stopped and in_step:
            raise _StoppedError("Stop was pressed.")
        if self._again:
            raise RepeatStep
        return False

    def _halt(self, halted: bool) -> None:
        self._stopped = halted
        if self._acquisition:
            self._acquisition.halted = halted
