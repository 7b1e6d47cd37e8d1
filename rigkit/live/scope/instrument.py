"""The scope's screen and controls, for one connection to one board."""

import math
import time
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from rigkit.acquisition.reader import Acquisition
from rigkit.live.drawing.cursors import Cursors
from rigkit.live.drawing.envelope import pulse_rate, with_tachos
from rigkit.live.drawing.traces import Traces
from rigkit.live.labels import Label, Line
from rigkit.live.layouts import card, column, row, scrolling, split
from rigkit.live.notes import NoteBox
from rigkit.live.page import Page
from rigkit.live.scope.conditioning import zeros_of
from rigkit.live.scope.panels.channels import ChannelPanel
from rigkit.live.scope.panels.filtering import FilterPanel
from rigkit.live.scope.panels.triggering import TriggerPanel
from rigkit.live.scope.screen import Screen
from rigkit.live.scope.spectrum import SpectrumView
from rigkit.live.scope.sweep import suggested_level
from rigkit.live.widgets import Choice, button

SPANS, FIRST_SPAN = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0), 5.0
READING_SECONDS = 0.5
# A slow shaft needs this long to show two pulses.
TACHO_SECONDS = 3.0


class Instrument(QWidget):
    """`tools` end the row of buttons, and `rig` goes under the settings."""

    def __init__(
        self, page: Page, acquisition: Acquisition, notes: NoteBox, tools: QWidget, rig: QWidget
    ) -> None:
        super().__init__()
        self._page, self._acquisition, self._notes, board = page, acquisition, notes, acquisition.board
        self._all = with_tachos(acquisition.history.window(math.inf))
        self._read_at = 0.0
        self.traces, self.spectrum = Traces(), SpectrumView(page.sums)
        self.cursors, self.state = Cursors(self.traces), Line()
        self.span = Choice({f"{span:g} s": span for span in SPANS})
        self.span.choose(FIRST_SPAN)
        self.display = Screen(self.traces, acquisition, FIRST_SPAN)
        self.span.currentIndexChanged.connect(lambda _: self.display.set_span(self.span.value))
        self.traces.handled.connect(self.display.pause)
        self.source = Choice({name: name for name in board.channel_names}, self._measure)
        self.pause = button("Pause", self._pause, latching=True, tip="Then zoom with the wheel, and drag")
        self.measure = button("Cursors", self._measure_between, latching=True, tip="Read Δt and a ratio")
        self.tare = button("Tare", self._tare, latching=True, tip="Show the present readings as zero")
        self.analyse = button("Spectrum", self._show_spectrum, latching=True)
        self.channels = ChannelPanel(board.channel_names, board.tachos, self._lay_out)
        self.filter = FilterPanel(max((stream.rate for stream in board.streams), default=1.0), self._filter)
        self.trigger = TriggerPanel(self._set_trigger, self._suggest_level)
        self.tabs = QTabWidget()
        for name, part in (("Channels", self.channels), ("Filter", self.filter), ("Trigger", self.trigger)):
            self.tabs.addTab(scrolling(part, None, margin=4), name)
        self._spectrum_card = card(self.spectrum, margin=4)
        plots = split(
            (card((self.traces, 1), self.cursors, margin=4), 3), (self._spectrum_card, 2), upright=True
        )
        buttons = (self.pause, self.measure, self.tare, self.analyse)
        bar = row(*buttons, Label("Show"), self.span, Label("Measure"), self.source, (self.state, 1), tools)
        side = split((card(self.tabs, margin=6), 1), (rig, 1), upright=True)
        self.setLayout(column(bar, (split((plots, 77), (side, 23)), 1)))
        for control in (self.measure, self.analyse, self.trigger, self.filter):
            control.setEnabled(bool(board.streams))
        self.analyse.setChecked(0 < len(board.channel_names) <= 3)
        self._show_spectrum()
        self._lay_out()

    def refresh(self) -> None:
        screen, name = self.display, self.source.value
        screen.advance()
        self.traces.mark(list(self._notes.notes))
        self.pause.setChecked(screen.paused)
        state = (
            "Paused. The board is still being read." if screen.paused else screen.sweep and screen.sweep.state
        )
        self.state.say(state or "", "warn")
        if self.analyse.isChecked():
            start, stop = (self.traces.origin + end for end in self.traces.extent)
            held = self.traces.held.get(name)
            read = partial(held.between, start, stop) if held else partial(screen.read, name, start, stop)
            self.spectrum.follow((name, start, stop, held or self._acquisition.now), read)
        if time.monotonic() - self._read_at >= READING_SECONDS:
            self._read_at = time.monotonic()
            self.show_readings()

    def show_readings(self) -> None:
        acquisition = self._acquisition
        since = acquisition.now - TACHO_SECONDS
        tachos = [
            pulse_rate(name, acquisition.history.edges(name, since)[-9:]) for name in acquisition.board.tachos
        ]
        recent = acquisition.recent(READING_SECONDS, filtered=True)
        self.channels.show_readings([*self.display.conditioning.tared(recent), *tachos])

    def _lay_out(self) -> None:
        self.traces.lay_out(self._all, self.channels.shown)
        self.display.redraw()

    def _pause(self) -> None:
        if self.pause.isChecked():
            self.display.pause()
        else:
            self._drop_cursors()
            self.display.run()

    def _drop_cursors(self) -> None:
        self.measure.setChecked(False)
        self.cursors.place(None)

    def _measure_between(self) -> None:
        if self.measure.isChecked():
            self.channels.boxes[self.source.value].setChecked(True)
            self.display.pause()
        self.cursors.place(self.source.value if self.measure.isChecked() else None)

    def _measure(self) -> None:
        self._measure_between()
        if self.trigger.mode.value is not None and not self.display.paused:
            self._set_trigger()

    def _show_spectrum(self) -> None:
        self._spectrum_card.setVisible(self.analyse.isChecked())

    def _tare(self) -> None:
        zeros = zeros_of(self._acquisition.recent(READING_SECONDS)) if self.tare.isChecked() else {}
        self.display.condition(replace(self.display.conditioning, zeros=zeros))
        self.cursors.read()

    def _filter(self) -> None:
        chosen = self.filter.conditioning

        def installed(too_slow: list[str]) -> None:
            self.filter.explain(too_slow)
            self.display.condition(replace(chosen, zeros=self.display.conditioning.zeros))
            self.tabs.setTabText(1, "Filter ●" if chosen.filtering else "Filter")
            self.cursors.read()

        self._page.sums.submit(partial(chosen.install, self._acquisition.history), installed)

    def _set_trigger(self) -> None:
        self.channels.boxes[self.source.value].setChecked(True)
        triggering = self.trigger.settle_on(self.traces.strips[self.source.value])
        self._drop_cursors()
        self.display.set_trigger(triggering)
        self.tabs.setTabText(2, "Trigger ●" if triggering else "Trigger")

    def _suggest_level(self) -> float:
        since = self._acquisition.now - max(self.span.value, 1.0)
        return suggested_level(self.display.read(self.source.value, since).values)
