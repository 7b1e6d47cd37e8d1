"""The slow roll and the run-up, at the rig and in a log."""

import math
from functools import partial

import numpy as np

from rigkit import units
from rigkit.errors import InputError, MeasurementError, RigkitError
from rigkit.experiments.bench import Bench
from rigkit.experiments.course.shaft_whirl.figures import orbit, orbit_plot
from rigkit.experiments.course.shaft_whirl.rig import WhirlRig
from rigkit.experiments.course.shaft_whirl.whirls import RUN_UP, SLOW_ROLL, read_whirl
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.operator import Action
from rigkit.experiments.oscillation.motion import LINEAR, derivative, steady_displacement
from rigkit.experiments.oscillation.sweep import RPM
from rigkit.experiments.oscillation.vectors import plain
from rigkit.experiments.readings import Take
from rigkit.experiments.rotation import latest_speed, median_speed
from rigkit.figures import Figure, Polar, Vector
from rigkit.recordings.recording import Capture
from rigkit.uncertainty import Measured

# The slow roll and the ends of the run-up by default, over theory's critical speed.
SLOW, LOWEST, HIGHEST = 0.25, 0.5, 1.6
SLOW_TURNS = 10
# The speed and the whirl are looked at this often, over this many of the last turns.
LOOK_INTERVAL, LOOK_TURNS = 0.2, 6
# Below this share of a log's top speed the shaft is starting or stopping, and its angle is unsure.
CRAWL = 0.2
# The live view is of this many of the last turns, since the whirl changes fast.
GLANCE_TURNS = 8


class WhirlLimitError(RigkitError):
    """The whirl passed the rig file's limit, and the run was stopped."""


def steps(rig: WhirlRig) -> list[Step]:
    critical = rig.theory.critical_speed.value
    lowest, highest = rig.speed_range(critical, LOWEST, HIGHEST)
    slow = rig.slow_roll_speed.value if rig.slow_roll_speed else min(SLOW * critical, lowest)
    if slow > lowest:
        raise InputError(f"slow_roll_speed must not be above the run-up's start, {lowest * RPM:.0f} rpm.")
    title = f"Run up from {lowest * RPM:.0f} to {highest * RPM:.0f} rpm"
    return [
        Step(
            SLOW_ROLL, f"Slow roll at {slow * RPM:.0f} rpm, for the run-out", partial(_slow_roll, rig, slow)
        ),
        Step(RUN_UP, title, partial(_run_up, rig, lowest, highest)),
    ]


def _start(bench: Bench, speed: float) -> None:
    if not bench.shaft.running:
        prompt = (
            "Check that the discs are tight and the shaft is clear of the probes. "
            "Then close the guard: the motor starts next."
        )
        bench.ask(Action(prompt, at_rest=True))
    bench.shaft.run_at(speed)


def _slow_roll(rig: WhirlRig, speed: float, bench: Bench) -> None:
    _start(bench, speed)
    take = bench.capture(SLOW_ROLL, SLOW_TURNS * math.tau / speed)
    for role in rig.roles:
        steady_displacement(take, role)


def _run_up(rig: WhirlRig, lowest: float, highest: float, bench: Bench) -> None:
    _start(bench, lowest)
    start, due, speed = bench.now, 0.0, lowest
    for elapsed in bench.shaft.ramp(highest, rig.sweep_time.value, "Running up through the critical speed"):
        if elapsed >= due:
            due, recent = elapsed + LOOK_INTERVAL, bench.recent(LOOK_TURNS * math.tau / speed)
            speed = max(latest_speed(bench), lowest)
            _check_whirl(bench, rig, recent, speed)
            if speed >= highest:  # A motor that needs some output just to turn gets there early.
                break
    stop = bench.now
    bench.shaft.finish()
    bench.operator.announce("Keep the guard closed until the shaft is at rest: it whirls again as it slows.")
    take = bench.keep(RUN_UP, start, stop)
    if take.recording.start < start + 1:  # The bench holds only the end of a long one.
        for role in rig.roles:
            read_whirl(take, None, role)


def _check_whirl(bench: Bench, rig: WhirlRig, recent: Take, speed: float) -> None:
    for role in rig.roles if rig.whirl_limit else ():
        (order, factor), values = derivative(recent.readings, role, LINEAR), recent.signal(role).values
        swing = float(np.ptp(np.quantile(values, [0.02, 0.98]))) if len(values) else 0.0
        size = factor * swing / 2 / speed**order
        if rig.whirl_limit and size > rig.whirl_limit.value:
            bench.shaft.finish()
            raise WhirlLimitError(
                f"The whirl reached {1e3 * size:.2f} mm at {speed * RPM:.0f} rpm, above whirl_limit, so the "
                "run was stopped. Balance the discs or straighten the shaft, or give a shorter sweep_time."
            )


def locate(log: Take, rig: WhirlRig) -> list[Capture]:
    """From when the shaft is well under way to when it has nearly stopped: up, down, or both."""
    turns = log.turns
    best = (0.0, 0.0, 0.0)
    fast = np.r_[False, turns.speeds > CRAWL * turns.speeds.max(), False]
    for first, last in np.flatnonzero(np.diff(fast)).reshape(-1, 2).tolist():
        start, stop = turns.times[[first, last - 1]].tolist()
        best = max(best, (float(np.ptp(turns.speeds[first:last])), start, stop))
    return [Capture(RUN_UP, best[1], best[2])]


def glance(now: Take, rig: WhirlRig) -> Glance:
    if not (speed := median_speed(now)):
        raise MeasurementError("The shaft is not turning.")
    start, stop = now.capture.stop - GLANCE_TURNS * math.tau / speed, now.capture.stop
    last = Take(now.readings, now.recording.between(start, stop), now.capture)
    speed, vectors = last.turns.speed.value, [plain(steady_displacement(last, role)) for role in rig.roles]
    size = Measured(float(f"{max(map(abs, vectors)):.3g}"), "m")
    arrow = Vector("Probe x", 1e3 * abs(vectors[0]), -float(np.angle(vectors[0], deg=True)) % 360)
    drawn: list[Figure] = [Polar("1× now, with the run-out", "mm", [arrow])]
    if len(vectors) == 2:
        drawn.insert(0, orbit_plot("1× orbit now", orbit(vectors[0], vectors[1], speed)))
    return Glance({"speed": units.shown(last.speed, units.SHAFT_SPEED), "whirl": size}, None, drawn)
