"""The scope: connecting to any board, recording it, driving it, and going on after a pulled cable."""

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt

from rigkit.acquisition.reader import Acquisition
from rigkit.errors import LinkError, RigkitError
from rigkit.live.banner import sentence
from rigkit.live.jobs import Jobs, new_thread
from rigkit.live.labels import Label
from rigkit.live.layouts import card, column, panel, row, scrolling
from rigkit.live.notes import NoteBox
from rigkit.live.page import Desk, Page, stopped_text
from rigkit.live.request import Request
from rigkit.live.scope.instrument import Instrument
from rigkit.live.scope.panels.hands import HandPanel
from rigkit.live.scope.panels.outputs import OutputPanel
from rigkit.live.scope.station import Station
from rigkit.live.widgets import button


class ScopePage(Page):
    instrument: Instrument
    """It and the rig's controls exist once the page is `ready`."""

    def __init__(self, desk: Desk, request: Request) -> None:
        super().__init__(desk, request, "Scope")
        self.station = Station(desk, request)
        self.commands = Jobs(new_thread("commands"), self._command_failed)
        self._acquisition: Acquisition | None = None
        self._waiting = Label(kind="prompt", tone="muted")
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout = column(self._waiting)
        self.setLayout(self._layout)
        self._connect(str(request.port))

    @property
    def acquisition(self) -> Acquisition | None:
        return self._acquisition

    def refresh(self) -> None:
        super().refresh()
        self.commands.deliver()
        if acquisition := self._acquisition:
            if acquisition.link.port.self_paced:  # Such a port has no thread to read it.
                with contextlib.suppress(RigkitError):
                    acquisition.wait()
            if acquisition.failure:
                self._lose(acquisition.failure)
            else:
                self.outputs.refresh()
                if not acquisition.halted and self.banner.text == stopped_text(acquisition):
                    self.banner.dismiss()
                if not self.port_jobs.busy:
                    self._show_recording(acquisition.recorder is not None)
        if self.ready:
            self.instrument.refresh()

    def stop(self) -> None:
        if self._acquisition:
            self.outputs.reset()
            super().stop()
            self.banner.say(stopped_text(self._acquisition), "warn")

    def leave(self) -> None:
        self.stop()
        self.commands.thread.shutdown(wait=False, cancel_futures=True)
        super().leave()
        self.desk.port_thread.submit(self.station.close)

    def _connect(self, port: str) -> None:
        self.banner.clear()
        self.failure, self._port = None, port
        self._waiting.say(f"Connecting to {port}…", "muted")
        if self.ready:
            self.banner.say(self._waiting.text())
        self.port_jobs.submit(partial(self.station.connect, port), self._connected, self._offer_again)

    def _connected(self, acquisition: Acquisition) -> None:
        self.banner.clear()
        self._waiting.hide()
        if self.ready:
            self.instrument.hide()
            self.instrument.deleteLater()
        self.notes = NoteBox(self)
        self.record = button("● Record", self._record, "record", latching=True, tip="Store the raw signals")
        self.outputs = OutputPanel(acquisition, self.commands)
        self.hands = HandPanel(acquisition, self.commands, lambda text: self.banner.say(text, "warn"))
        heading = Label("Simulated rig" if acquisition.board.simulated else "Outputs", "heading")
        self._rig = card(heading, scrolling(self.outputs, self.hands, None, margin=2))
        tools = panel(row(self.notes, self.record))
        self.instrument = Instrument(self, acquisition, self.notes, tools, self._rig)
        self._layout.addWidget(self.instrument)
        self._rig.setVisible(bool(self.outputs.sliders or self.hands.buttons))
        self._acquisition, self.ready, self.title = acquisition, True, f"Scope: {acquisition.board.name}"

    def _lose(self, error: Exception) -> None:
        """What was on the screen stays there to be looked at."""
        self._acquisition = None
        self.outputs.reset()
        self._show_recording(False)
        for control in (self.record, self._rig):
            control.setEnabled(False)
        self.port_jobs.submit(self.station.disconnect, lambda _: self._offer_again(error), self._offer_again)

    def _offer_again(self, error: Exception) -> None:
        self.failure, run = error, self.station.cut_short
        self._waiting.say("Not connected", "muted")
        kept = f" What was recorded is kept in {run.name}, and recording will go on there." if run else ""
        verb = "Reconnect" if self.ready else "Try again"
        self.banner.offer_port(sentence(error) + kept, "bad", verb, self._connect, self._port)

    def _command_failed(self, error: Exception) -> None:
        """A lost link has a message of its own."""
        if self._acquisition and not self._acquisition.failure:
            if isinstance(error, LinkError):
                self.stop()
            self.complain(error)

    def _record(self) -> None:
        if self.record.isChecked():
            self.port_jobs.submit(self.station.start_recording)
        else:
            self.port_jobs.submit(self.station.stop_recording, self._recorded)

    def _show_recording(self, recording: bool) -> None:
        self.record.setChecked(recording)
        self.record.setText("■ End recording" if recording else "● Record")

    def _recorded(self, path: Path | None) -> None:
        if path:
            browse = replace(self.request.afresh(), file=path)
            self.banner.say(
                f"The run is saved as {path.resolve()}", "good", "Browse it", partial(self.desk.open, browse)
            )
