"""Any experiment, step by step: what to do, the rig as it is now, and the result as it grows."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QStackedLayout

from rigkit.acquisition.reader import Acquisition
from rigkit.errors import LinkError
from rigkit.experiments.operator import AbortedError
from rigkit.experiments.session import Session
from rigkit.live.banner import sentence
from rigkit.live.drawing.gallery import Gallery
from rigkit.live.drawing.results import Numbers, ResultView
from rigkit.live.guided.dialogue import Scene
from rigkit.live.guided.monitor import Monitor
from rigkit.live.guided.sitting import Sitting
from rigkit.live.guided.steps import StepPanel
from rigkit.live.labels import Line
from rigkit.live.layouts import card, column, panel, row, split
from rigkit.live.notes import NoteBox
from rigkit.live.page import Desk, Page, stopped_text
from rigkit.live.request import Request
from rigkit.live.themes import Tone
from rigkit.live.widgets import button
from rigkit.results import Result

# It is in the nature of a run that is under way to lack its later steps.
_EXPECTED_SO_FAR = ("runs_missing", "incomplete")


class GuidedPage(Page):
    def __init__(self, desk: Desk, request: Request) -> None:
        super().__init__(desk, request, (request.experiment or "").replace("-", " ").capitalize())
        self.path, self.running = request.file, False
        self.session: Session | None = None
        self._so_far: Result | None = None
        self._drawn: tuple[object, object] = ((), None)
        self.steps = StepPanel(self._go_on, self._again, self._abort)
        self.monitor, self.notes, self.numbers = Monitor(), NoteBox(self), Numbers()
        self.gallery = Gallery(("Numbers so far", self.numbers))
        self._figures = card(self.gallery, margin=6)
        self._figures.hide()
        self._views = split((card(self.monitor), 43), (self._figures, 57))
        at_work = split((card((self.steps, 1), self.notes), 27), (self._views, 73))
        self.outcome, self._kept = ResultView(), Line(tone="muted")
        self.report = button("Save report", self._save_report, "primary")
        browse = button("Browse the run", self._browse, tip="See all that was recorded")
        self._pages = QStackedLayout(self)
        self._pages.addWidget(at_work)
        self._pages.addWidget(panel(column((self.outcome, 1), row((self._kept, 1), browse, self.report))))
        self._connect(str(request.port))

    @property
    def acquisition(self) -> Acquisition | None:
        session = self.sitting.session
        return session.acquisition if session and self.running and not session.finished else None

    def refresh(self) -> None:
        if self.running:
            self._follow()
        self.monitor.refresh(list(self.notes.notes))
        super().refresh()

    def stop(self) -> None:
        self.sitting.dialogue.stop()
        super().stop()
        if self.running:
            self.banner.say(stopped_text(self.acquisition), "warn")

    def leave(self) -> None:
        self.sitting.unwatched = True
        self._abort()
        self.monitor.glances.thread.shutdown(wait=False, cancel_futures=True)
        super().leave()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # A key that is held down would run through prompts that nobody has read.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat():
            self.steps.next.click()

    def _connect(self, port: str) -> None:
        self.banner.clear()
        self.sitting = Sitting(self.desk, self.request, port, self.path)
        self.failure, self.running = None, True
        self.sitting.dialogue.scene = Scene(
            title="Connecting", activity=f"Opening {port}", so_far=self._so_far
        )
        self._follow()
        self.port_jobs.submit(self.sitting.perform, self._finished, self._interrupted)

    def _follow(self) -> None:
        if (session := self.sitting.session) and session is not self.session:
            self.session, self.path, self.ready = session, session.path, True
            self.title = ": ".join(filter(None, (session.setup.experiment.title, session.setup.rig.name)))
            self.monitor.watch(session)
            if session.setup.experiment.glance is None:  # Traces alone are better wide than tall.
                self._views.setOrientation(Qt.Orientation.Vertical)
        self._show(self.sitting.dialogue.scene)

    def _show(self, scene: Scene) -> None:
        self.steps.show_scene(scene, running=self.running)
        if self.session:
            self.steps.show_steps(self.session.steps, self.session.done)
        if scene.figures is self._drawn[0] and scene.so_far is self._drawn[1]:
            return
        self._drawn, self._so_far, found = (scene.figures, scene.so_far), scene.so_far, scene.so_far
        if found:
            doubts = [caveat for caveat in found.warnings if caveat.code not in _EXPECTED_SO_FAR]
            self.numbers.show_content(replace(found, warnings=doubts))
            self.steps.show_doubts(len(doubts))
        # While there is a drawing to work from, nothing else may be mistaken for it.
        figures = scene.figures or (found.figures if found else ())
        self.gallery.show_figures(figures, with_extra=found is not None)
        if scene.figures:
            self.gallery.turn_to_first()
        if (figures or found) and self._figures.isHidden():
            self._figures.show()
            self._views.setSizes(
                [4300, 5700] if self._views.orientation() == Qt.Orientation.Horizontal else [3600, 6400]
            )

    def _go_on(self, seen: Scene, text: str) -> None:
        self.banner.dismiss()
        self.sitting.dialogue.answer(seen, text)
        self.setFocus()

    def _again(self) -> None:
        self.banner.dismiss()
        self.sitting.dialogue.again()

    def _abort(self) -> None:
        self.sitting.dialogue.abort()
        super().stop()

    def _end(self) -> None:
        self._follow()
        self.running = False
        self.monitor.watch(None)

    def _finished(self, outcome: Result | str) -> None:
        self._end()
        self.banner.clear()
        if remarks := self.steps.scene.remarks:
            self.banner.say(remarks[-1])
        self.outcome.show_content(outcome)
        self.report.setEnabled(isinstance(outcome, Result))
        self._kept.say(f"The run is kept in {self.path}", "muted")
        self._pages.setCurrentIndex(1)

    def _interrupted(self, error: Exception) -> None:
        aborted, session = isinstance(error, AbortedError), self.sitting.session
        self.failure = None if aborted else error
        if session and session.finished and not isinstance(error, LinkError):
            self._finished(sentence(error))
            return
        self._end()
        words = "The rig is not connected. Use the strip above to go on."
        self._show(
            replace(self.steps.scene, prompt=words, question=None, activity="", fraction=None, remarks=())
        )
        kept = f" The finished steps are kept in {self.path.name}." if self.ready and self.path else ""
        verb = "Go on" if aborted else "Reconnect and go on" if self.ready else "Try again"
        tone: Tone = "warn" if aborted else "bad"
        self.banner.offer_port(sentence(error) + kept, tone, verb, self._connect, self.sitting.port)

    def _save_report(self) -> None:
        if self.outcome.result:
            self.save_report(self.outcome.result)

    def _browse(self) -> None:
        self.desk.open(replace(self.request.afresh(), file=self.path))
