"""A rotor's speed, and the size and phase of its vibration at each order."""

import math

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.orders import MAX_OF_NYQUIST, Order, rounding_u, track_order
from rigkit.analysis.tacho import MAX_WANDER, Turns, find_turns
from rigkit.arrays import Floats
from rigkit.figures import Figure, Plot, Polar, Series, Vector
from rigkit.results import Caveat, Result, Value, Working
from rigkit.results.tables import show, unit_text
from rigkit.uncertainty import Measured
from rigkit.units import ANGLE, SHAFT_SPEED, shown

# Misalignment shows at 2× and 3×, and looseness at the orders above.
HIGHEST_ORDER = 5
# More points than this hide each other on the page.
MAX_POINTS = 2500
EXACT_CLOCK = Measured(1.0)


def analyse_rotor(
    time: Floats,
    values: Floats,
    edges: Floats,
    *,
    name: str = "",
    unit: str = "",
    limits: health.Limits = None,
    delay: float = 0.0,
    pulses_per_turn: int = 1,
    clock: Measured = EXACT_CLOCK,
) -> Result:
    """Speed, 1× amplitude and phase, and the higher orders, from a vibration and its tacho's edges.

    `delay` is how late the sensor reports, in seconds, and `clock` the true length of one nominal
    second. With several pulses per turn there is no phase, and the results hold none.
    """
    turns = find_turns(edges, pulses_per_turn)
    first = track_order(time, values, turns, delay=delay, limits=limits, name=name)
    time, values = health.usable_samples(time, values, 2, name)
    speed = shown(_speed(time, turns, clock), SHAFT_SPEED)
    warnings = [*turns.warnings, *first.warnings]
    highest = MAX_OF_NYQUIST * math.pi / (health.sample_step(time) * turns.speeds.max())
    rows: list[dict[str, Value]] = []
    for number in range(2, min(HIGHEST_ORDER, math.ceil(0.99 * highest) - 1) + 1):
        order = track_order(time, values, turns, order=number, delay=delay, limits=limits, name=name)
        frequency = speed.times(number / 60, "Hz")
        clear = not _warned(order, "weak_order")
        rows.append({"order": number, "frequency": frequency, **_vector(order, unit), "above_noise": clear})
        if clear:
            warnings += _warned(order, "near_mains")

    results: dict[str, Value] = {"speed": speed, **_vector(first, unit)}
    if rows:
        results["orders"] = rows
    return Result(
        f"Rotor vibration: {name}" if name else "Rotor vibration",
        results,
        warnings=warnings,
        figures=_figures(time - delay, values, turns, first, unit),
        working=_working(turns, first, speed, unit),
        assumed=_assumed(turns, delay),
    )


def _warned(order: Order, code: str) -> list[Caveat]:
    return [caveat for caveat in order.warnings if caveat.code == code]


def _speed(time: Floats, turns: Turns, clock: Measured) -> Measured:
    # Edges in step with the samples show no scatter, yet could slide by a sample over the record.
    slide = math.sqrt(2) * rounding_u(time, turns) / (turns.times[-1] - turns.times[0]) * turns.speed.value
    speed = turns.speed.widened(math.sqrt(max(slide**2 - turns.speed.u**2, 0.0)), "tacho timing")
    per_second = Measured(2 / clock.value).minus(clock.times(clock.value**-2))  # 1/clock, to first order
    return speed.times(per_second)


def _vector(order: Order, unit: str) -> dict[str, Value]:
    amplitude = order.amplitude.with_unit(unit)
    if not order.has_reference:
        return {"amplitude": amplitude}
    return {"amplitude": amplitude, "phase": shown(order.phase, ANGLE)}


def _assumed(turns: Turns, delay: float) -> list[str]:
    lines = ["Amplitudes are zero to peak."]
    if turns.has_reference:
        lines += [
            "The tacho gives one pulse per turn.",
            "Phase is zero at the tacho's rising edge, and grows with the lag from there to the next "
            "positive peak: on the rotor, that is against the direction of rotation.",
            "The phase of each order is in degrees of that order's own cycle.",
        ]
    else:
        lines.append(f"The tacho gives {turns.pulses_per_turn} pulses per turn, none of which marks zero.")
    late = f"{1e3 * delay:.4g} ms late, which is allowed for" if delay else "with no delay"
    return [*lines, f"The sensor reports {late}."]


def _working(turns: Turns, first: Order, speed: Measured, unit: str) -> list[Working]:
    duration = sum(stop - start for start, stop in turns.spans)
    count = turns.speed.value * duration / math.tau
    a, b = first.real.value, first.imag.value
    lines = [
        Working("Speed", "N = 60 × turns / time", f"60 × {count:.5g} / {duration:.6g} s = {show(speed)}"),
        Working("1× fit", "y = a cos θ + b sin θ, with θ the shaft angle", f"a = {a:.4g}, b = {b:.4g}"),
        Working(
            "Amplitude",
            "A = √(a² + b²)",
            f"√({abs(a):.4g}² + {abs(b):.4g}²) = {show(first.amplitude.with_unit(unit))}",
        ),
    ]
    if first.has_reference:
        numbers = f"atan2({b:.4g}, {a:.4g}) = {show(shown(first.phase, ANGLE))}"
        lines.append(Working("Phase", "φ = atan2(b, a)", numbers))
    return lines


def _figures(time: Floats, values: Floats, turns: Turns, first: Order, unit: str) -> list[Figure]:
    used = turns.covers(time)
    if not turns.has_reference:
        start, stop = max(turns.spans, key=lambda span: span[1] - span[0])
        used &= (time >= start) & (time <= stop)
    figures: list[Figure] = [_folded(turns.angle(time[used]), values[used], first, unit)]
    if first.has_reference:
        vector = Vector("1×", first.amplitude.value, math.degrees(first.phase.value))
        figures.append(Polar("1× vibration", unit_text(unit), [vector]))
    if turns.wander > MAX_WANDER:
        speeds = Series("", turns.times, turns.speeds * 60 / math.tau)
        figures.append(Plot("Speed", "Time (s)", "Speed (rpm)", [speeds]))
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
