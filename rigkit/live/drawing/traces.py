"""Channels against time, one above another: scrolling, or held still to be zoomed into."""

from collections.abc import Mapping, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from rigkit.live.drawing.canvas import tag
from rigkit.live.drawing.envelope import Points, visible
from rigkit.live.drawing.strip import Strip
from rigkit.live.themes import theme
from rigkit.recordings.recording import Channel, Gap, Note

# A strip is thin if it is lower than this many heights of the font.
THIN = 3.5
MOST_MARKS = 60


class Traces(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """Times on the axis count from `origin`."""

    handled = Signal()
    """The user has zoomed or dragged the time axis."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(260, 130)
        self.ci.setContentsMargins(2, 6, 12, 2)
        self.ci.setSpacing(4)
        self.strips: dict[str, Strip] = {}
        self.held: dict[str, Channel] = {}
        self.origin, self.extent = 0.0, (-1.0, 0.0)
        self._gaps: Sequence[Gap] = ()
        self._shown: list[str] = []
        self._marks: dict[Note, tuple[Any, Any]] = {}
        self._time_label = "Time (s)"
        self.restyle()

    def lay_out(self, channels: Sequence[Channel], shown: Sequence[str]) -> None:
        """Show the strips named. A channel's colour comes from its place among all `channels`."""
        self.mark(())
        for name in self._shown:
            self.ci.removeItem(self.strips[name].plot)
        self._shown = [channel.name for channel in channels if channel.name in shown]
        for colour, channel in enumerate(channels):
            if channel.name in shown:
                if channel.name not in self.strips:
                    self.strips[channel.name] = strip = Strip(channel, colour)
                    strip.view.sigRangeChangedManually.connect(self._moved)
                self.ci.addItem(self.strips[channel.name].plot, self._shown.index(channel.name), 0)
        self.restyle()
        self.set_extent(*self.extent)

    @property
    def shown(self) -> list[Strip]:
        return [self.strips[name] for name in self._shown]

    def set_time_label(self, text: str) -> None:
        if text != self._time_label:
            self._time_label = text
            self.restyle()

    def set_extent(self, start: float, stop: float) -> None:
        self.extent = (start, stop)
        for strip in self.shown:
            strip.view.setXRange(start, stop, padding=0)
        self._draw_held()

    def fit(self, start: float, stop: float) -> None:
        for strip in self.strips.values():
            strip.fitting = True
        self.set_extent(start, stop)

    def scroll_to(self, points: Mapping[str, Points], origin: float) -> None:
        self.held, self.origin = {}, origin
        for strip in self.shown:
            x, y = points[strip.name]
            strip.draw(x - origin, y)

    def hold(self, channels: Sequence[Channel], gaps: Sequence[Gap], origin: float) -> None:
        self.held, self._gaps, self.origin = {channel.name: channel for channel in channels}, gaps, origin
        self._draw_held()

    def mark(self, notes: Sequence[Note]) -> None:
        """Draw these notes, and no others, on the top strip."""
        start, stop = (self.origin + end for end in self.extent)
        wanted = [note for note in notes if start <= note.time <= stop][:MOST_MARKS] if self._shown else []
        for note in self._marks.keys() - set(wanted):
            for item in self._marks.pop(note):
                self.shown[0].view.removeItem(item)
        for note in wanted:
            view = self.shown[0].view
            if note not in self._marks:
                pen = pg.mkPen(theme().muted, style=Qt.PenStyle.DashLine)
                self._marks[note] = (pg.InfiniteLine(pen=pen), tag(note.text[:40], anchor=(0, 1)))
                for item in self._marks[note]:
                    view.addItem(item, ignoreBounds=True)
            for item in self._marks[note]:
                item.setPos(pg.Point(note.time - self.origin, view.viewRange()[1][0]))

    def restyle(self) -> None:
        self.setBackground(theme().paper)
        self.mark(())
        self._thin = self._share_height() < THIN * theme().font
        for strip in self.shown:
            strip.restyle(self._time_label if strip is self.shown[-1] else "", thin=self._thin)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if "_thin" in self.__dict__ and self._thin != (self._share_height() < THIN * theme().font):
            self.restyle()

    def _share_height(self) -> float:
        """Make the plots equal, although the last also carries the time axis, and return their height."""
        axis = round(2.9 * theme().font)
        each = max((self.height() - 8 - axis) / max(len(self._shown), 1) - 4, 1)
        for strip in self.shown:
            strip.plot.setMinimumHeight(1)
            strip.plot.setPreferredHeight(each + (axis if strip is self.shown[-1] else 0))
        return float(each)

    def _moved(self, axes: Sequence[object]) -> None:
        strip = next(strip for strip in self.strips.values() if strip.view is self.sender())
        if axes[1]:
            strip.fitting = False
        else:
            self.set_extent(*strip.view.viewRange()[0])
            self.handled.emit()

    def _draw_held(self) -> None:
        start, stop = (self.origin + end for end in self.extent)
        for strip in self.shown if self.held else ():
            x, y = visible(self.held[strip.name], self._gaps, start, stop)
            strip.draw(x - self.origin, y)
