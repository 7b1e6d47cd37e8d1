"""The runs of balancing by influence coefficients, at the rig and in a log."""

import cmath
import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.balancing.analysis import first_fittings
from rigkit.experiments.balancing.influence import Mass, as_mass
from rigkit.experiments.balancing.placement import Fitting, fittings, set_masses, trial_fitting
from rigkit.experiments.balancing.rig import BalancingRig, RotorRig
from rigkit.experiments.balancing.working import arrow
from rigkit.experiments.bench import Bench
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.readings import Take
from rigkit.experiments.shaft import is_steady
from rigkit.figures import Polar
from rigkit.recordings.recording import Capture
from rigkit.results.tables import label, unit_text
from rigkit.uncertainty import Measured

# In a log, a run is a stretch of at least this many turns within this share of the rig file's speed.
MIN_TURNS, SPEED_BAND = 10, 0.15
# Its ends are cut to where the speed is this close to its median.
LEVEL = 0.005
_DOUBTS = ("weak_trial", "planes_alike", "speeds_differ", "poor_correction")
_DO_NOT_FIT = ("too_uncertain", "mirrored")


def steps(rig: BalancingRig) -> list[Step]:
    found = [Step("original", "Original run", partial(spin, rig, "original", ()))]
    if rig.bare_run:
        found.insert(0, Step("bare", "The bare rotor", partial(spin, rig, "bare", (), known=False)))
    for number, plane in enumerate(rig.trial_planes):
        name, carried = (
            f"trial {plane.name}",
            [number] if rig.trial_masses == "removed" else range(number + 1),
        )
        masses = [trial_fitting(rig, each) for each in carried]
        found.append(Step(name, f"Trial run, plane {plane.name}", partial(spin, rig, name, masses)))
    for trim in range(rig.trims + 1):
        title = f"Trim {trim}, and its check run" if trim else "Corrections, and the check run"
        found.append(Step(_check_name(trim), title, partial(_check, rig, trim)))
    return found


def spin(rig: RotorRig, name: str, masses: Sequence[Fitting], bench: Bench, *, known: bool = True) -> None:
    """One run: fit the masses, come to speed, measure, and switch off."""
    bench.ask(set_masses(rig, masses, known=known))
    bench.shaft.run_at(rig.speed.value)
    take = bench.capture(name, rig.seconds, {"masses": masses})
    bench.shaft.switch_off()
    for role in rig.roles:
        take.order(role)


def _check_name(trim: int) -> str:
    return f"check {trim + 1}" if trim else "check"


def _check(rig: BalancingRig, trim: int, bench: Bench) -> None:
    """Each check works from the runs before it, so that repeating it asks for the same masses."""
    result = bench.result(without=[_check_name(later) for later in range(trim, rig.trims + 1)])
    for caveat in result.warnings:
        if caveat.code in (*_DOUBTS, *_DO_NOT_FIT):
            bench.operator.announce(f"Warning: {caveat.message}")
    if any(caveat.code in _DO_NOT_FIT for caveat in result.warnings):
        return
    if trim:
        masses = [Fitting(*row) for row in bench.stored(_check_name(trim - 1)).details["masses"]]
        for number, residual in enumerate(_masses(result["trim_corrections"])):
            masses += fittings(rig, number, residual.plain, "trim")
    else:
        staying = range(len(rig.trial_planes)) if rig.trial_masses == "permanent" else ()
        masses = [trial_fitting(rig, n) for n in staying] + first_fittings(
            rig, _masses(result["corrections"])
        )
    spin(rig, _check_name(trim), masses, bench)


def _masses(rows: Sequence[Mapping[str, Any]]) -> list[Mass]:
    vectors = (cmath.rect(row["mass"].value, math.radians(row["angle"].value)) for row in rows)
    return [as_mass((Measured(vector.real), Measured(vector.imag))) for vector in vectors]


def locate(log: Take, rig: BalancingRig) -> list[Capture]:
    """The runs of one log, in the order of the procedure, with the rotor stopped between them."""
    return runs_in_log(log, rig, [step.name for step in steps(rig)], optional=1 + rig.trims)


def runs_in_log(log: Take, rig: RotorRig, names: Sequence[str], optional: int = 0) -> list[Capture]:
    edges = log.edges
    speeds = math.tau / rig.tacho.pulses_per_turn / np.diff(edges)
    near = np.flatnonzero(np.abs(speeds / rig.speed.value - 1) < SPEED_BAND)
    pause = MIN_TURNS * math.tau / rig.speed.value
    stretches = []
    for part in np.split(near, np.flatnonzero(np.diff(edges[near]) > pause) + 1):
        if len(part) >= 2 * MIN_TURNS:
            # Averaged over several turns, since a sampled tacho gives each turn only to the nearest sample.
            smooth = np.convolve(speeds[part], np.ones(MIN_TURNS) / MIN_TURNS, "valid")
            level = np.flatnonzero(np.abs(smooth / np.median(smooth) - 1) <= max(LEVEL, np.ptp(smooth) / 50))
            if len(level):
                stretches.append(
                    (float(edges[part[level[0]]]), float(edges[part[level[-1] + MIN_TURNS - 1] + 1]))
                )
    if not len(names) - optional <= len(stretches) <= len(names):
        raise InputError(
            f"{log.recording.source} has {len(stretches)} runs at the rig file's speed, where "
            f"{', '.join(names)} were expected. List them as [[captures]], each with name, from and to."
        )
    return [Capture(name, *stretch) for name, stretch in zip(names, stretches, strict=False)]


def glance(now: Take, rig: BalancingRig) -> Glance:
    orders = {role: now.order(role) for role in rig.roles}
    arrows = [arrow(label(role), complex(o.real.value, o.imag.value)) for role, o in orders.items()]
    unit = unit_text(now.readings.scaling(rig.roles[0]).unit)
    readouts = {"speed": units.shown(now.speed, units.SHAFT_SPEED)}
    return Glance(readouts, is_steady(now), [Polar("1× vibration now", unit, arrows)])
