"""The runs of a model engine, at the rig and in a log."""

import math
from functools import partial

from rigkit import units
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.balancing.diagrams import arrow
from rigkit.experiments.bench import Bench
from rigkit.experiments.course.engine_balancing.rig import EngineRig
from rigkit.experiments.course.engine_balancing.shaking import amplitude, read_run
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.operator import Action, command
from rigkit.experiments.oscillation.vectors import plain
from rigkit.experiments.readings import Take
from rigkit.experiments.shaft import RPM, is_steady
from rigkit.experiments.stretches import raw_speeds, steady_stretches
from rigkit.figures import Polar
from rigkit.recordings.recording import Capture
from rigkit.results.tables import label

# A speed that changes by less than this share moves the forces by under 1 %.
STEADY = 0.005


def steps(rig: EngineRig) -> list[Step]:
    if not rig.speeds:
        raise InputError('the rig file lists no speeds. Add, for example, speeds = ["400 rpm", "600 rpm"].')
    return [
        Step(f"run {n}", f"Run at {speed.value * RPM:.0f} rpm", partial(_run, rig, f"run {n}", speed.value))
        for n, speed in enumerate(rig.speeds, 1)
    ]


def _run(rig: EngineRig, name: str, speed: float, bench: Bench) -> None:
    if not bench.shaft.running:
        bench.ask(_set_cranks(rig))
    bench.shaft.run_at(speed)
    read_run(bench.capture(name, rig.revolutions * math.tau / speed), rig)


def _set_cranks(rig: EngineRig) -> Action:
    lines, commands = [], ["strip"]
    for number, cylinder in enumerate(rig.cylinders):
        angle, axis = cylinder.crank_angle.value, cylinder.axis_angle.value
        leaning = f", its cylinder at {math.degrees(axis):g}°" if axis else ""
        lines.append(f"crank {number + 1} at {math.degrees(angle):g}°{leaning}")
        commands.append(command("crank", cylinder=number, angle=angle, axis=axis))
    for weight in rig.counterweights:
        mass, radius, angle, z = (
            x.value for x in (weight.mass, weight.radius, weight.angle, weight.position)
        )
        where = f"{math.degrees(angle):g}°, radius {1000 * radius:g} mm, {1000 * z:g} mm along the shaft"
        lines.append(f"a counterweight of {1000 * mass:g} g at {where}")
        commands.append(command("counterweight", unbalance=mass * radius, angle=angle, position=z))
    listed = "".join(f"\n  - {line}" for line in lines)
    prompt = (
        f"When you see the engine at rest, set it up like this and tighten every clamp:{listed}\n"
        "Angles count in the direction of rotation. Then close the guard: the motor starts next."
    )
    return Action(prompt, commands, at_rest=True)


def locate(log: Take, rig: EngineRig) -> list[Capture]:
    """Each stretch at a steady speed is a run, whatever speeds the rig file lists."""
    stretches = steady_stretches(*raw_speeds(log))
    if not stretches:
        raise MeasurementError(
            f"{log.recording.source}: the speed is never steady. Check the tacho's channel, or mark the runs "
            "as [[captures]] in the rig file, each with name, from and to."
        )
    return [Capture(f"run {n}", *stretch) for n, stretch in enumerate(stretches, 1)]


def glance(now: Take, rig: EngineRig) -> Glance:
    run = read_run(now, rig)
    readouts = {"speed": units.shown(run.speed, units.SHAFT_SPEED)}
    readouts |= {quantity.name: amplitude(vector) for quantity, vector in run.shaking.items()}
    figures = [
        Polar(
            title, unit, [arrow(label(q.name), plain(v)) for q, v in run.shaking.items() if q.is_couple == c]
        )
        for title, unit, c in (("Forces now", "N", False), ("Couples now", "N·m", True))
    ]
    return Glance(readouts, is_steady(now, tolerance=STEADY), figures)
