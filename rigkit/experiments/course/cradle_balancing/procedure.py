"""The ten runs of a cradle, at the rig and in a log."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from rigkit import units
from rigkit.analysis.self_timing import stretches_at
from rigkit.experiments.balancing.advice import may_fit, row_vectors
from rigkit.experiments.balancing.placement import Fitting, fittings, set_masses
from rigkit.experiments.balancing.runs import at_speed, named_runs
from rigkit.experiments.bench import Bench
from rigkit.experiments.course.cradle_balancing.rig import CradleRig, run_names
from rigkit.experiments.course.cradle_balancing.rocking import rocking
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.operator import command
from rigkit.experiments.readings import Take
from rigkit.experiments.shaft import RPM, OverspeedError, is_steady
from rigkit.figures import Plot, Series
from rigkit.recordings.recording import Capture
from rigkit.results.tables import unit_text


def steps(rig: CradleRig) -> list[Step]:
    found = []
    for number, plane in enumerate(rig.planes):
        original, *trials = run_names(plane)
        found.append(
            Step(original, f"Plane {plane.name}, as found", partial(_spin, rig, original, number, ()))
        )
        for name, angle in zip(trials, rig.trial_angles, strict=True):
            trial = Fitting(number, plane.trial_mass.value, angle.value, "trial mass")
            title = f"Plane {plane.name}, trial mass at {math.degrees(angle.value):g}°"
            found.append(Step(name, title, partial(_spin, rig, name, number, [trial])))
    for number, plane in enumerate(rig.planes):
        found.append(
            Step(f"check {plane.name}", f"Check run, plane {plane.name}", partial(_check, rig, number))
        )
    return found


def _spin(rig: CradleRig, name: str, plane: int, masses: Sequence[Fitting], bench: Bench) -> None:
    """One run for this plane, with the pivot locked in the other."""
    locked, free = rig.planes[1 - plane].name, rig.planes[plane].name
    pivot = f"lock the pivot in plane {locked}, free the one in plane {free}, and "
    action = set_masses(rig, masses, first=pivot)
    bench.ask(replace(action, commands=[command("pivot", plane=1 - plane), *action.commands]))
    bench.shaft.run_at(rig.speed.value)
    bench.wait("Letting the cradle settle", rig.settling_time.value)
    take = bench.capture(name, rig.seconds, {"masses": masses})
    bench.shaft.switch_off()
    # With no tacho, the rocking is all that can tell the speed.
    if (speed := rocking(take, rig).speed) and rig.motor and speed.value > rig.motor.speed_limit.value:
        raise OverspeedError(
            f"The rotor ran at {speed.value * RPM:.0f} rpm, above motor.speed_limit, "
            "so the motor was switched off. Check motor.full_speed in the rig file."
        )


def _check(rig: CradleRig, plane: int, bench: Bench) -> None:
    result = bench.result(without=[f"check {each.name}" for each in rig.planes])
    if may_fit(bench, result):
        masses = [
            f for n, mass in enumerate(row_vectors(result["corrections"])) for f in fittings(rig, n, mass)
        ]
        _spin(rig, f"check {rig.planes[plane].name}", plane, masses, bench)


def locate(log: Take, rig: CradleRig) -> list[Capture]:
    """The runs of one log, in the order of the procedure, with the rotor stopped between them."""
    if log.readings.has_tacho:
        found = at_speed(log.edges[:: rig.tacho.pulses_per_turn], rig)
    else:
        motion = log.signal("motion")
        found = stretches_at(motion.time, motion.values, rig.speed.value / math.tau)
    # The cradle goes on rocking at its own frequency for a while after the run-up.
    settled = [(min(start + rig.settling_time.value, (start + stop) / 2), stop) for start, stop in found]
    return named_runs(log, settled, [step.name for step in steps(rig)], optional=len(rig.planes))


def glance(now: Take, rig: CradleRig) -> Glance:
    run, motion = rocking(now, rig), now.signal("motion")
    readouts = {"amplitude": run.amplitude}
    if run.speed:
        readouts["speed"] = units.shown(run.speed, units.SHAFT_SPEED)
    trace = Series("", motion.time - motion.time[-1], motion.values - motion.values.mean(), "trace")
    plot = Plot("Rocking now", "Time (s)", f"Motion ({unit_text(motion.unit)})", [trace])
    return Glance(readouts, is_steady(now) if now.readings.has_tacho else None, [plot])
