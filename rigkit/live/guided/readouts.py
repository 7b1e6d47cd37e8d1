"""An experiment's large readouts and its steady-state lamp."""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from rigkit.experiments.definition import Glance
from rigkit.live.labels import Label, Reading
from rigkit.live.layouts import column, panel, row
from rigkit.results.tables import label, show

_PARTS = re.compile(r"([-−+]?[\d.]+) (± [\d.]+)(.*)")
# Any wider, in pixels, and a name would be far from its number.
WIDEST = 520
# More readouts than this are set in smaller type, to leave room for the live figures.
MOST_LARGE = 3


class Readouts(QWidget):
    """A readout keeps its place while there is nothing to read, so that the page does not jump about."""

    def __init__(self) -> None:
        super().__init__()
        self.values: dict[str, Label] = {}
        self._doubts: dict[str, Label] = {}
        self.lamp = Label(kind="lamp")
        self.lamp.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.lamp.hide()
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(0)
        self._grid.setHorizontalSpacing(6)
        self._grid.setColumnStretch(1, 1)
        self._table = panel(self._grid)
        self._table.setMaximumWidth(WIDEST)
        self.setLayout(column(row(None, (self._table, 100), None), self.lamp))
        self.hide()

    def show_glance(self, glance: Glance) -> None:
        for name in glance.readouts:
            if name not in self.values:
                self._add(name)
        for name, big in self.values.items():
            text = show(glance.readouts[name]) if name in glance.readouts else "–"
            parts = _PARTS.fullmatch(text)
            big.say(parts[1] + parts[3] if parts else text)
            self._doubts[name].say(parts[2] if parts else "", "muted")
        if glance.steady is None:
            self.lamp.say("○ No reading", "muted")
        else:
            self.lamp.say(*(("● Steady", "good") if glance.steady else ("◐ Not steady", "warn")))
            self.lamp.show()
        self.setVisible(bool(self.values) or not self.lamp.isHidden())

    def _add(self, name: str) -> None:
        line = len(self.values)
        self.values[name], self._doubts[name] = Reading("readout"), Label(kind="small")
        self._doubts[name].setMinimumWidth(60)
        for place, part in enumerate(
            (Label(label(name), "heading", wrap=True), self.values[name], self._doubts[name])
        ):
            self._grid.addWidget(part, line, place)
        for big in self.values.values() if line >= MOST_LARGE else ():
            big.setObjectName("title")
            big.style().polish(big)
