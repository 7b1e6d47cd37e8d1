"""The figures of a rotor's 1× vibration."""

import math

import numpy as np

from rigkit.analysis.orders import Order
from rigkit.analysis.tacho import Turns
from rigkit.arrays import Floats
from rigkit.figures import Figure, Plot, Polar, Series, Vector
from rigkit.results.tables import unit_text

# More points than this hide each other on the page.
MAX_POINTS = 2500


def first_order_figures(time: Floats, values: Floats, turns: Turns, first: Order, unit: str) -> list[Figure]:
    used = turns.covers(time)
    if not turns.has_reference:
        start, stop = max(turns.spans, key=lambda span: span[1] - span[0])
        used &= (time >= start) & (time <= stop)
    figures: list[Figure] = [_folded(turns.angle(time[used]), values[used], first, unit)]
    if first.has_reference:
        vector = Vector("1×", first.amplitude.value, math.degrees(first.phase.value))
        figures.append(Polar("1× vibration", unit_text(unit), [vector]))
    return figures


def _folded(angle: Floats, values: Floats, first: Order, unit: str) -> Plot:
    """The turns laid over each other (a spread of them, if there are many), with the 1× fit."""
    degrees, centred = np.degrees(angle) % 360, values - values.mean()
    size, lag = first.amplitude.value, first.phase.value
    # A few large impulses would otherwise flatten the wave that the figure is there to show.
    reach = 1.5 * max(float(np.quantile(np.abs(centred), 0.9)), size)
    drawn = np.where(np.abs(centred) <= reach, centred, np.nan)
    label = "Signal (impulses cut off)" if np.isnan(drawn).any() else "Signal"
    count = np.floor(angle / math.tau) - math.floor(angle[0] / math.tau)
    every = math.ceil(len(values) / MAX_POINTS)
    picked = count % every == min(every - 1, count[-1] // 2)
    # A NaN lifts the pen between one turn and the next, and across gaps.
    steps = np.diff(angle[picked])
    lifts = 1 + np.flatnonzero((np.diff(count[picked]) != 0) | (steps > 3 * np.median(np.diff(angle))))
    x, y = (np.insert(part[picked], lifts, np.nan) for part in (degrees, drawn))
    turn = np.linspace(0, 360, 181)
    series = [
        Series(label, x, y, "trace", colour=5),
        Series("1× fit", turn, size * np.cos(np.radians(turn) - lag), colour=1),
    ]
    zero = "the tacho's rising edge" if first.has_reference else "an arbitrary pulse"
    y_label = f"Vibration about its mean ({unit_text(unit)})" if unit else "Vibration about its mean"
    return Plot("Turn upon turn", f"Shaft angle after {zero} (°)", y_label, series)
