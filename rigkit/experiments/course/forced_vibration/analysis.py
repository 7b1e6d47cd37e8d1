"""The result of a stepped sweep."""

import math
from collections.abc import Mapping, Sequence

from rigkit import units
from rigkit.analysis.half_power import HalfPower, half_power
from rigkit.analysis.resonance import Resonance
from rigkit.errors import MeasurementError
from rigkit.experiments.course.forced_vibration.expected import comparisons
from rigkit.experiments.course.forced_vibration.figures import figures, working
from rigkit.experiments.course.forced_vibration.points import Point, read_point, settle_and_fit
from rigkit.experiments.course.forced_vibration.rig import ForcedRig
from rigkit.experiments.oscillation.repeats import condensed
from rigkit.experiments.oscillation.sweep import RPM, true_speed
from rigkit.experiments.oscillation.vectors import plain, size_and_lag
from rigkit.experiments.readings import Readings
from rigkit.results import Caveat, Result, Value
from rigkit.uncertainty import Measured, propagate

# A reading begun sooner than this many time constants still holds over 5 % of its transient.
TOO_SOON = 3.0
# A poor fit misses the points by this many of their u, and by this share of the largest amplitude.
POOR_MISFIT, POOR_SHARE = 3.0, 0.02
# A curve whose size is more uncertain than this share of itself has not been measured.
UNMEASURED = 0.5
ASSUMED = (
    "Each point is the steady response at its mean speed: wander and any transient are allowed for.",
    "Phase is the lag of the displacement behind the unbalance force, whose angle from the tacho's mark "
    "comes from the fit. So does F/k, which the amplitude is divided by to give the magnification.",
)
FORCE_ASSUMED = "Transmissibility takes the exciting force from the rig file's unbalance."

Row = Mapping[str, Measured]


def analyse(readings: Readings, rig: ForcedRig) -> Result:
    if not readings.takes:
        raise MeasurementError("No point was captured.")
    points = [read_point(take) for take in readings.takes.values()]
    readings.warnings = condensed(readings.warnings)
    try:
        points, curve = settle_and_fit(points)
        _require_resonance(points, curve)
    except MeasurementError as error:
        rows = [_row(readings, rig, point) for point in sorted(points, key=lambda point: point.speed)]
        return Result("", {"points": rows}, warnings=[Caveat("no_resonance", str(error))])
    points.sort(key=lambda point: point.speed)
    rows = [_row(readings, rig, point, curve) for point in points]
    warnings = _doubts(points, curve)
    size = readings.calibrated("motion", curve.size).with_unit("m")
    results = {
        "natural_frequency": true_speed(readings, curve.natural_speed).times(1 / math.tau, "Hz"),
        "damping_ratio": curve.damping_ratio,
    }
    band: HalfPower | None = None
    try:
        band = half_power(
            [point.speed for point in points], [size_and_lag(point.motion)[0] for point in points]
        )
        # Points that scatter about the curve by more than their own u do so about this one too.
        excess = band.damping_ratio.u * math.sqrt(max(curve.misfit**2 - 1, 0.0))
        results["half_power_damping_ratio"] = band.damping_ratio.widened(excess, "scatter about the curve")
    except MeasurementError as error:
        warnings.append(Caveat("no_half_power", f"{error} So the half-power method gives no damping."))
    results["resonance_magnification"] = propagate(lambda ratio: 1 / (2 * ratio), curve.damping_ratio)
    results["resonance_amplitude"] = size.times(results["resonance_magnification"])
    compared, theory_lines = comparisons(rig, results, rows[-1])
    everything: dict[str, Value] = {**results, "points": rows}
    lines = [*working(results, rows[-1], size, band), *theory_lines]
    assumed = [*ASSUMED, *([FORCE_ASSUMED] if "base_force" in rig.roles else [])]
    return Result("", everything, compared, warnings, figures(rig, results, rows, size), lines, assumed)


def _require_resonance(points: Sequence[Point], curve: Resonance) -> None:
    speeds, natural = [point.speed for point in points], curve.natural_speed.value
    if not min(speeds) < natural < max(speeds):
        side, setting = ("above", "Raise highest") if natural > min(speeds) else ("below", "Reduce lowest")
        raise MeasurementError(f"The resonance lies {side} all the speeds read. {setting}_speed.")
    if curve.size.u > UNMEASURED * curve.size.value or curve.damping_ratio.u > curve.damping_ratio.value:
        raise MeasurementError(
            "The readings scatter too much to show a resonance. Check the sensor, or fit a larger unbalance."
        )


def _row(readings: Readings, rig: ForcedRig, point: Point, curve: Resonance | None = None) -> Row:
    speed, (size, lag) = point.take.speed, size_and_lag(point.motion)
    row = {
        "speed": units.shown(speed, units.SHAFT_SPEED),
        "amplitude": readings.calibrated("motion", size).with_unit("m"),
    }
    if curve:
        row["magnification"] = propagate(
            lambda x, far, natural: x / far * (natural / point.speed) ** 2,
            size,
            curve.size,
            curve.natural_speed,
        )
        lag = lag.minus(curve.lag).minus(curve.delay.times(point.speed))
        # Noise may take a lag just below 0° or just beyond 180°, so the turn is cut far from both.
        lag = Measured((lag.value + math.pi / 2) % math.tau - math.pi / 2, "rad", lag.parts)
        row["phase"] = units.shown(lag, units.ANGLE)
    if point.force:
        passed = readings.calibrated("base_force", size_and_lag(point.force)[0])
        row["transmissibility"] = propagate(
            lambda force, u, w: force / (u * w**2), passed, rig.unbalance, speed
        )
    return row


def _doubts(points: Sequence[Point], curve: Resonance) -> list[Caveat]:
    found, time_constant = [], -1 / curve.pole.real
    if early := [p for p in points if p.waited is not None and p.waited < TOO_SOON * time_constant]:
        message = (
            f"At {', '.join(f'{p.speed * RPM:.0f}' for p in early)} rpm the reading began less than "
            f"{TOO_SOON:g} decay time constants ({TOO_SOON * time_constant:.2g} s) after the speed changed. "
            "The transient is allowed for, but only as theory has it. Hold each speed for longer."
        )
        found.append(Caveat("not_steady", message))
    miss = max(abs(plain(point.motion) - curve.at(point.speed)) for point in points)
    share = miss / max(abs(plain(point.motion)) for point in points)
    if curve.misfit > POOR_MISFIT and share > POOR_SHARE:
        message = (
            f"The points lie up to {share:.0%} of the peak off the curve of one spring, mass and dashpot. "
            "Dry friction, a spring that stiffens, a loose part or a second resonance would do that."
        )
        found.append(Caveat("poor_fit", message))
    return found
