"""The result of balancing by influence coefficients."""

import cmath
from collections.abc import Mapping, Sequence

from rigkit import units
from rigkit.errors import MeasurementError
from rigkit.experiments.balancing import quality
from rigkit.experiments.balancing.advice import DO_NOT_FIT, mass_rows, too_uncertain
from rigkit.experiments.balancing.checks import judge
from rigkit.experiments.balancing.diagrams import triangle, vector_diagrams
from rigkit.experiments.balancing.influence import Influences, Pair, Run, difference, polar, read_runs
from rigkit.experiments.balancing.placement import Fitting, describe, drawings, fittings, trial_fitting
from rigkit.experiments.balancing.rig import BalancingRig
from rigkit.experiments.balancing.working import cancelling, stored_influence, theory_working, working
from rigkit.experiments.readings import Readings
from rigkit.figures import Figure
from rigkit.results import Caveat, Result, Value
from rigkit.results.tables import label

_OWN_UNBALANCE = "Theory leaves out the rotor's own unbalance, which a run without the known masses shows."


def analyse(readings: Readings, rig: BalancingRig) -> Result:
    if not readings.takes:
        raise MeasurementError("No run was captured.")
    runs = read_runs(readings, rig)
    # A well-balanced rotor's 1× should be lost in the noise.
    quiet = ("In 'check", "In 'bare'")
    readings.warnings = [
        w for w in readings.warnings if w.code != "weak_order" or not w.message.startswith(quiet)
    ]
    table = {"runs": [_run_row(readings, rig, name, run) for name, run in runs.items()]}
    diagrams: list[Figure] = [*vector_diagrams(readings, rig, runs), *triangle(readings, rig, runs)]
    assumed = [
        f"Phase is the lag from the tacho's rising edge to the next positive peak. "
        f"Mass angles count {rig.angles_from}."
    ]
    needed = ["original", *(f"trial {plane.name}" for plane in rig.trial_planes)]
    if missing := [name for name in needed if name not in runs]:
        caveat = Caveat("runs_missing", f"The corrections still need the run '{missing[0]}'.")
        return Result("", table, warnings=[caveat], figures=diagrams, assumed=assumed)

    influences = Influences(runs, rig)
    corrections = influences.cancel(runs["original"].vectors)
    checked = judge(rig, runs, influences, corrections)
    doubts = too_uncertain(corrections, "the trials were too light, or the rotor is balanced")
    warnings = [*influences.warnings, *doubts, *checked.warnings]
    lines = [*working(rig, runs, influences, corrections), *checked.working]
    comparisons = []
    if rig.known_masses:
        bare = runs.get("bare")
        theirs = (
            influences.cancel(difference(runs["original"].vectors, bare.vectors)) if bare else corrections
        )
        causes = [*quality.mirror_causes(rig, theirs), *([] if bare else [_OWN_UNBALANCE])]
        comparisons = quality.against_theory(rig, theirs, quality.predicted(rig), causes)
        lines += theory_working(rig, quality.predicted(rig))
        if bare:
            change = [a - b for a, b in zip(runs["original"].plain, bare.plain, strict=True)]
            lines.append(cancelling(rig, "Original run less the bare run", change, theirs))
            assumed.append(
                "The corrections include the rotor's own unbalance. Theory cannot know that, so it is "
                "compared with the corrections for the original run less the bare run."
            )
    results: dict[str, Value] = {"corrections": mass_rows(rig, corrections), **checked.results, **table}
    results["influence"] = _influence_rows(readings, rig, influences)
    if rig.trial_planes:
        lines += stored_influence(rig, runs["original"].speed, influences)
    advice: list[str] = []
    if not any(caveat.code in DO_NOT_FIT for caveat in warnings):
        to_fit = [*first_fittings(rig, [correction.plain for correction in corrections]), *checked.trims]
        advice = [f"To balance the rotor, {describe(rig, fitting)}." for fitting in to_fit]
        advice += [f"To do better still, {describe(rig, fitting)}." for fitting in checked.next_trim]
        trials = (
            "Trial masses stay on." if rig.trial_masses == "permanent" else "Trial masses come off first."
        )
        advice.append(f"Angles count {rig.angles_from}. {trials if rig.trial_planes else ''}".strip())
        diagrams += drawings(rig, to_fit)
    return Result("", results, comparisons, warnings, diagrams, lines, assumed, advice)


def first_fittings(rig: BalancingRig, corrections: Sequence[complex]) -> list[Fitting]:
    """What to do to the rotor. A permanent trial mass is already part of its plane's correction."""
    found = []
    for number, (plane, correction) in enumerate(zip(rig.planes, corrections, strict=True)):
        trial = trial_fitting(rig, number)
        stays = rig.trial_masses == "permanent" and not plane.influence
        found += fittings(rig, number, correction - stays * cmath.rect(trial.mass, trial.angle))
    return found


def _run_row(readings: Readings, rig: BalancingRig, name: str, run: Run) -> Mapping[str, Value]:
    row: dict[str, Value] = {"run": name, "speed": units.shown(run.speed, units.SHAFT_SPEED)}
    for role, vector in zip(rig.roles, run.vectors, strict=True):
        row[f"{role}_amplitude"], row[f"{role}_phase"] = _shown(readings, role, polar(vector))
    return row


def _influence_rows(
    readings: Readings, rig: BalancingRig, influences: Influences
) -> list[Mapping[str, Value]]:
    rows: list[Mapping[str, Value]] = []
    for plane, coefficients in zip(rig.planes, influences.coefficients(), strict=True):
        for role, coefficient in zip(rig.roles, coefficients, strict=True):
            size, phase = _shown(readings, role, coefficient)
            rows.append({"plane": plane.name, "sensor": label(role), "per_gram": size, "phase": phase})
    return rows


def _shown(readings: Readings, role: str, vector: Pair) -> Pair:
    """As the sensor reads it. Its gain cancels in the corrections, so it needs no calibration."""
    return vector[0].with_unit(readings.scaling(role).unit), units.shown(vector[1], units.ANGLE)
