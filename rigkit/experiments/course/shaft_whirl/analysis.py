"""The result of a run-up."""

import math
from collections.abc import Mapping, Sequence

from rigkit import units
from rigkit.analysis.run_up import SCATTER
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.course.shaft_whirl.expected import comparisons, working
from rigkit.experiments.course.shaft_whirl.figures import figures
from rigkit.experiments.course.shaft_whirl.rig import WhirlRig
from rigkit.experiments.course.shaft_whirl.whirls import SLOW_ROLL, Whirl, read_whirl
from rigkit.experiments.oscillation.sweep import RPM, true_speed
from rigkit.experiments.readings import Readings
from rigkit.results import Caveat, Result, Value
from rigkit.uncertainty import Measured

# Supports that are alike in both directions give critical speeds within this share of each other.
ALIKE = 0.005
# A poor fit misses the readings round the peak by this share of it.
POOR_FIT = 0.05
# These are what a run-up is for, or what a slow roll of a true shaft gives.
_NO_FAULT = ("speed_varies", "weak_order")
ASSUMED = (
    "The critical speed is that of the one mode that best fits the run-up. The whirl takes time to build, "
    "so its peak comes later and lower than if each speed were held.",
    "Whirl is zero to peak at the probes, less the run-out. Eccentricity is the whirl that the mode tends to "
    "far above its critical speed.",
    "Theory has rigid bearings and point masses, and no gyroscopic effect.",
)


def analyse(readings: Readings, rig: WhirlRig) -> Result:
    sweeps = [take for name, take in readings.takes.items() if name != SLOW_ROLL]
    if not sweeps:
        raise MeasurementError("No run-up was captured.")
    if len(sweeps) > 1:
        raise InputError(
            f"list one capture that passes the critical speed, and at most a {SLOW_ROLL!r} besides."
        )
    whirls = [read_whirl(sweeps[0], readings.takes.get(SLOW_ROLL), role) for role in rig.roles]
    readings.warnings = [caveat for caveat in readings.warnings if caveat.code not in _NO_FAULT]
    rows = [_row(readings, whirl) for whirl in whirls]
    found = {name: _mean([row[name] for row in rows]) for name in rows[0]}
    warnings = [*_split(rows), *_poor_fit(whirls)]
    probes: list[Value] = [{"probe": whirl.role[-1], **row} for whirl, row in zip(whirls, rows, strict=True)]
    results: dict[str, Value] = {**found, "probes": probes}
    compared = comparisons(rig, found["critical_speed"])
    drawn = figures(rig, whirls)
    return Result("", results, compared, warnings, drawn, working(rig, whirls[0]), ASSUMED)


def _row(readings: Readings, whirl: Whirl) -> Mapping[str, Measured]:
    fit = whirl.fit
    peak = Measured.of(float(abs(fit.curve[whirl.peak])), fit.peak_u, "m", SCATTER)
    return {
        "critical_speed": units.shown(true_speed(readings, fit.natural_speed), units.SHAFT_SPEED),
        "damping_ratio": fit.damping_ratio,
        "peak_whirl": readings.calibrated(whirl.role, peak).with_unit("m"),
        "eccentricity": readings.calibrated(whirl.role, fit.size).with_unit("m"),
    }


def _mean(values: Sequence[Measured]) -> Measured:
    """The probes share the tacho, so the mean of their fits is taken to be no surer than one of them."""
    total = values[0]
    for value in values[1:]:
        total = total.minus(value.times(-1.0))
    scatter = [value.budget.get(SCATTER, 0.0) for value in values]
    shared = math.sqrt(max(sum(scatter) ** 2 - sum(u**2 for u in scatter), 0.0))
    return total.widened(shared, SCATTER).times(1 / len(values))


def _split(rows: Sequence[Mapping[str, Measured]]) -> list[Caveat]:
    x, y = rows[0]["critical_speed"], rows[-1]["critical_speed"]
    gap = y.minus(x)
    if abs(gap.value) <= max(ALIKE * x.value, 3 * gap.u):
        return []
    message = (
        f"The critical speed is {x.value:.0f} rpm towards probe x and {y.value:.0f} rpm towards y: the "
        "supports are stiffer one way. The result is their mean; in between, the whirl may run backwards."
    )
    return [Caveat("split_critical", message)]


def _poor_fit(whirls: Sequence[Whirl]) -> list[Caveat]:
    worst = max(whirls, key=lambda whirl: whirl.fit.misfit)
    if worst.fit.misfit <= POOR_FIT:
        return []
    message = (
        f"Round {worst.fit.natural_speed.value * RPM:.0f} rpm the readings lie {worst.fit.misfit:.0%} of the "
        "peak off the curve of one mode. A shaft that rubs its guard, a loose disc, a bent shaft or supports "
        "that are stiffer one way would do that."
    )
    return [Caveat("poor_fit", message)]
