"""The result of balancing in a cradle."""

from collections.abc import Mapping, Sequence

from rigkit import units
from rigkit.errors import InputError, MeasurementError, suggest
from rigkit.experiments.balancing import quality
from rigkit.experiments.balancing.advice import mass_rows, poor_correction, too_uncertain
from rigkit.experiments.balancing.influence import Mass, as_mass
from rigkit.experiments.balancing.placement import describe, drawings, fittings
from rigkit.experiments.balancing.rig import Plane
from rigkit.experiments.balancing.runs import speed_offset
from rigkit.experiments.balancing.working import theory_working
from rigkit.experiments.course.cradle_balancing import expected
from rigkit.experiments.course.cradle_balancing.four_runs import FourRuns, solve
from rigkit.experiments.course.cradle_balancing.rig import CradleRig, run_names
from rigkit.experiments.course.cradle_balancing.rocking import Rocking, rocking
from rigkit.experiments.course.cradle_balancing.working import circles, residual_working, working
from rigkit.experiments.readings import Readings
from rigkit.figures import Figure
from rigkit.results import Caveat, Comparison, Result, Value, Working
from rigkit.uncertainty import Measured, propagate

# A cradle is run near resonance, where its rocking can change this many times as fast as the speed.
SPEED_EXPONENT = 5.0
_OWN_UNBALANCE = "The bare rotor may have more unbalance than own_unbalance in the rig file allows for."


def analyse(readings: Readings, rig: CradleRig) -> Result:
    runs = _read_runs(readings, rig)
    results: dict[str, Value] = {}
    table = {"runs": [_run_row(name, run) for name, run in runs.items()]}
    solved = [
        (
            plane,
            solve(
                plane,
                [rig.placed(a) for a in rig.trial_angles],
                _amplitudes(readings, runs, run_names(plane)),
            ),
        )
        for plane in rig.planes
        if all(name in runs for name in run_names(plane))
    ]
    warnings = [caveat for _, found in solved for caveat in found.warnings]
    figures: list[Figure] = [circles(rig, plane, found) for plane, found in solved]
    lines = [line for plane, found in solved for line in working(rig, plane, found)]
    assumed = [f"Amplitudes are of the 1×, zero to peak. Mass angles count {rig.angles_from}."]
    if solved:
        table["planes"] = [
            {"plane": plane.name, "trial_effect": found.effect, "misclosure": found.misclosure}
            for plane, found in solved
        ]
    if missing := [name for plane in rig.planes for name in run_names(plane) if name not in runs]:
        warnings.append(Caveat("runs_missing", f"The corrections still need the run '{missing[0]}'."))
        return Result("", table, (), warnings, figures, lines, assumed)

    corrections = _with_pivot_errors(rig, [found.correction for _, found in solved])
    results["corrections"] = mass_rows(rig, corrections)
    doubts = too_uncertain(
        corrections, "the trials were too light, the runs do not close, or the rotor is balanced"
    )
    warnings += doubts
    if all(f"check {plane.name}" in runs for plane in rig.planes):
        residuals = [_residual(readings, runs, plane, found) for plane, found in solved]
        left = propagate(
            lambda after, before: sum(after) / sum(before), residuals, [c.mass for c in corrections]
        )
        graded, grade_working = quality.grade(rig, residuals)
        rows: list[Value] = [
            {"plane": p.name, "mass": mass} for p, mass in zip(rig.planes, residuals, strict=True)
        ]
        results |= {"share_of_unbalance_left": left, **graded, "residuals": rows}
        lines += [
            *map(residual_working, rig.planes, (found for _, found in solved), residuals),
            *grade_working,
        ]
        warnings += poor_correction(left.value)
    comparisons, theory_lines = _against_theory(
        readings, rig, runs, corrections, [found for _, found in solved]
    )
    advice = []
    if not doubts:
        to_fit = [f for n, correction in enumerate(corrections) for f in fittings(rig, n, correction.plain)]
        advice = [f"To balance the rotor, {describe(rig, fitting)}." for fitting in to_fit]
        advice.append(f"Angles count {rig.angles_from}. The trial mass comes off first.")
        figures += drawings(rig, to_fit)
    return Result("", results | table, comparisons, warnings, figures, lines + theory_lines, assumed, advice)


