"""The spectrum of what is on the screen, with its peak marked."""

import time
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from rigkit.analysis.spectrum import analyse_spectrum
from rigkit.figures import Plot
from rigkit.live.banner import sentence
from rigkit.live.drawing.plots import PlotView
from rigkit.live.jobs import Jobs
from rigkit.live.layouts import column
from rigkit.recordings.recording import Channel
from rigkit.results import Result
from rigkit.results.tables import unit_text

INTERVAL = 0.4
# The latest so many samples are used, which keeps the sum short enough to be done in every interval.
MOST_SAMPLES = 1 << 15


class SpectrumView(QWidget):
    def __init__(self, sums: Jobs) -> None:
        super().__init__()
        self._sums, self._asked = sums, 0.0
        self._subject: object = None
        self.plot = PlotView(live=True)
        self.plot.show_figure(Plot("Spectrum: waiting for samples", "Frequency (Hz)", "", ()))
        self.result: Result | None = None
        self.setLayout(column(self.plot))

    def follow(self, subject: object, read: Callable[[], Channel]) -> None:
        """Draw the spectrum again if it is due, and `subject` says that the samples have changed."""
        if self._sums.busy or subject == self._subject or time.monotonic() - self._asked < INTERVAL:
            return
        self._subject, self._asked = subject, time.monotonic()
        self._sums.submit(lambda: _analysed(read()), self._show, self._refuse)

    def _show(self, outcome: tuple[Channel, Result]) -> None:
        channel, self.result = outcome
        words = "no peak stands out of the noise"
        if "peak_frequency" in self.result.results:
            size = f"{self.result['peak_amplitude'].value:.3g} {unit_text(channel.unit)}".strip()
            words = f"peak at {self.result['peak_frequency'].value:.4g} Hz, {size}"
        title = f"Spectrum of {channel.name} over {channel.time[-1] - channel.time[0]:.2g} s: {words}"
        figure = self.result.figures[0]
        assert isinstance(figure, Plot)
        self.plot.show_figure(replace(figure, title=title, y_label=unit_text(channel.unit)))

    def _refuse(self, error: Exception) -> None:
        self.result = None
        self.plot.show_figure(Plot(f"No spectrum. {sentence(error)}", "Frequency (Hz)", "", ()))


def _analysed(whole: Channel) -> tuple[Channel, Result]:
    c = replace(whole, values=whole.values[-MOST_SAMPLES:], stamps=whole.time[-MOST_SAMPLES:])
    return c, analyse_spectrum(c.time, c.values, name=c.name, unit=c.unit)
