"""Resonance curves and free decays."""

import math
from collections.abc import Callable
from dataclasses import replace

from rigkit.figures import Plot, Series
from rigkit.solving.curves import POINTS, Axis
from rigkit.solving.pictures.case import stepped, worked
from rigkit.solving.problem import Problem
from rigkit.theory import oscillator
from rigkit.theory.numerics import spaced
from rigkit.theory.vibration.damped import state_at
from rigkit.theory.vibration.decay import points
from rigkit.units import NUMBER

# A resonance is drawn up to this magnification, or that of the given case.
_TALLEST = 12.0
_MOST_CYCLES = 40
_Law = Callable[[float, float], float]


def forced(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    r, zeta = found.frequency_ratio, found.damping_ratio
    laws: dict[str, _Law] = {"Magnification": oscillator.magnification}
    if given.unbalanced_mass:
        laws["Amplitude × m/(mᵤ e)"] = _inertial
    return [_resonance("Magnification", laws, r, zeta), _transmissibility(r, zeta), _lag(r, zeta)]


def support(problem: Problem) -> list[Plot]:
    found = worked(problem)[1]
    r, zeta = found.frequency_ratio, found.damping_ratio
    return [
        _transmissibility(r, zeta),
        _resonance("Relative over support amplitude", {"": _inertial}, r, zeta),
    ]


def whirl(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    r, zeta = found.speed_ratio, given.damping_ratio
    plots = [_resonance("Whirl radius over eccentricity", {"": _inertial}, r, zeta), _lag(r, zeta)]
    return [replace(plot, x_label="Speed over critical speed") for plot in plots]


def cradle(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    speeds = [
        r * found.resonant_speed for r in _ratios(given.speed / found.resonant_speed, given.damping_ratio)
    ]
    return stepped(problem, "speed", speeds, {"Rocking of the cradle": "amplitude", "": "phase_lag"})


def free_motion(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    omega, zeta = found.circular_frequency, found.damping_ratio
    released = not (given.initial_displacement or given.initial_velocity)
    start = (1.0, 0.0) if released else (given.initial_displacement, given.initial_velocity)
    rate = omega * (zeta if zeta < 1 else 1 / (zeta + math.sqrt(zeta**2 - 1)))
    span = (
        min(6 / rate, _MOST_CYCLES * math.tau / omega if zeta < 1 else math.inf)
        if rate
        else 5 * math.tau / omega
    )
    times = spaced(0, max([span, *(given.times or ())]), 8 * POINTS)
    motion = [state_at(time, omega, zeta, *start).displacement for time in times]
    up = Axis.in_unit("" if released else "m", motion)
    series = [Series("", times, up(motion))]
    if found.regime == "underdamped":
        height = math.hypot(start[0], (start[1] + rate * start[0]) / found.damped_circular_frequency)
        for label, sign in (("Envelope", 1), ("", -1)):
            series.append(
                Series(label, times, up([sign * height * math.exp(-rate * t) for t in times]), "dashed", 6)
            )
    if found.response and not released:
        series.append(
            Series(
                "At the times given", given.times, up([s.displacement for s in found.response]), "points", 1
            )
        )
    name = "Displacement over that at release" if released else "Displacement"
    return [Plot(f"Free motion, {found.regime}: ζ = {zeta:.3g}", "Time (s)", up.label(name), series)]


def peaks(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    cycles, heights = points(given.peaks, given.readings)
    cycles, slope = cycles[: len(heights)], found.log_decrement
    level = sum(math.log(height) + slope * n for n, height in zip(cycles, heights, strict=True)) / len(
        heights
    )
    up, ends = Axis.in_unit((problem.reading or NUMBER).unit, heights), [cycles[0], cycles[-1]]
    line = Series(f"δ = {slope:.4g}", ends, up([math.exp(level - slope * n) for n in ends]))
    series = [line, Series("Peaks", cycles, up(heights), "points")]
    return [Plot("Viscous damping gives a straight line", "Cycle", up.label("Amplitude"), series, log_y=True)]


def _inertial(r: float, zeta: float) -> float:
    return r**2 * oscillator.magnification(r, zeta)


def _ratios(r: float, zeta: float) -> list[float]:
    """Frequency ratios that reach past the given one, and are close together at the peak."""
    width = min(max(zeta, 0.01), 0.2)
    return sorted({r, *spaced(1e-3, max(3.0, 1.2 * r), POINTS), *spaced(1 - 4 * width, 1 + 4 * width, 80)})


def _resonance(name: str, laws: dict[str, _Law], r: float, zeta: float) -> Plot:
    ratios = [x for x in _ratios(r, zeta) if zeta or abs(x - 1) > 1e-9]
    here = [law(r, zeta) for law in laws.values()]
    tallest = math.inf if zeta > 0.005 else max(_TALLEST, *here)
    series = [
        Series(
            label if len(laws) > 1 else "",
            ratios,
            [y if (y := law(x, zeta)) <= tallest else math.nan for x in ratios],
        )
        for label, law in laws.items()
    ]
    series.append(Series("As given", [r] * len(here), here, "points", 6))
    return Plot(f"{name}, ζ = {zeta:.3g}", "Frequency ratio ω/ωₙ", name, series)


def _transmissibility(r: float, zeta: float) -> Plot:
    plot = _resonance("Transmissibility", {"": oscillator.transmissibility}, r, zeta)
    even = Series("Isolates below this, past √2", [0.0, max(3.0, 1.2 * r)], [1.0, 1.0], "dashed", 2)
    return replace(plot, series=[*plot.series, even])


def _lag(r: float, zeta: float) -> Plot:
    ratios = _ratios(r, zeta)
    series = [
        Series("", ratios, [math.degrees(oscillator.phase_lag(x, zeta)) for x in ratios]),
        Series("As given", [r], [math.degrees(oscillator.phase_lag(r, zeta))], "points", 6),
    ]
    return Plot("Phase", "Frequency ratio ω/ωₙ", "Lag of the motion (°)", series)
