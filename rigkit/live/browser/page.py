"""A recording: browse it, drag the analysis window, and see the result change."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt

from rigkit.errors import InputError, MeasurementError, RigkitError
from rigkit.live.banner import sentence
from rigkit.live.browser.choices import AnalysisChoice, TimeQuestion
from rigkit.live.browser.source import Query, Source
from rigkit.live.browser.timeline import Timeline
from rigkit.live.drawing.results import ResultView
from rigkit.live.labels import Label, Line
from rigkit.live.layouts import card, column, row, split
from rigkit.live.page import Desk, Page
from rigkit.live.request import Request
from rigkit.live.widgets import button
from rigkit.results import Result

_SEVERAL = "Several channels could be the signal. Check that the one chosen under Channel is yours."


class FilePage(Page):
    """It is `ready` once the first analysis is on the screen."""

    def __init__(self, desk: Desk, request: Request) -> None:
        super().__init__(desk, request, Path(str(request.file)).name)
        self.source: Source | None = None
        self.shown: Query | None = None
        """The analysis that is on the screen."""
        self._detailed: tuple[float, float] | None = None
        self._waiting = Label("Opening…", "prompt", "muted")
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout = column(self._waiting)
        self.setLayout(self._layout)
        self.sums.submit(partial(Source, request), self._opened, self._failed)

    @property
    def query(self) -> Query:
        return self.choice.query(*self.timeline.part)

    def refresh(self) -> None:
        super().refresh()
        if (source := self.source) is None:
            return
        self.timeline.refresh()
        query, view = self.query, self.timeline.traces.extent
        self._state.say("" if query == self.shown else "Analysing…", "warn")
        self.report.setEnabled(query == self.shown and self.outcome.result is not None)
        if self.sums.busy:
            return
        if query != self.shown:
            self.sums.submit(
                partial(source.analyse, query), partial(self._show, query), partial(self._refuse, query)
            )
        elif source.outlined and view != self._detailed and view[1] - view[0] <= source.longest_detail:
            self._detailed, recording = view, source.recording
            read = partial(source.detailed, recording.start + view[0], recording.start + view[1])
            self.sums.submit(
                read, lambda found: self.timeline.traces.hold(found, recording.gaps, recording.start)
            )

    def _opened(self, source: Source) -> None:
        recording = source.recording
        if not source.timed:
            self._waiting.hide()
            self.question = TimeQuestion(recording, self.request, self.desk.open)
            self._layout.addWidget(card(self.question, margin=20))
            self.failure = InputError(next(c.no_time for c in recording.channels if c.stamps is None))
            self.banner.say(sentence(self.failure), "warn")
            return
        try:
            self.choice = AnalysisChoice(source, self.request, self._chosen)
        except RigkitError as error:
            self._failed(error)
            return
        self._lay_out(source)
        if self.choice.unsure and not source.experiment:
            self.banner.say(_SEVERAL, "warn")
        if recording.experiment and not recording.complete:
            port = source.port.removesuffix("pace=fast").rstrip("?&")
            self.banner.offer_port("This run was cut short.", "warn", "Connect and go on", self._resume, port)

    def _lay_out(self, source: Source) -> None:
        self.timeline = timeline = Timeline(source.recording, source.channels)
        timeline.region.setRegion((self.request.start or 0.0, self.request.stop or timeline.length))
        self.outcome, self._state = ResultView(), Line()
        self.report = button("Save report", self._save_report, "primary")
        self.measure = button("Cursors", self._measure, latching=True, tip="Read Δt and a ratio")
        whole = button("Zoom out", timeline.show_all, tip="The wheel zooms in")
        window = (Label("From"), timeline.start, Label("to"), timeline.stop)
        self._waiting.hide()
        self._layout.addLayout(row(self.choice, *window, whole, self.measure, (self._state, 1), self.report))
        self._layout.addWidget(split((card(timeline, margin=4), 34), (self.outcome, 66), upright=True), 1)
        self.source = source
        timeline.show_channels(self.choice.show_tacho())

    def _failed(self, error: Exception) -> None:
        self.failure = error
        self._waiting.say("The file could not be opened.", "muted")
        self.complain(error)

    def _chosen(self) -> None:
        self.choice.guessed = False
        if self.banner.text == _SEVERAL and self.choice.channel.value != self.timeline.traces.shown[0].name:
            self.banner.dismiss()
        self.timeline.show_channels(self.choice.show_tacho())

    def _measure(self) -> None:
        self.timeline.cursors.place(self.choice.channel.value if self.measure.isChecked() else None)

    def _show(self, query: Query, outcome: Result | str) -> None:
        self.shown, self.ready, self.choice.guessed = query, True, False
        self.outcome.show_content(outcome)

    def _refuse(self, query: Query, error: Exception) -> None:
        if self.choice.guessed and isinstance(error, MeasurementError):
            self.choice.kind.choose("spectrum")
        else:
            self._show(query, sentence(error).removeprefix(f"{self.request.file}: "))

    def _save_report(self) -> None:
        if self.outcome.result:
            self.save_report(self.outcome.result)

    def _resume(self, port: str) -> None:
        self.desk.open(replace(self.request.afresh(), file=self.request.file, port=port))
