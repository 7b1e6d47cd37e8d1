"""A model engine's runs as a result. The fastest run, whose forces are largest, is set beside theory."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rigkit import units
from rigkit.errors import MeasurementError
from rigkit.experiments.balancing.influence import polar
from rigkit.experiments.course.engine_balancing.rig import EngineRig
from rigkit.experiments.course.engine_balancing.shaking import (
    QUANTITIES,
    Quantity,
    Run,
    Vectors,
    amplitude,
    at_speed,
    is_distinct,
    predicted,
    read_run,
    rod_factor,
)
from rigkit.experiments.course.engine_balancing.working import against_speed, waveforms, working
from rigkit.experiments.oscillation.repeats import condensed
from rigkit.experiments.oscillation.vectors import plain
from rigkit.experiments.readings import Readings
from rigkit.results import Caveat, Comparison, Result, Value
from rigkit.results.tables import label
from rigkit.uncertainty import Measured, propagate

# Inertia forces go as the square of speed. A real departure of more than this share is worth a warning.
SQUARE_LAW = 0.02

_SIZE = (
    "The engine may not be as the rig file says: weigh the pistons and rods again, and check the stroke, "
    "the crank angles and the sensors' calibration."
)
_COUPLE = "A couple also depends on the positions of the cylinders and of the two sensors."
_LEFT_OVER = (
    "Something is left that theory cancels. Look for a piston of a different mass, a crank that has slipped, "
    "unbalance in the shaft or flywheel, or sensors that differ in gain or sign."
)
_FLEXIBLE = "The bed is taken as rigid. One that flexes reads high: give its natural frequencies under [bed]."
_PHASE = (
    "A phase differs if mark_angle is wrong, if the crank angles count against the rotation, or if the "
    "sensors are late (give their delay). At 180° they read the wrong way round: give them a negative scale."
)


def analyse(readings: Readings, rig: EngineRig) -> Result:
    if not readings.takes:
        raise MeasurementError("No run was captured.")
    runs = {name: read_run(take, rig) for name, take in readings.takes.items()}
    # In a balanced engine an order should be lost in the noise, and the amplitudes need no phase.
    harmless = ("weak_order", "no_phase_reference")
    readings.warnings = condensed([w for w in readings.warnings if w.code not in harmless])
    name = max(runs, key=lambda name: runs[name].speed.value)
    runs[name], warnings = _square_law(runs, runs[name])
    top, theory = runs[name], predicted(rig)
    expected = at_speed(theory, top.speed)
    phased = rig.mark_angle is not None and rig.tacho.pulses_per_turn == 1
    results: dict[str, Value] = {**_row(top), "runs": [_row(run) for run in runs.values()]}
    comparisons = [c for quantity in QUANTITIES for c in _compare(rig, quantity, top, expected, phased)]
    figures = [
        *waveforms(readings.takes[name], rig, top, expected if phased else None),
        *against_speed(list(runs.values()), theory),
    ]
    lines = working(rig, top, expected)
    return Result("", results, comparisons, warnings, figures, lines, _assumed(rig, phased))


def _row(run: Run) -> Mapping[str, Value]:
    amplitudes = {quantity.name: amplitude(vector) for quantity, vector in run.shaking.items()}
    return {"speed": units.shown(run.speed, units.SHAFT_SPEED), **amplitudes}


def _compare(rig: EngineRig, quantity: Quantity, run: Run, theory: Vectors, phased: bool) -> list[Comparison]:
    name, ours, theirs = quantity.name, run.shaking[quantity], theory[quantity]
    if not is_distinct(theirs):
        return [
            Comparison(name, amplitude(ours), amplitude(theirs), f"{label(name)} (cancels)", [_LEFT_OVER])
        ]
    causes = [_SIZE, *([_COUPLE] if quantity.is_couple else [])]
    natural = rig.bed.rocking_frequency if quantity.is_couple else rig.bed.bounce_frequency
    if natural is None and abs(plain(ours)) > abs(plain(theirs)):
        causes.append(_FLEXIBLE)
    found = [Comparison(name, amplitude(ours), amplitude(theirs), label(name), causes)]
    if phased and is_distinct(ours):
        measured, wanted = (units.shown(polar(vector)[1], units.ANGLE) for vector in (ours, theirs))
        found.append(Comparison(f"{name}_phase", measured, wanted, f"{label(name)}: phase", [_PHASE]))
    return found


def _square_law(runs: Mapping[str, Run], top: Run) -> tuple[Run, list[Caveat]]:
    """The fastest run, made as uncertain as it is at odds with the slower ones."""
    departures = []
    for name, run in runs.items():
        for quantity in QUANTITIES:
            if is_distinct(run.shaking[quantity]) and is_distinct(top.shaking[quantity]):
                sizes = [amplitude(each.shaking[quantity]) for each in (top, run)]
                share = propagate(_departure, sizes, [top.speed, run.speed])
                if abs(share.value) > max(SQUARE_LAW, 4 * share.u):
                    departures.append((abs(share.value), share.value, name, quantity))
    if not departures:
        return top, []
    shaking = dict(top.shaking)
    for size, _, _, quantity in sorted(departures):
        doubt, (real, imag) = Measured.of(1.0, size, source="square law"), top.shaking[quantity]
        shaking[quantity] = (real.times(doubt), imag.times(doubt))
    _, worst, name, what = max(departures)
    message = (
        f"The {label(what.name).lower()} does not go as the square of speed: in the fastest run it is "
        f"{worst:+.1%} from what '{name}' implies. The bed may be near a resonance, or something be loose."
    )
    return replace(top, shaking=shaking), [Caveat("not_speed_squared", message)]


def _departure(sizes: Sequence[float], speeds: Sequence[float]) -> float:
    return sizes[0] / sizes[1] * (speeds[1] / speeds[0]) ** 2 - 1


def _assumed(rig: EngineRig, phased: bool) -> list[str]:
    extra = rod_factor(rig.crank_radius.value, rig.rod_length.value) - 1
    lines = [
        "Amplitudes are zero to peak, along the sensors' line. "
        f"Couples are about the plane at {1000 * rig.reference:g} mm.",
        f"Theory's secondaries are {extra:.1%} above m r ω²/n, as the exact motion of the piston gives.",
    ]
    if phased:
        lines.append("Phase is the lag from the tacho's edge to the next peak, in the order's own cycle.")
    if math.isinf(rig.top_speed):
        lines.append("The bed is rigid, so the sensors feel the shaking forces as they are.")
    return lines
