"""Drawing figures with matplotlib."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure as Canvas

from rigkit.arrays import Floats
from rigkit.figures.shapes import PALETTE, Figure, Plot, Polar, RotorPlane, Series

# A longer line is reduced to the extremes of each stretch, which looks the same on a page.
MAX_POINTS = 6000
# Labels hold users' text, in which a dollar sign is no formula.
_STYLE: Any = {"text.parse_math": False, "font.size": 10, "svg.hashsalt": "rigkit", "axes.titlesize": 11}
_LINES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.6},
    "trace": {"linewidth": 0.7},
    "dashed": {"linewidth": 1.3, "linestyle": "--"},
    "points": {"linestyle": "none", "marker": "o", "markersize": 4, "zorder": 3},
}


class _Page(Canvas):
    """A matplotlib figure that a notebook shows even where pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return _saved(self, "png")


def draw(figures: Sequence[Figure]) -> Canvas:
    """One matplotlib figure that holds `figures`, one above the other."""
    width = 7.2 if any(isinstance(figure, Plot) for figure in figures) else 4.4
    heights = [3.6 if isinstance(f, Plot) and not f.equal_axes else 4.6 for f in figures] or [1.0]
    with matplotlib.rc_context(_STYLE):
        page = _Page(figsize=(width, sum(heights)), layout="constrained")
        grid = page.add_gridspec(len(heights), 1, height_ratios=heights)
        for row, figure in enumerate(figures):
            axes = page.add_subplot(grid[row], polar=not isinstance(figure, Plot))
            axes.set_title(figure.title)
            if isinstance(figure, Plot):
                _plot(axes, figure)
            elif isinstance(figure, Polar):
                _polar(axes, figure)
            else:
                _rotor_plane(axes, figure)
    return page


def render(figures: Sequence[Figure], file_format: str = "svg") -> bytes:
    """The figures as the bytes of an SVG, PNG or PDF file."""
    return _saved(draw(figures), file_format)


def _saved(page: Canvas, file_format: str) -> bytes:
    buffer = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        page.savefig(buffer, format=file_format, dpi=130)
    return buffer.getvalue()


def _plot(axes: Any, plot: Plot) -> None:
    for number, series in enumerate(plot.series):
        _series(axes, series, PALETTE[(number if series.colour is None else series.colour) % len(PALETTE)])
    for x, y, text in plot.notes:
        axes.annotate(text, (x, y), xytext=(4, 4), textcoords="offset points", fontsize=9)
    axes.set(xlabel=plot.x_label, ylabel=plot.y_label)
    for logarithmic, name in ((plot.log_x, "x"), (plot.log_y, "y")):
        if logarithmic:
            axes.set(**{f"{name}scale": "log"})
            # The default labels are formulas, which this style would show as their source.
            axis = getattr(axes, f"{name}axis")
            axis.set_major_formatter(matplotlib.ticker.FormatStrFormatter("%g"))
            axis.set_minor_formatter(matplotlib.ticker.LogFormatter(minor_thresholds=(1, 0.4)))
    if plot.equal_axes:
        axes.set_aspect("equal", adjustable="datalim")
    axes.grid(alpha=0.3)
    if any(series.label for series in plot.series):
        axes.legend(fontsize=9, loc="best")


def _series(axes: Any, series: Series, colour: str) -> None:
    x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
    if series.style == "arrows":
        axes.plot(x, y, color=colour, label=series.label, linewidth=1.0)
        for tail in range(len(x) - 1):
            _arrow(axes, (x[tail], y[tail]), (x[tail + 1], y[tail + 1]), colour)
        return
    if series.y_u is not None:
        axes.errorbar(x, y, 2 * np.asarray(series.y_u), linestyle="none", color=colour, capsize=2)
    axes.plot(*extremes(x, y, MAX_POINTS), color=colour, label=series.label, **_LINES[series.style])


def extremes(x: Floats, y: Floats, most: int) -> tuple[Floats, Floats]:
    """About `most` of the points, keeping the highest and lowest of each stretch."""
    if len(y) <= most:
        return x, y
    width = math.ceil(2 * len(y) / most)
    whole = len(y) // width * width
    rows, starts = y[:whole].reshape(-1, width), np.arange(0, whole, width)
    keep = np.unique(np.r_[starts + rows.argmin(axis=1), starts + rows.argmax(axis=1), whole : len(y)])
    return x[keep], y[keep]


def _arrow(axes: Any, tail: tuple[float, float], head: tuple[float, float], colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", head, tail, arrowprops=style, annotation_clip=False)


def _polar(axes: Any, polar: Polar) -> None:
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    for number, vector in enumerate(polar.vectors):
        colour, angle = PALETTE[number % len(PALETTE)], math.radians(vector.angle)
        label = f"{vector.label}: {vector.size:.3g} at {vector.angle:.0f}°"
        axes.plot([angle, angle], [0, vector.size], color=colour, label=label)
        _arrow(axes, (angle, 0), (angle, vector.size), colour)
    axes.set_ylim(0, 1.08 * max((vector.size for vector in polar.vectors), default=0) or 1)
    axes.yaxis.set_major_locator(matplotlib.ticker.MaxNLocator(4))
    axes.tick_params(labelsize=8)
    axes.grid(alpha=0.4)
    caption = f"{polar.unit}; {polar.angle_label}" if polar.unit else polar.angle_label
    if polar.vectors:
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.08), "ncols": 2}
        axes.legend(title=caption, fontsize=8, title_fontsize=8, frameon=False, **place)


def _rotor_plane(axes: Any, plane: RotorPlane) -> None:
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1 if plane.scale == "clockwise" else 1)
    axes.set(ylim=(0, 1), yticks=[], facecolor="#f2f2f2")
    axes.set_thetagrids(range(0, 360, 30), ["0° (mark)", *(f"{a}°" for a in range(30, 360, 30))])
    axes.tick_params(labelsize=8)
    axes.grid(alpha=0.4)
    axes.plot([0, 0], [0.88, 1], color="black", linewidth=5, solid_capstyle="butt")
    holes = np.linspace(0, math.tau, plane.holes, endpoint=False)
    axes.plot(holes, np.full(plane.holes, 0.8), "o", color="grey", markerfacecolor="white", markersize=5)
    sweep = np.linspace(0.5, 5.0, 40) * (1 if plane.rotation == plane.scale else -1)
    axes.plot(sweep[:-2], np.full(38, 0.3), color="black", linewidth=1.6)
    _arrow(axes, (sweep[-4], 0.3), (sweep[-1], 0.3), "black")
    axes.text(0, 0, "rotation", ha="center", va="center", fontsize=8)
    for number, mass in enumerate(plane.masses):
        label = f"{mass.label}: {mass.size:.2f} g at {mass.angle:.0f}°"
        colour = PALETTE[(number + 1) % len(PALETTE)]
        axes.plot(math.radians(mass.angle), 0.8, "o", color=colour, markersize=12, label=label)
    if plane.masses:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), fontsize=9, frameon=False)
