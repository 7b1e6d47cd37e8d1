"""A Plot, drawn with pyqtgraph."""

import itertools
import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from rigkit.arrays import Floats
from rigkit.figures.shapes import Numbers, Plot, Series
from rigkit.live.drawing.canvas import Trace, markup, new_plot, steadied, style_axes, tag
from rigkit.live.drawing.envelope import COLUMNS, reduced
from rigkit.live.labels import Label
from rigkit.live.layouts import column
from rigkit.live.themes import theme

# A line with more points than this is drawn as a trace, since a smooth wide pen would be slow.
MOST_SMOOTH, MOST_SMOOTH_LIVE = 1500, 200
# Marks differ in shape as well as in colour: pyqtgraph's symbol, and the legend's.
_SYMBOLS = (("o", "●"), ("s", "■"), ("t1", "▲"), ("d", "◆"))
_LINE_KEYS = {"line": "━━", "trace": "──", "dashed": "╍╍", "arrows": "→"}


class PlotView(QWidget):
    """The wheel zooms, a drag pans, and a double click shows it all again.

    A `live` plot keeps its axes from one figure to the next for as long as they suit.
    """

    def __init__(self, *, live: bool = False) -> None:
        super().__init__()
        self._live, self._zoomed = live, False
        self._axes: object = None
        self.figure: Plot | None = None
        self._title, self._legend = Label(kind="heading", wrap=True), Label(wrap=True)
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        for label in (self._title, self._legend):
            label.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.plot = new_plot()
        self.plot.setContentsMargins(0, 4, 10, 2)
        self.plot.vb.sigRangeChangedManually.connect(self._handled)
        self._canvas = pg.PlotWidget(plotItem=self.plot)
        self._canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._canvas.scene().sigMouseClicked.connect(self._clicked)
        layout = column(self._title, (self._canvas, 1), self._legend)
        layout.setSpacing(0)
        self.setLayout(layout)

    def show_figure(self, figure: Plot) -> None:
        self.figure = figure
        self._title.say(figure.title)
        self.plot.clear()
        self._set_axes(figure)
        keys, symbols = [], itertools.cycle(_SYMBOLS)
        for number, series in enumerate(figure.series):
            colour = theme().colour(number if series.colour is None else series.colour)
            symbol, key = next(symbols) if series.style == "points" else ("", _LINE_KEYS[series.style])
            self._add(figure, series, colour, symbol)
            if series.label:
                keys.append(f"<nobr>{markup(key, colour)}&nbsp;{markup(series.label)}</nobr>")
        self._legend.setText(" &nbsp; ".join(keys))
        self._legend.setVisible(bool(keys))
        for x, y, text in figure.notes:
            place = (_scaled([x], figure.log_x)[0], _scaled([y], figure.log_y)[0])
            if np.isfinite(place).all():
                self.plot.addItem(note := tag(text, anchor=(-0.1, 0.5)), ignoreBounds=True)
                note.setPos(*place)
        if not self._live or figure.equal_axes:
            self.plot.enableAutoRange()
        elif not self._zoomed:
            self._follow()

    def restyle(self) -> None:
        if self.figure:
            self.show_figure(self.figure)

    def _handled(self) -> None:
        self._zoomed = True

    def _clicked(self, event: Any) -> None:
        if event.double():
            self._zoomed = False
            self.plot.enableAutoRange()

    def _set_axes(self, figure: Plot) -> None:
        axes = (theme(), figure.x_label, figure.y_label, figure.log_x, figure.log_y, figure.equal_axes)
        if axes != self._axes:
            self._axes, self._zoomed = axes, False
            self._canvas.setBackground(theme().paper)
            style_axes(self.plot, figure.x_label, figure.y_label)
            for side, logarithmic in (("bottom", figure.log_x), ("left", figure.log_y)):
                self.plot.getAxis(side).setLogMode(logarithmic)
            self.plot.setAspectLocked(figure.equal_axes)

    def _follow(self) -> None:
        view = self.plot.vb
        view.disableAutoRange()
        for name, bounds, shown in zip(
            ("xRange", "yRange"), view.childrenBounds(), view.viewRange(), strict=True
        ):
            if bounds and (wanted := steadied(shown, *bounds, room=0.06)):
                view.setRange(**{name: wanted}, padding=0)

    def _add(self, figure: Plot, series: Series, colour: str, symbol: str) -> None:
        x, y = _scaled(series.x, figure.log_x), _scaled(series.y, figure.log_y)
        known = np.isfinite(x + y)
        if not known.any():
            return
        if series.y_u is not None:
            values, reach = np.asarray(series.y, dtype=float), 2 * np.asarray(series.y_u, dtype=float)
            top, bottom = (np.abs(_scaled(values + s * reach, figure.log_y) - y) for s in (1, -1))
            ends = {"top": np.nan_to_num(top[known]), "bottom": np.nan_to_num(bottom[known])}
            self.plot.addItem(pg.ErrorBarItem(x=x[known], y=y[known], pen=pg.mkPen(colour), **ends))
        if symbol:
            size = (5 if len(x) > 30 else 8) + theme().line
            item = pg.ScatterPlotItem(x[known], y[known], symbol=symbol, size=size, pen=None, brush=colour)
            item.setZValue(5)
        elif series.style == "trace" or len(x) > (MOST_SMOOTH_LIVE if self._live else MOST_SMOOTH):
            if x[-1] > x[0] and np.all(np.diff(x[np.isfinite(x)]) >= 0):
                x, y = _thinned(x, y, COLUMNS if self._live and not self._zoomed else 4 * COLUMNS)
            item = Trace()
            item.setData(x, y, pen=colour, connect="finite")
        else:
            style = Qt.PenStyle.DashLine if series.style == "dashed" else Qt.PenStyle.SolidLine
            pen = pg.mkPen(colour, width=theme().line + 1, style=style)
            item = pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
        self.plot.addItem(item)
        if series.style == "arrows":
            self._add_heads(x, y, colour)

    def _add_heads(self, x: Floats, y: Floats, colour: str) -> None:
        for tail, head in itertools.pairwise(zip(x.tolist(), y.tolist(), strict=True)):
            angle = math.degrees(math.atan2(head[1] - tail[1], head[0] - tail[0]))
            if head != tail and math.isfinite(angle):
                arrow = pg.ArrowItem(pos=head, angle=180 - angle, headLen=14, pen=None, brush=colour)
                self.plot.addItem(arrow, ignoreBounds=True)


def _scaled(numbers: Numbers, logarithmic: bool) -> Floats:
    values = np.asarray(numbers, dtype=float)
    return np.log10(np.where(values > 0, values, np.nan)) if logarithmic else values


def _thinned(x: Floats, y: Floats, columns: int) -> tuple[Floats, Floats]:
    """Few enough points to draw quickly and enough to zoom into, with the line's breaks kept."""
    breaks = np.flatnonzero(~np.isfinite(x + y))
    width = (x[-1] - x[0]) / columns
    if len(breaks) > COLUMNS:
        return x, y
    parts = []
    for before, after in itertools.pairwise([-1, *breaks, len(x)]):
        parts += [
            np.array(reduced(x[before + 1 : after], y[before + 1 : after], width)),
            np.full((2, 1), np.nan),
        ]
    joined = np.hstack(parts)
    return joined[0], joined[1]
