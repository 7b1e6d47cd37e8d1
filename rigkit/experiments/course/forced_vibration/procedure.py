"""The stepped sweep, at the rig and in a log."""

import contextlib
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from rigkit import units
from rigkit.analysis.resonance import MIN_POINTS
from rigkit.analysis.speed_holds import find_holds
from rigkit.analysis.tacho import find_turns
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.bench import Bench
from rigkit.experiments.course.forced_vibration.points import Point, fit_curve, read_point
from rigkit.experiments.course.forced_vibration.rig import ForcedRig
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.operator import Action
from rigkit.experiments.oscillation.motion import steady_displacement
from rigkit.experiments.oscillation.sweep import RPM
from rigkit.experiments.oscillation.vectors import size_and_lag
from rigkit.experiments.readings import Take
from rigkit.experiments.shaft import STEADY_WINDOW, is_steady
from rigkit.figures import Polar, Vector
from rigkit.recordings.recording import Capture

# The sweep's default ends, over theory's natural frequency: well below it, and well into isolation.
LOWEST, HIGHEST = 0.5, 2.5
# After this many decay time constants, under 1 % of a transient is left.
TIME_CONSTANTS = 5.0
# The damping is known well enough to wait by once its uncertainty is under this share of it.
KNOWN = 0.3
# The motion is steady when it changes by less than this share, or this many u, from one window to the next.
STEADY_SHARE, STEADY_SIGMAS, WINDOW_TURNS = 0.02, 3.0, 6
# A rig that is not steady after twice the planned wait, and within these limits, is read anyway.
PATIENCE, LONGEST_WAIT = 12.0, 120.0  # s
# A reading lasts this many time constants if it can, so that a transient can be told from the response.
READ_CONSTANTS, LONGEST_READING = 1.5, 30.0
TRIES = 3
# The added points go where the phase lag is this, in degrees: on both sides of each half-power point.
LAGS = (30, 50, 70, 90, 110, 130, 150)
# One is left out if a point of the sweep already lies this near it, in degrees.
NEAR_ENOUGH = 6.0
# Of each hold in a log, this share at the end is read. The rest is left for the transient to die.
READ_SHARE = 0.35


class UnreadableError(MeasurementError):
    """The speed was held, but the sensors gave no reading."""


def steps(rig: ForcedRig) -> list[Step]:
    lowest, highest = rig.speed_range(rig.natural_speed, LOWEST, HIGHEST)
    speeds = np.geomspace(lowest, highest, rig.points).tolist()
    title = f"Sweep from {lowest * RPM:.0f} to {highest * RPM:.0f} rpm"
    return [
        Step("sweep", title, partial(_sweep, rig, speeds)),
        Step("resonance", "More points near resonance", partial(_near_resonance, rig, lowest, highest)),
    ]


def _sweep(rig: ForcedRig, speeds: Sequence[float], bench: Bench) -> None:
    prompt = (
        "Check that the unbalanced mass is tight and the carriage moves freely. "
        "Then close the guard: the motor starts next."
    )
    bench.ask(Action(prompt, at_rest=True))
    points: list[Point] = []
    for number, speed in enumerate(speeds, 1):
        points.append(_measure(bench, rig, f"sweep {number}", speed, _time_constant(rig, points)))
    bench.shaft.switch_off()


def _near_resonance(rig: ForcedRig, lowest: float, highest: float, bench: Bench) -> None:
    sweep = bench.result(without=[f"resonance {number}" for number in range(1, len(LAGS) + 1)])
    if "natural_frequency" not in sweep.results:
        bench.operator.announce("The sweep shows no resonance, so no points are added.")
        return
    natural, ratio = math.tau * sweep["natural_frequency"].value, sweep["damping_ratio"].value
    bench.ask(
        Action("See that the guard is closed: the motor starts next, and stays near resonance.", at_rest=True)
    )
    for number, lag in enumerate(LAGS, 1):
        offset = ratio / math.tan(math.radians(lag))
        speed = natural * (math.hypot(1, offset) - offset)
        covered = any(abs(row["phase"].value - lag) < NEAR_ENOUGH for row in sweep["points"])
        if lowest <= speed <= highest and not covered:
            try:
                _measure(bench, rig, f"resonance {number}", speed, 1 / (ratio * natural))
            except UnreadableError as error:  # The peak may be beyond the sensor's range.
                bench.operator.announce(f"{error} This point is left out.")
    bench.shaft.switch_off()


