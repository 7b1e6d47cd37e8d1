"""What to analyse a recording as, and what to ask when it has no time base."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QWidget

from rigkit.errors import InputError
from rigkit.experiments.catalogue import SIGNAL_ANALYSES
from rigkit.live.browser.source import Query, Source
from rigkit.live.labels import Label
from rigkit.live.layouts import column, row
from rigkit.live.request import Request
from rigkit.live.widgets import Choice, button, number_box
from rigkit.recordings import Channel, Recording, main_channel


class AnalysisChoice(QWidget):
    def __init__(self, source: Source, request: Request, changed: Callable[[], object]) -> None:
        super().__init__()
        recording = source.recording
        kinds = dict.fromkeys(filter(None, (source.experiment, *SIGNAL_ANALYSES, request.kind)))
        self.kind = Choice({kind.replace("-", " ").capitalize(): kind for kind in kinds})
        self.channel = Choice({channel.name: channel.name for channel in recording.channels})
        names = [*recording.edges, *(channel.name for channel in recording.channels)]
        self.tacho, self._tacho_label = Choice({name: name for name in names}), Label("Tacho")
        turning = request.tacho or any(len(edges) for edges in recording.edges.values())
        self.kind.choose(request.kind or source.experiment or ("rotor" if turning else "decay"))
        self.guessed = not (request.kind or source.experiment)
        """Whether the kind is only a first try, to be given up for the spectrum if it does not fit."""
        self.unsure = False
        """Whether the channel is only a guess among several."""
        if request.channel:
            self.channel.choose(recording[request.channel].name)
        else:
            self.channel.choose(self._likeliest(recording).name)
        if request.tacho:
            self.tacho.choose(request.tacho if request.tacho in names else recording[request.tacho].name)
        elif not recording.edges:
            self.tacho.choose(names[-1])
        for choice in (self.kind, self.channel, self.tacho):
            choice.currentIndexChanged.connect(lambda _: changed())
        self.setLayout(
            row(Label("Analyse as"), self.kind, Label("Channel"), self.channel, self._tacho_label, self.tacho)
        )

    def _likeliest(self, recording: Recording) -> Channel:
        try:
            return main_channel(recording)
        except InputError:
            self.unsure = True
        alike = [c for c in recording.channels if c.unit == recording.channels[0].unit and len(c.values)]
        return max(alike, key=lambda c: float(np.nanstd(c.values)), default=recording.channels[0])

    def query(self, start: float | None, stop: float | None) -> Query:
        """An experiment's rig file names its own channels."""
        kind = self.kind.value
        channel = self.channel.value if kind in SIGNAL_ANALYSES else None
        return Query(kind, channel, self.tacho.value if kind == "rotor" else None, start, stop)

    def show_tacho(self) -> list[str]:
        """Offer the tacho only where it is used. Returns the channels to draw."""
        rotor = self.kind.value == "rotor"
        self.tacho.setVisible(rotor)
        self._tacho_label.setVisible(rotor)
        return [self.channel.value, *([self.tacho.value] if rotor else [])]


class TimeQuestion(QWidget):
    def __init__(self, recording: Recording, request: Request, reopen: Callable[[Request], object]) -> None:
        super().__init__()
        self.rate = number_box(100.0, "Hz", 0.001, 1e9, 3)
        self.time = Choice({channel.name: channel.name for channel in recording.channels})
        self.unit = Choice({"seconds": "s", "milliseconds": "ms", "microseconds": "us"})
        untimed = replace(request, time=None, time_unit=None, rate=None)
        self.by_rate = button("Use this rate", lambda: reopen(replace(untimed, rate=self.rate.value())))
        self.by_column = button(
            "Use this column",
            lambda: reopen(replace(untimed, time=self.time.value, time_unit=self.unit.value)),
        )
        question = Label(
            "When was each sample taken? The file does not make that clear.", "prompt", wrap=True
        )
        by_column = row(Label("The time is in"), self.time, Label("in"), self.unit, self.by_column, None)
        by_rate = row(Label("Or the samples are evenly spaced at"), self.rate, self.by_rate, None)
        self.setLayout(column(question, by_column, by_rate, None))
