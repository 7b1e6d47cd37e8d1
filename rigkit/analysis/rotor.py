"""A rotor's speed, and the size and phase of its vibration at each order."""

import math

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.orders import MAX_OF_NYQUIST, MIN_SAMPLES, Order, rounding_u, track_order
from rigkit.analysis.rotor_figures import first_order_figures
from rigkit.analysis.tacho import MAX_WANDER, Turns, find_turns
from rigkit.analysis.varying_speed import against_speed, steady_part
from rigkit.arrays import Floats
from rigkit.figures import Figure, Plot, Series
from rigkit.results import Caveat, Result, Value, Working
from rigkit.results.tables import show
from rigkit.uncertainty import Measured
from rigkit.units import ANGLE, SHAFT_SPEED, shown

# Misalignment shows at 2× and 3×, and looseness at the orders above.
HIGHEST_ORDER = 5
# A tacho that sees a fan's blades or a coupling's bolts gives up to about this many pulses a turn.
MOST_MARKS = 12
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
    delay_u: float = 0.0,
    pulses_per_turn: int = 1,
    clock: Measured = EXACT_CLOCK,
) -> Result:
    """Speed, 1× amplitude and phase, and the higher orders, from a vibration and its tacho's edges.

    `delay` is how late the sensor reports, in seconds, give or take `delay_u`, and `clock` the true length
    of one nominal second. With several pulses per turn there is no phase, and the results hold none.
    """
    turns = whole = find_turns(edges, pulses_per_turn)
    time, values = health.usable_samples(time, values, MIN_SAMPLES, name)
    per_second = Measured(2 / clock.value).minus(clock.times(clock.value**-2))  # 1/clock, to first order
    warnings, parts, figures = [], list[dict[str, Value]](), list[Figure]()
    if whole.wander > MAX_WANDER:
        parts, figures = against_speed(time, values, whole, unit, delay, limits, per_second)
        speeds = Series("", whole.times, whole.speeds * 60 / math.tau)
        figures.append(Plot("Speed", "Time (s)", "Speed (rpm)", [speeds]))
        if steady := steady_part(whole):
            turns = find_turns(
                whole.times[(whole.times >= steady[0]) & (whole.times <= steady[1])], pulses_per_turn
            )
            message = (
                "The speed changes, so the results are for the longest steady part, "
                f"from {steady[0]:.4g} to {steady[1]:.4g} s."
            )
            warnings.append(Caveat("speed_varies", message))
    first = track_order(time, values, turns, delay=delay, limits=limits, name=name)
    speed = shown(_speed(time, turns).times(per_second), SHAFT_SPEED)
    warnings += [*turns.warnings, *first.warnings, *_several_marks(time - delay, values, turns, first)]
    if _warned(first, "weak_order"):
        message = (
            "With so little 1×, nothing confirms the speed: check that the tacho gives one pulse a turn, "
            "and does not change level only once a turn, or pick up the mains or a lamp."
        )
        warnings.append(Caveat("speed_unconfirmed", message))
    slip = turns.speed.value * delay_u
    highest = MAX_OF_NYQUIST * math.pi / (health.sample_step(time) * turns.speeds.max())
    rows: list[dict[str, Value]] = []
    for number in range(2, min(HIGHEST_ORDER, math.ceil(0.99 * highest) - 1) + 1):
        order = track_order(time, values, turns, order=number, delay=delay, limits=limits, name=name)
        frequency = speed.times(number / 60, "Hz")
        clear = not _warned(order, "weak_order")
        rows.append(
            {
                "order": number,
                "frequency": frequency,
                **_vector(order, unit, number * slip),
                "above_noise": clear,
            }
        )
        if clear:
            warnings += _warned(order, "near_mains")

    results: dict[str, Value] = {"speed": speed, **_vector(first, unit, slip)}
    if rows:
        results["orders"] = rows
    if parts:
        results["against_speed"] = parts
    return Result(
        f"Rotor vibration: {name}" if name else "Rotor vibration",
        results,
        warnings=warnings,
        figures=[*first_order_figures(time - delay, values, turns, first, unit), *figures],
        working=_working(turns, first, speed, unit),
        assumed=_assumed(turns, delay),
    )


def _warned(order: Order, code: str) -> list[Caveat]:
    return [caveat for caveat in order.warnings if caveat.code == code]


def _speed(time: Floats, turns: Turns) -> Measured:
    # Edges in step with the samples show no scatter, yet could slide by a sample over the record.
    slide = math.sqrt(2) * rounding_u(time, turns) / (turns.times[-1] - turns.times[0]) * turns.speed.value
    return turns.speed.widened(math.sqrt(max(slide**2 - turns.speed.u**2, 0.0)), "tacho timing")


def _several_marks(time: Floats, values: Floats, turns: Turns, first: Order) -> list[Caveat]:
    """A warning if the strongest vibration takes a whole number of the tacho's turns to repeat."""
    used = turns.covers(time)
    angle, centred = turns.angle(time[used]), values[used] - values[used].mean()
    candidates = range(2, min(MOST_MARKS, int((angle[-1] - angle[0]) / math.tau / 8)) + 1)
    sizes = {marks: 2 * abs(np.mean(centred * np.exp(1j * angle / marks))) for marks in candidates}
    if not sizes or sizes[marks := max(sizes, key=sizes.__getitem__)] < max(
        first.amplitude.value, centred.std() / 2
    ):
        return []
    message = (
        f"The strongest vibration comes once in {marks} of these turns. If the tacho gives "
        f"{marks * turns.pulses_per_turn} pulses a turn, the speed is {marks} times too high: "
        "say so with --pulses-per-turn."
    )
    return [Caveat("several_marks", message)]


def _vector(order: Order, unit: str, slip: float) -> dict[str, Value]:
    """`slip` is the uncertainty of the phase that the sensor's delay adds, in radians."""
    amplitude = order.amplitude.with_unit(unit)
    if not order.has_reference:
        return {"amplitude": amplitude}
    return {"amplitude": amplitude, "phase": shown(order.phase.widened(slip, "sensor delay"), ANGLE)}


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
        numbers = f"atan2({b:.4g}, {a:.4g}) = {math.degrees(first.phase.value):.1f}°"
        lines.append(Working("Phase", "φ = atan2(b, a)", numbers))
    return lines