def _time_constant(rig: ForcedRig, points: Sequence[Point]) -> float:
    """That of the decay: from the points so far once they tell it, until then from any damping stated."""
    with contextlib.suppress(MeasurementError):
        curve = fit_curve(points)
        if curve.damping_ratio.u < KNOWN * curve.damping_ratio.value:
            return -1 / curve.pole.real
    if rig.damping_coefficient:
        return 2 * rig.moving_mass.value / rig.damping_coefficient.value
    return 1 / (rig.damping_ratio.value * rig.natural_speed) if rig.damping_ratio else 0.0


def _measure(bench: Bench, rig: ForcedRig, name: str, speed: float, time_constant: float) -> Point:
    """Come to a speed, wait out the transient, see that the motion has stopped changing, and read it."""
    bench.shaft.run_at(speed)
    held_since, window = bench.now - STEADY_WINDOW, WINDOW_TURNS * math.tau / speed
    least = min(max(TIME_CONSTANTS * time_constant, 2 * window), LONGEST_WAIT)
    longest = min(max(2 * least, PATIENCE), LONGEST_WAIT)
    text = f"Waiting for a steady motion at {speed * RPM:.0f} rpm"
    bench.wait(text, held_since + least - bench.now)
    while bench.now - held_since < longest and not _is_steady(bench, window):
        bench.wait(text, window)
    seconds = max(rig.revolutions * math.tau / speed, min(READ_CONSTANTS * time_constant, LONGEST_READING))
    for _ in range(TRIES):  # One bad reading is no reason to begin the sweep again.
        take = bench.capture(name, seconds, {"waited": bench.now - held_since})
        try:
            return read_point(take)
        except MeasurementError as error:
            bench.captures.pop()
            reason = str(error)
    raise UnreadableError(reason)


def _is_steady(bench: Bench, window: float) -> bool:
    starts = (bench.now - 2 * window, bench.now - window)
    try:
        early, late = (bench.look(start, start + window).order("motion") for start in starts)
    except MeasurementError:  # So few turns cannot spare a pulse. The reading itself has more.
        return False
    changes = (late.real.minus(early.real), late.imag.minus(early.imag))
    allowed = max(STEADY_SHARE * late.amplitude.value, STEADY_SIGMAS * math.hypot(late.real.u, late.imag.u))
    return math.hypot(*(change.value for change in changes)) <= allowed


def locate(log: Take, rig: ForcedRig) -> list[Capture]:
    """The end of each stretch of steady speed."""
    holds = find_holds(find_turns(log.edges))
    if len(holds) < MIN_POINTS:
        raise InputError(
            f"{log.recording.source} has {len(holds)} stretches of steady speed, and a resonance curve needs "
            f"{MIN_POINTS} or more. Hold each speed for longer, or list them as [[captures]]."
        )
    captures = []
    for number, hold in enumerate(holds, 1):
        seconds = max(READ_SHARE * (hold.stop - hold.start), WINDOW_TURNS * math.tau / hold.speed)
        start = max(hold.stop - seconds, hold.start)
        captures.append(Capture(f"point {number}", start, hold.stop, {"waited": start - hold.start}))
    return captures


def glance(now: Take, rig: ForcedRig) -> Glance:
    size, lag = size_and_lag(steady_displacement(now, "motion"))
    arrow = Vector("Displacement", 1e3 * size.value, math.degrees(lag.value) % 360)
    readouts = {"speed": units.shown(now.speed, units.SHAFT_SPEED), "amplitude": size.with_unit("m")}
    settled = all(caveat.code != "unsteady_order" for caveat in now.order("motion").warnings)
    return Glance(
        readouts,
        settled and is_steady(now, tolerance=STEADY_SHARE / 4),
        [Polar("1× vibration now", "mm", [arrow])],
    )