def _read_runs(readings: Readings, rig: CradleRig) -> dict[str, Rocking]:
    known = [name for plane in rig.planes for name in (*run_names(plane), f"check {plane.name}")]
    for name in readings.takes.keys() - known:
        raise InputError(f"captures: there is no run {name!r}. {suggest(name, known)}")
    if not readings.takes:
        raise MeasurementError("No run was captured.")
    return {name: rocking(take, rig) for name, take in readings.takes.items()}


def _speed(runs: Mapping[str, Rocking], names: Sequence[str]) -> Measured | None:
    """The middle one of the speeds that are known."""
    speeds = sorted((speed for name in names if (speed := runs[name].speed)), key=lambda speed: speed.value)
    return speeds[len(speeds) // 2] if speeds else None


def _amplitudes(readings: Readings, runs: Mapping[str, Rocking], names: Sequence[str]) -> list[Measured]:
    """Each is uncertain also by how far its run's speed is from the others'."""
    usual, found = _speed(runs, names), []
    for name in names:
        run = runs[name]
        off = speed_offset(readings, name, run.speed.value, usual.value) if run.speed and usual else 0.0
        found.append(run.amplitude.widened(SPEED_EXPONENT * off * run.amplitude.value, "unequal speeds"))
    return found


def _with_pivot_errors(rig: CradleRig, corrections: Sequence[Mass]) -> list[Mass]:
    """A pivot that is a little off its plane lets that plane's unbalance through."""
    share = rig.pivot_tolerance.value / abs(rig.positions[0].value - rig.positions[1].value)
    found = []
    for here, there in ((0, 1), (1, 0)):
        leak = corrections[there].plain * rig.planes[there].radius.value / rig.planes[here].radius.value
        off, (real, imag) = Measured.of(0.0, share, source="pivots"), corrections[here].parts
        found.append(as_mass((real.minus(off.times(leak.real)), imag.minus(off.times(leak.imag)))))
    return found


def _residual(readings: Readings, runs: Mapping[str, Rocking], plane: Plane, found: FourRuns) -> Measured:
    """The mass that would rock the cradle as much as the check run did."""
    amplitude = _amplitudes(readings, runs, [*run_names(plane), f"check {plane.name}"])[-1]
    mass: Measured = propagate(
        lambda x, effect, trial: trial * x / effect, amplitude, found.effect, plane.trial_mass
    )
    return mass.with_unit(units.MASS.unit)


def _against_theory(
    readings: Readings,
    rig: CradleRig,
    runs: Mapping[str, Rocking],
    corrections: Sequence[Mass],
    solved: Sequence[FourRuns],
) -> tuple[list[Comparison], list[Working]]:
    comparisons, lines = [], []
    if rig.known_masses:
        theories = expected.corrections(rig)
        comparisons += quality.against_theory(rig, corrections, theories, [_OWN_UNBALANCE])
        lines += theory_working(rig, theories)
    for number, (plane, found) in enumerate(zip(rig.planes, solved, strict=True)):
        if rig.cradle and (speed := _speed(runs, run_names(plane))):
            comparison, sums = expected.trial_effect(readings, rig, rig.cradle, number, speed, found.effect)
            comparisons.append(comparison)
            lines += sums
    return comparisons, lines


def _run_row(name: str, run: Rocking) -> Mapping[str, Value]:
    speed = {"speed": units.shown(run.speed, units.SHAFT_SPEED)} if run.speed else {}
    return {"run": name, "amplitude": run.amplitude, **speed}
