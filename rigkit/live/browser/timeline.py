"""A recording's traces, with the analysis window that is dragged over them."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from rigkit.live.drawing.cursors import Cursors
from rigkit.live.drawing.traces import Traces
from rigkit.live.layouts import column
from rigkit.live.themes import theme
from rigkit.live.widgets import number_box
from rigkit.recordings.recording import Channel, Note, Recording

# The axis reaches this share beyond each end, so that the window's edges can be taken hold of.
MARGIN = 0.012
SHADE = 30


class Timeline(QWidget):
    """Times count from the first sample. `start` and `stop` show the window, and set it."""

    def __init__(self, recording: Recording, channels: Sequence[Channel]) -> None:
        super().__init__()
        self._channels = channels
        self.length = max(recording.stop - recording.start, 1e-6)
        self._notes = [*recording.notes, *(Note(c.start, c.name) for c in recording.captures)]
        self.traces = Traces()
        self.cursors = Cursors(self.traces)
        self.traces.hold(channels, recording.gaps, recording.start)
        decimals = 3 if self.length > 1 else 6
        self.start = number_box(0.0, "s", 0.0, self.length, decimals, self._typed)
        self.stop = number_box(self.length, "s", 0.0, self.length, decimals, self._typed)
        self.region: Any = pg.LinearRegionItem((0.0, self.length), bounds=(0.0, self.length), movable=True)
        self.region.sigRegionChanged.connect(self._dragged)
        for edge in self.region.lines:
            edge.setCursor(Qt.CursorShape.SizeHorCursor)
        self._holder: Any = None
        self.setLayout(column((self.traces, 1), self.cursors))
        self.restyle()
        self.show_all()

    @property
    def part(self) -> tuple[float | None, float | None]:
        """The window, with None for an end that is the recording's own."""
        start, stop = self.start.value(), self.stop.value()
        return start or None, stop if stop < self.stop.maximum() else None

    def show_channels(self, names: Sequence[str]) -> None:
        """The window lies on the first."""
        self.traces.lay_out(self._channels, names)
        if self._holder is not None:
            self._holder.removeItem(self.region)
        self._holder = self.traces.strips[names[0]].view
        self._holder.addItem(self.region, ignoreBounds=True)
        if self.cursors.lines:
            self.cursors.place(names[0])

    def show_all(self) -> None:
        self.traces.fit(-MARGIN * self.length, (1 + MARGIN) * self.length)

    def restyle(self) -> None:
        shade = pg.mkColor(theme().accent)
        shade.setAlpha(SHADE)
        self.region.setBrush(shade)
        self.region.setHoverBrush(shade)
        for edge in self.region.lines:
            edge.setPen(pg.mkPen(theme().accent, width=3))
            edge.setHoverPen(pg.mkPen(theme().ink, width=5))

    def refresh(self) -> None:
        self.traces.mark(self._notes)
        # A window that fills the view cannot be seen to move, so a drag then pans.
        (start, stop), (left, right) = self.region.getRegion(), self.traces.extent
        self.region.movable = start > max(left, 0.0) or stop < min(right, self.length)

    def _typed(self) -> None:
        self.region.setRegion((self.start.value(), self.stop.value()))

    def _dragged(self) -> None:
        for box, end in zip((self.start, self.stop), self.region.getRegion(), strict=True):
            box.blockSignals(True)
            box.setValue(end)
            box.blockSignals(False)
