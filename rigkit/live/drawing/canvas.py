"""pyqtgraph's parts, in the theme's colours and with users' text kept as text."""

import html
from typing import Any

import pyqtgraph as pg
import PySide6.QtWidgets  # noqa: F401  Before pyqtgraph, which would otherwise take any other Qt that is installed.
from PySide6.QtGui import QPainter, QTransform

from rigkit.live.style import font
from rigkit.live.themes import theme
from rigkit.text import printable

GRID_ALPHA = 0.14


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


def markup(text: str, colour: str | None = None, *, bold: bool = False) -> str:
    """Plain text for a label that reads HTML."""
    style = f"color: {colour or theme().ink}; font-size: {theme().font - 1}px"
    weight = "; font-weight: bold" if bold else ""
    return f'<span style="{style}{weight}">{html.escape(printable(text))}</span>'


def new_plot(view: Any = None) -> Any:
    plot = pg.PlotItem(viewBox=view, enableMenu=False)
    plot.hideButtons()
    for side in ("left", "bottom"):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=0, maxTextLevel=0)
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
    plot.getAxis("left").setWidth(round(5.2 * theme().font))


def tag(text: str, colour: str | None = None, anchor: tuple[float, float] = (0, 0)) -> Any:
    """A few words on a plot, on a ground that keeps them readable over a trace."""
    ground = pg.mkColor(theme().paper)
    ground.setAlpha(215)
    item = pg.TextItem(html=markup(text, colour), anchor=anchor, fill=ground)
    item.textItem.document().setDocumentMargin(2)
    item.setZValue(50)
    return item
