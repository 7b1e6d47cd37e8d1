"""pyqtgraph's parts, in the theme's colours and with users' text kept as text.

Connect a graphics item's signals to bound methods only. A lambda would keep its whole page from being freed.
"""

import html
import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
import PySide6.QtWidgets  # noqa: F401  Before pyqtgraph, which would otherwise take any other Qt that is installed.
from PySide6.QtGui import QPainter, QTransform

from rigkit.live.style import font
from rigkit.live.themes import theme
from rigkit.text import printable

GRID_ALPHA = 0.14
# A live scale changes only when the data leave it or fill less than this share, so that it can be read.
LEAST_FILL = 0.4


class Trace(pg.PlotCurveItem):  # type: ignore[misc]
    """A line of sampled data.

    Qt strokes a wide pen many times more slowly than a hairline, so a bold trace is a hairline
    drawn again a pixel to the side and a pixel down.
    """

    def __init__(self) -> None:
        super().__init__(antialias=False, connect="finite")

    def paint(self, painter: QPainter, *rest: Any) -> None:
        placed = painter.transform()
        for step in range(theme().line):
            for across, down in {(step, 0), (0, step)}:
                painter.setTransform(placed * QTransform.fromTranslate(across, down))
                super().paint(painter, *rest)
        painter.setTransform(placed)


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """One level of ticks, each with its number. A logarithmic axis gets plain numbers too."""

    def tickValues(self, low: float, high: float, size: float) -> Any:
        """At least two, since one number gives no scale, and only two where more would overlap."""
        ticks = super().tickValues(low, high, size)[:1]
        if self.logMode or not low < high or (ticks and 2 <= len(ticks[0][1]) <= size / theme().font / 1.4):
            return ticks
        decade = 10.0 ** math.floor(math.log10(high - low))
        for step in (5 * decade, 2 * decade, decade, decade / 2, decade / 5):
            if (first := math.ceil(low / step)) < (last := math.floor(high / step)):
                break
        return [(step, [first * step, last * step])]

    def logTickValues(self, low: float, high: float, size: float, _: object) -> Any:
        low, high = max(min(low, high), -300), min(max(low, high), 300)
        if high - low < 0.6:
            step = self.tickSpacing(10**low, 10**high, size)[0][0]
            plain = [step * n for n in range(math.ceil(10**low / step), math.floor(10**high / step) + 1)]
            return [(None, [math.log10(value) for value in plain if value > 0])]
        steps = (1, 2, 5) if size / (high - low) > 7 * theme().font else (1,)
        decades = range(
            math.floor(low), math.ceil(high) + 1, math.ceil(2 * theme().font * (high - low) / size)
        )
        return [(None, [decade + math.log10(step) for decade in decades for step in steps])]

    def logTickStrings(self, values: Sequence[float], *_: object) -> list[str]:
        return [f"{10**value:.5g}" for value in values]


def steadied(
    shown: Sequence[float], low: float, high: float, *, room: float, least: float = 0.0
) -> tuple[float, float] | None:
    """A new range for data from `low` to `high`, with a share of spare `room`, unless `shown` will do."""
    size = max(high - low, least, 1e-6 * abs(high)) or 1.0
    if shown[0] <= low and high <= shown[1] and size >= LEAST_FILL * (shown[1] - shown[0]):
        return None
    middle, reach = (low + high) / 2, size * (0.5 + room)
    return middle - reach, middle + reach


def markup(text: str, colour: str | None = None, *, bold: bool = False) -> str:
    """Plain text for a label that reads HTML."""
    style = f"color: {colour or theme().ink}; font-size: {theme().font - 1}px"
    weight = "; font-weight: bold" if bold else ""
    return f'<span style="{style}{weight}">{html.escape(printable(text))}</span>'


def new_plot(view: Any = None) -> Any:
    plot = pg.PlotItem(
        viewBox=view, enableMenu=False, axisItems={side: _Axis(side) for side in ("left", "bottom")}
    )
    plot.hideButtons()
    for side in ("left", "bottom"):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=0, maxTextLevel=0)
        axis.setTickDensity(1.3 if side == "left" else 1.1)
        axis.setGrid(round(255 * GRID_ALPHA))
        axis.setZValue(-1000)
    return plot


def style_axes(plot: Any, x_label: str, y_label: str) -> None:
    for side, text in (("bottom", x_label), ("left", y_label)):
        axis = plot.getAxis(side)
        axis.setPen(theme().muted)
        axis.setTextPen(theme().ink)
        axis.setTickFont(font(0.86))
        axis.setLabel(markup(text) if text else None)
    plot.getAxis("left").setWidth(round(4.8 * theme().font))


def tag(text: str, colour: str | None = None, anchor: tuple[float, float] = (0, 0)) -> Any:
    """A few words on a plot, on a ground that keeps them readable over a trace."""
    ground = pg.mkColor(theme().paper)
    ground.setAlpha(215)
    item = pg.TextItem(html=markup(text, colour), anchor=anchor, fill=ground)
    item.textItem.document().setDocumentMargin(2)
    item.setZValue(50)
    return item
