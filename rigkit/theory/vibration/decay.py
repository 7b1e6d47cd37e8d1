"""Damping from the peaks of a free decay."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from rigkit.theory import oscillator
from rigkit.theory.kinds import (
    Amplitude,
    AmplitudeUnit,
    CircularFrequency,
    Damping,
    Force,
    Frequency,
    Mass,
    Number,
    Positive,
    Stiffness,
    Time,
)
from rigkit.theory.solver import Solution, doubt, require, solver

DecayShape = Literal["exponential", "linear", "unclear"]
# A decrement smaller than this is round-off in a record that does not decay.
NO_DECAY = 1e-12
# A missed peak doubles the time of a step and a repeated one halves it; timing by eye does neither.
UNEVEN_STEP = 0.25
# One law of decay is preferred only if it leaves under this share of the other's squared error.
CLEARLY_BETTER = 0.5


@dataclass(frozen=True)
class Peak:
    amplitude: Amplitude
    cycle: Number | None = None
    time: Time | None = None


@dataclass(frozen=True)
class LogDecrement(Solution):
    log_decrement: Number
    endpoint_decrement: Number
    step_decrements: tuple[Number, ...]
    amplitude_ratio: Number
    damping_ratio: Number
    log_decrement_error: Number | None
    damping_ratio_error: Number | None
    r_squared: Number | None
    decay_shape: DecayShape | None
    friction_force: Force | None
    damped_period: Time | None
    damped_frequency: Frequency | None
    natural_frequency: Frequency | None
    circular_frequency: CircularFrequency | None
    mass: Mass | None
    stiffness: Stiffness | None
    critical_damping: Damping | None
    damping_coefficient: Damping | None


@solver
def log_decrement(
    *,
    peaks: Sequence[Peak],
    readings: Literal["from-rest", "turning-points"] = "from-rest",
    damped_frequency: Positive[Frequency] | None = None,
    mass: Positive[Mass] | None = None,
    stiffness: Positive[Stiffness] | None = None,
    amplitude_unit: AmplitudeUnit = "m",
) -> LogDecrement:
    """Damping from the peaks of a measured free decay.

    A straight line is fitted to the logarithm of the amplitude A against the cycle number n:

        ln A = a − δ n,  ζ = δ/√(4π² + δ²)

    The outputs named "error" are standard errors from the scatter about that line. Amplitudes that
    fall by a fixed step s point to dry friction of k s/4. Any two of frequency, mass and stiffness
    give the third.

    Args:
        peaks: in time order, in any one unit; cycles count 0, 1, 2 ... unless they are given
        readings: heights above the rest position, or every maximum and minimum against any zero
        damped_frequency: where the peaks have no times

    >>> round(log_decrement(peaks=[Peak(0.02, cycle=0), Peak(0.005, cycle=5)]).log_decrement, 4)
    0.2773
    """
    row_cycles, heights = points(peaks, readings)
    cycles, logs = row_cycles[: len(heights)], [math.log(height) for height in heights]
    slope, intercept = statistics.linear_regression(cycles, logs)
    decrement = 0.0 if abs(slope) < NO_DECAY else -slope
    require(decrement >= 0, "the amplitudes in peaks grow: list them in time order")
    ratio = oscillator.ratio_from_decrement(decrement)
    fitted = [intercept + slope * n for n in cycles]
    error = r_squared = None
    if len(logs) > 2:
        unexplained = math.dist(logs, fitted) ** 2 / len(logs)
        error = math.sqrt(unexplained / (len(logs) - 2) / statistics.pvariance(cycles))
        r_squared = 1 - unexplained / statistics.pvariance(logs) if len(set(logs)) > 1 else None
        doubt(
            decrement < 2 * error, "little_decay", "the peaks scatter more than they decay: read more cycles."
        )
    shape, step = _shape(cycles, heights, fitted) if len(logs) > 3 and decrement else (None, 0.0)
    doubt(
        shape == "linear",
        "dry_friction",
        "the peaks fall by a fixed step, as with dry friction, so the decrement is only an average.",
    )

    period = _period(peaks, row_cycles)
    require(not (period and damped_frequency), "give damped_frequency or times in peaks, not both")
    period = 1 / damped_frequency if damped_frequency else period
    require(
        not (period and mass and stiffness),
        "mass, stiffness and a frequency (damped_frequency, or times in peaks) would conflict: give two",
    )
    slowing = math.sqrt(1 - ratio**2)
    omega = (
        math.tau / period / slowing if period else math.sqrt(stiffness / mass) if mass and stiffness else None
    )
    if omega:
        period = math.tau / (omega * slowing)
        mass = stiffness / omega**2 if stiffness else mass
        stiffness = mass * omega**2 if mass else None
    critical = 2 * mass * omega if mass and omega else None
    return LogDecrement(
        log_decrement=decrement,
        endpoint_decrement=(logs[0] - logs[-1]) / (cycles[-1] - cycles[0]),
        step_decrements=tuple(
            (a - b) / (m - n) for (n, a), (m, b) in pairwise(zip(cycles, logs, strict=True))
        ),
        amplitude_ratio=math.exp(decrement),
        damping_ratio=ratio,
        log_decrement_error=error,
        damping_ratio_error=None if error is None else error * slowing**3 / math.tau,
        r_squared=r_squared,
        decay_shape=shape,
        friction_force=stiffness * step / 4
        if stiffness and shape == "linear" and amplitude_unit == "m"
        else None,
        damped_period=period,
        damped_frequency=1 / period if period else None,
        natural_frequency=omega / math.tau if omega else None,
        circular_frequency=omega,
        mass=mass,
        stiffness=stiffness,
        critical_damping=critical,
        damping_coefficient=ratio * critical if critical else None,
    )


def points(peaks: Sequence[Peak], readings: str) -> tuple[list[float], list[float]]:
    """The cycle number of each row, and the amplitudes; turning points give one amplitude fewer."""
    cycles = _column([peak.cycle for peak in peaks], "cycle")
    heights = [peak.amplitude for peak in peaks]
    if readings == "turning-points":
        require(len(peaks) > 2, "peaks needs at least three turning points")
        require(not cycles, "peaks cannot have a cycle with turning-points: list every maximum and minimum")
        swings = [b - a for a, b in pairwise(heights)]
        for row, (a, b) in enumerate(pairwise(swings), 2):
            require(a * b < 0, f"peaks.{row} is no turning point: the amplitudes must go up and down in turn")
        return [row / 2 for row in range(len(peaks))], [abs(swing) / 2 for swing in swings]
    require(len(peaks) > 1, "peaks needs at least two rows")
    for row, height in enumerate(heights, 1):
        require(
            height > 0, f"peaks.{row}.amplitude must be above zero; if signed, use readings=turning-points"
        )
    return cycles or [float(row) for row in range(len(peaks))], heights


def _column(cells: Sequence[float | None], name: str) -> list[float]:
    given = [float(cell) for cell in cells if cell is not None]
    require(len(given) in (0, len(cells)), f"peaks must have a {name} on every row or on none")
    for row, (before, after) in enumerate(pairwise(given), 2):
        require(after > before, f"peaks.{row}.{name} must be greater than the one before")
    return given


def _period(peaks: Sequence[Peak], cycles: Sequence[float]) -> float | None:
    times = _column([peak.time for peak in peaks], "time")
    if not times:
        return None
    steps = [(b - a) / (m - n) for (n, a), (m, b) in pairwise(zip(cycles, times, strict=True))]
    usual = statistics.median(steps)
    for row, step in enumerate(steps, 2):
        require(
            abs(step - usual) <= UNEVEN_STEP * usual,
            f"peaks.{row}.time (row {row}) gives {step:.3g} s a cycle where {usual:.3g} s is usual: "
            "was a peak missed, or counted twice?",
        )
    return statistics.linear_regression(cycles, times).slope


def _shape(
    cycles: Sequence[float], heights: Sequence[float], logs: Sequence[float]
) -> tuple[DecayShape, float]:
    """Which law fits the amplitudes better, and the fall in a cycle if it is the straight line."""
    slope, intercept = statistics.linear_regression(cycles, heights)
    line = math.dist(heights, [intercept + slope * n for n in cycles]) ** 2
    curve = math.dist(heights, [math.exp(value) for value in logs]) ** 2
    if line < CLEARLY_BETTER * curve:
        return "linear", -slope
    return "exponential" if curve < CLEARLY_BETTER * line else "unclear", 0.0
