"""Which channels are shown, and what each reads now."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from rigkit.live.labels import Label, Reading
from rigkit.live.layouts import column
from rigkit.live.widgets import tick_box
from rigkit.recordings.recording import Channel
from rigkit.results.tables import unit_text

# More strips than this are too thin to read, so the rest wait to be ticked.
SHOWN_AT_FIRST = 8


class ChannelPanel(QWidget):
    """A tacho is ticked by its first pulses, since until then it has nothing to show."""

    def __init__(self, channels: Sequence[str], tachos: Sequence[str], changed: Callable[[], object]) -> None:
        super().__init__()
        self._idle = set(tachos)
        first = channels[:SHOWN_AT_FIRST] or tachos
        self.boxes = {name: tick_box(name, changed, ticked=name in first) for name in [*channels, *tachos]}
        self.values = {name: Reading() for name in self.boxes}
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        for line, name in enumerate(self.boxes):
            self.boxes[name].setMinimumWidth(1)
            grid.addWidget(self.boxes[name], line, 0)
            grid.addWidget(self.values[name], line, 1)
        grid.setColumnStretch(0, 6)
        grid.setColumnStretch(1, 5)
        self.setLayout(
            column(grid, Label("Each reading is a mean of half a second.", "small", "muted", wrap=True))
        )

    @property
    def shown(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def show_readings(self, channels: Sequence[Channel]) -> None:
        for channel in channels:
            values = channel.values[np.isfinite(channel.values)]
            self.values[channel.name].say(
                f"{values.mean():.4g} {unit_text(channel.unit)}" if len(values) else "–"
            )
            if channel.name in self._idle and len(values):
                self._idle.remove(channel.name)
                self.boxes[channel.name].setChecked(True)
