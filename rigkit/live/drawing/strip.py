"""One channel against time."""

from typing import Any

import numpy as np
import pyqtgraph as pg

from rigkit.live.drawing.canvas import Trace, new_plot, steadied, style_axes, tag
from rigkit.live.themes import theme
from rigkit.recordings.recording import Channel
from rigkit.results.tables import unit_text

HEADROOM = 0.2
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
        if wanted := steadied(self.view.viewRange()[1], low, high, room=HEADROOM, least=self._least):
            self.view.setYRange(*wanted, padding=0)

    def restyle(self, time_label: str, *, thin: bool) -> None:
        """A `thin` strip has no room for its unit beside the axis, so that follows its name."""
        colour = theme().colour(self.colour)
        style_axes(self.plot, time_label, "" if thin else self.unit)
        bottom = self.plot.getAxis("bottom")
        bottom.setStyle(showValues=bool(time_label))
        bottom.setHeight(round(2.9 * theme().font) if time_label else 2)
        self.trace.setPen(colour)
        if self._tag is not None:
            self._tag.scene().removeItem(self._tag)
        self._tag = tag(f"{self.name} ({self.unit})" if thin and self.unit else self.name)
        self._tag.setParentItem(self.view)
        self._tag.setPos(4, 1)
