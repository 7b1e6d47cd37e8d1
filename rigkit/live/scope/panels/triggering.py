"""The trigger's controls, and its level on the trace."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from rigkit.live.drawing.strip import Strip
from rigkit.live.labels import Label
from rigkit.live.layouts import column
from rigkit.live.scope.screen import Triggering
from rigkit.live.themes import theme
from rigkit.live.widgets import Choice, number_box


class TriggerPanel(QWidget):
    """`suggest` gives a level at which to begin on the channel that is being measured."""

    def __init__(self, changed: Callable[[], object], suggest: Callable[[], float]) -> None:
        super().__init__()
        self._changed, self._suggest = changed, suggest
        self._strip: Strip | None = None
        self.mode = Choice({"Off": None, "Every time": False, "Once": True}, changed)
        self.slope = Choice({"Rising": "rising", "Falling": "falling"}, changed)
        self.level = number_box(0.0, "", -1e12, 1e12, 3, changed)
        self.line = pg.InfiniteLine(angle=0, movable=True)
        self.line.setZValue(40)
        self.line.setCursor(Qt.CursorShape.SizeVerCursor)
        self.line.sigDragged.connect(self._dragged)
        self.line.sigPositionChangeFinished.connect(self._dropped)
        form = QFormLayout()
        for name, control in (("Trigger", self.mode), ("Slope", self.slope), ("Level", self.level)):
            form.addRow(Label(name), control)
        self.setLayout(
            column(form, Label("Drag the dashed line to set the level.", "small", "muted", wrap=True))
        )
        self.restyle()

    def settle_on(self, strip: Strip | None) -> Triggering | None:
        """Put the level on this strip, if the trigger is on, and return the settings."""
        strip = None if self.mode.value is None else strip
        if strip is not self._strip:
            if self._strip:
                self._strip.view.removeItem(self.line)
                self._strip.include = None
            if strip:
                strip.view.addItem(self.line, ignoreBounds=True)
                self._begin_at(self._suggest(), strip)
            self._strip = strip
        if strip is None:
            return None
        strip.include = self.level.value()
        self.line.setValue(self.level.value())
        return Triggering(strip.name, self.level.value(), self.slope.value, self.mode.value)

    def restyle(self) -> None:
        self.line.setPen(pg.mkPen(theme().warn, width=2, style=Qt.PenStyle.DashLine))
        self.line.setHoverPen(pg.mkPen(theme().warn, width=4))

    def _dragged(self) -> None:
        self._show_level(self.line.value())

    def _dropped(self) -> None:
        self._changed()

    def _begin_at(self, level: float, strip: Strip) -> None:
        low, high = strip.view.viewRange()[1]
        step = math.floor(math.log10(high - low)) - 1
        self.level.blockSignals(True)
        self.level.setDecimals(min(max(2 - step, 0), 9))
        self.level.setSingleStep(10.0**step)
        self.level.setSuffix(f" {strip.unit}")
        self._show_level(level)

    def _show_level(self, level: float) -> None:
        self.level.blockSignals(True)
        self.level.setValue(level)
        self.level.blockSignals(False)
