"""A record in which the speed changes: its steady part, and its 1× against speed."""

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.orders import track_order
from rigkit.analysis.tacho import Turns
from rigkit.arrays import Floats
from rigkit.errors import MeasurementError
from rigkit.figures import Figure, Plot, Series
from rigkit.results import Value
from rigkit.results.tables import unit_text
from rigkit.uncertainty import Measured
from rigkit.units import ANGLE, SHAFT_SPEED, shown

# A steady part stays within this share of one speed, for this share of the time and this many pulses.
STEADY_BAND, STEADY_SHARE, STEADY_PULSES = 0.015, 0.3, 20
# The record is cut into at most this many parts, each of at least this many turns.
MAX_PARTS, PART_TURNS = 20, 8
_LEVELS_TRIED = 50


def steady_part(turns: Turns) -> tuple[float, float] | None:
    """The start and end of the longest stretch at one speed, if that is much of the record."""
    times, speeds = turns.times, turns.speeds
    stretches = [
        (times[stop - 1] - times[start], start, stop)
        for level in np.quantile(speeds, np.linspace(0, 1, _LEVELS_TRIED))
        for start, stop in zip(*health.runs(np.abs(speeds / level - 1) < STEADY_BAND), strict=True)
    ]
    seconds, start, stop = max(stretches)
    if (
        seconds < STEADY_SHARE * sum(end - begin for begin, end in turns.spans)
        or stop - start < STEADY_PULSES
    ):
        return None
    # The ends are still part of the way there.
    off = np.abs(speeds[start:stop] - np.median(speeds[start:stop]))
    level = start + np.flatnonzero(off <= max(3 * np.median(off), STEADY_BAND / 10 * speeds[start]))
    return float(times[level[0]]), float(times[level[-1]])


def against_speed(
    time: Floats,
    values: Floats,
    turns: Turns,
    unit: str,
    delay: float,
    limits: health.Limits,
    clock: Measured,
) -> tuple[list[dict[str, Value]], list[Figure]]:
    """The 1× of each part of the record, as rows and as plots. `clock` scales the speeds."""
    count = min(MAX_PARTS, len(turns.times) // (PART_TURNS * turns.pulses_per_turn))
    rows: list[dict[str, Measured]] = []
    for part in np.array_split(np.arange(len(turns.times)), count) if count > 1 else ():
        inside = slice(*np.searchsorted(time, turns.times[part[[0, -1]]] + delay))
        try:
            order = track_order(time[inside], values[inside], turns, delay=delay, limits=limits)
        except MeasurementError:  # A gap, or a part that is too fast for the samples.
            continue
        speeds = turns.speeds[part]
        speed = Measured.of(speeds.mean(), float(speeds.std()), SHAFT_SPEED.unit, "change of speed")
        row = {"speed": shown(speed.times(clock), SHAFT_SPEED), "amplitude": order.amplitude.with_unit(unit)}
        rows.append(row | ({"phase": shown(order.phase, ANGLE)} if order.has_reference else {}))
    labels = {
        "amplitude": f"Amplitude ({unit_text(unit)})" if unit else "Amplitude",
        "phase": "Phase lag (°)",
    }
    figures: list[Figure] = [
        _plot(rows, key, text) for key, text in labels.items() if rows and key in rows[0]
    ]
    return [dict(row) for row in rows], figures


def _plot(rows: list[dict[str, Measured]], key: str, text: str) -> Plot:
    y = np.array([row[key].value for row in rows])
    if key == "phase":
        y = np.unwrap(y, period=360.0)
    points = Series("", [row["speed"].value for row in rows], y, "points", 0, [row[key].u for row in rows])
    return Plot(f"1× {key} against speed", "Speed (rpm)", text, [points])
