"""Two cursors on a held trace, which read the time between them, its frequency and the amplitude ratio."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg

from rigkit.live.drawing.traces import Traces
from rigkit.live.labels import Line
from rigkit.live.themes import theme

# A cursor that is let go this near a peak, as a share of the time shown, settles on it.
SNAP = 0.008


class Cursors(Line):
    """The line of text that the cursors write. Amplitudes count from zero, so tare first."""

    def __init__(self, traces: Traces) -> None:
        super().__init__()
        self._traces, self._name = traces, ""
        self.lines: list[Any] = []
        self.hide()

    def place(self, name: str | None) -> None:
        """Put the cursors on a channel, or with None take them off."""
        start, stop = self._traces.extent
        places = [line.value() for line in self.lines] or [start + (stop - start) * k for k in (0.35, 0.65)]
        for line in self.lines:
            self._traces.strips[self._name].view.removeItem(line)
        self.lines, self._name = [], name or ""
        self.setVisible(name is not None)
        if name is None:
            return
        for letter, place in zip("AB", places, strict=True):
            words = {"position": 0.88, "color": theme().paper, "fill": theme().ink}
            pen, hover = pg.mkPen(theme().ink, width=2), pg.mkPen(theme().accent, width=4)
            line = pg.InfiniteLine(
                place, pen=pen, hoverPen=hover, movable=True, label=letter, labelOpts=words
            )
            line.setZValue(60)
            line.sigPositionChanged.connect(self.read)
            line.sigPositionChangeFinished.connect(self._snap)
            self._traces.strips[name].view.addItem(line, ignoreBounds=True)
            self.lines.append(line)
        self.read()

    def restyle(self) -> None:
        self.place(self._name or None)

    def read(self) -> None:
        channel = self._traces.held.get(self._name)
        if channel is None or len(self.lines) < 2:
            return
        first, second = (line.value() + self._traces.origin for line in self.lines)
        apart, unit = abs(second - first), self._traces.strips[self._name].unit
        parts = [f"Δt = {apart:.5g} s", f"1/Δt = {1 / apart:.5g} Hz" if apart else ""]
        if len(channel.values):
            a, b = np.interp([first, second], channel.time, channel.values, math.nan, math.nan).tolist()
            parts += [f"{n} = {v:.4g} {unit}" for n, v in (("A", a), ("B", b)) if math.isfinite(v)]
            if b and math.isfinite(a / b):
                parts += [f"A/B = {a / b:.4g}", f"ln(A/B) = {math.log(a / b):.4g}" if a / b > 0 else ""]
        self.say("     ".join(filter(None, parts)))

    def _snap(self, line: Any) -> None:
        if (channel := self._traces.held.get(self._name)) is None:
            return
        at, (start, stop) = line.value() + self._traces.origin, self._traces.extent
        near = channel.between(at - SNAP * (stop - start), at + SNAP * (stop - start))
        if len(near.values) > 2 and 0 < (top := int(np.argmax(near.values))) < len(near.values) - 1:
            line.setValue(float(near.time[top]) - self._traces.origin)
