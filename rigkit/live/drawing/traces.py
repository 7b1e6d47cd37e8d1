"""Channels against time, one above another: scrolling, or held still to be zoomed into."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from rigkit.live.drawing.canvas import Trace, new_plot, style_axes, tag
from rigkit.live.drawing.envelope import Points, visible
from rigkit.live.themes import theme
from rigkit.recordings.recording import Channel, Gap, Note
from rigkit.results.tables import unit_text

# The scale changes only when a trace leaves it or fills less than this share, so that it can be read.
LEAST_FILL, HEADROOM = 0.4, 0.2
MOST_MARKS = 60
NARROWEST_SECONDS = 1e-5


class _View(pg.ViewBox):  # type: ignore[misc]
    """The wheel and a drag work on time, unless they are over the upright axis."""

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        super().wheelEvent(event, axis or 0)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        self.setMouseEnabled(x=not axis, y=bool(axis))
        super().mouseDragEvent(event, axis or 0)
        self.setMouseEnabled(x=True, y=True)


class Strip:
    """One channel's plot."""

    def __init__(self, channel: Channel, colour: int) -> None:
        self.name, self.unit, self.colour = channel.name, unit_text(channel.unit), colour
        self.view = _View(enableMenu=False)
        self.view.disableAutoRange()
        self.view.setLimits(minXRange=NARROWEST_SECONDS)
        self.plot, self.trace = new_plot(self.view), Trace()
        self.view.addItem(self.trace, ignoreBounds=True)
        self.fitting = True
        self.include: float | None = None
        """A level that must stay in sight."""
        self._least = 4 * abs(channel.scale) if channel.limits else 0.0
        self._tag: Any = None

    def draw(self, x: Any, y: Any) -> None:
        self.trace.setData(x, y, connect="finite")
        finite = y[np.isfinite(y)]
        if not (self.fitting and len(finite)):
            return
        low, high = float(finite.min()), float(finite.max())
        if self.include is not None:
            low, high = min(low, self.include), max(high, self.include)
        size = max(high - low, self._least, 1e-6 * abs(high)) or 1.0
        bottom, top = self.view.viewRange()[1]
        if low < bottom or high > top or size < LEAST_FILL * (top - bottom):
            middle, reach = (low + high) / 2, size * (0.5 + HEADROOM)
            self.view.setYRange(middle - reach, middle + reach, padding=0)

    def restyle(self, time_label: str) -> None:
        colour = theme().colour(self.colour)
        style_axes(self.plot, time_label, self.unit)
        bottom = self.plot.getAxis("bottom")
        bottom.setStyle(showValues=bool(time_label))
        bottom.setHeight(round(2.9 * theme().font) if time_label else 2)
        self.trace.setPen(colour)
        if self._tag is not None:
            self._tag.scene().removeItem(self._tag)
        self._tag = tag(self.name)
        self._tag.setParentItem(self.view)
        self._tag.setPos(4, 1)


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
                    strip.view.sigRangeChangedManually.connect(lambda axes, s=strip: self._moved(s, axes))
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
        for strip in self.shown:
            strip.restyle(self._time_label if strip is self.shown[-1] else "")
        self._share_height()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if "_shown" in self.__dict__:
            self._share_height()

    def _share_height(self) -> None:
        """Equal plots, although the last also carries the time axis."""
        axis = round(2.9 * theme().font)
        each = max((self.height() - 8 - axis) / max(len(self._shown), 1) - 4, 1)
        for strip in self.shown:
            strip.plot.setMinimumHeight(1)
            strip.plot.setPreferredHeight(each + (axis if strip is self.shown[-1] else 0))

    def _moved(self, strip: Strip, axes: Sequence[object]) -> None:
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
