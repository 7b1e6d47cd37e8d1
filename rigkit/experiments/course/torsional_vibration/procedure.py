"""The twists, at the rig and in a log."""

import math
from functools import partial

import numpy as np

from rigkit.analysis.swinging import rough_frequency, spells, swing_sizes
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.bench import Bench
from rigkit.experiments.course.torsional_vibration.expected import expected
from rigkit.experiments.course.torsional_vibration.rig import BOTH, CALLED, FREE, A, B, TorsionRig
from rigkit.experiments.course.torsional_vibration.swings import CLAMPED, read_swing, to_angle
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.operator import Action, command
from rigkit.experiments.pluck import capture_pluck
from rigkit.experiments.readings import Take
from rigkit.figures import Plot, Series
from rigkit.recordings.recording import Capture
from rigkit.uncertainty import Measured

# What is taken for the period where the rig file cannot tell it: that of a slow rig.
SLOW_PERIOD = 1.0  # s
# A swing in a log is sized over two periods, and over no fewer samples than this.
WINDOW_SAMPLES = 16
_CLAMPS = {
    A: "Still the rotors. Clamp B, and see that A turns freely.",
    B: "Still the rotors. Clamp A, and see that B turns freely.",
    BOTH: "Still the rotors. Open both clamps, and see that both turn freely.",
}
_ONE_ROTOR = "Check that the rod is tight in its chuck and in the rotor."


def steps(rig: TorsionRig) -> list[Step]:
    return [Step(name, f"Twist {CALLED[name]}", partial(_twists, rig, name)) for name in rig.performed]


def _twists(rig: TorsionRig, name: str, bench: Bench) -> None:
    clamp = command("clamp", a=name == B, b=name == A)
    bench.ask(Action(_ONE_ROTOR if rig.rotor_b is None else _CLAMPS[name], [clamp]))
    what = "the rotors against each other" if name == BOTH else "the free rotor"
    for number in range(1, rig.twists + 1):
        last = bench.captures[-1] if bench.captures else None
        if last and last.stop - last.start >= rig.longest_capture.value:
            bench.ask(Action("The rotors still swing. Still them with your hand.", [clamp]))
        prompt = f"Twist {number} of {rig.twists}: turn {what} by about 5°, and let go cleanly."
        capture_pluck(
            bench,
            f"{name} {number}",
            FREE[name][0],
            Action(prompt, ["twist"]),
            period=_period(rig, name),
            level=rig.trigger_level,
            longest=rig.longest_capture.value,
        )
        if number == 1 and B in rig.roles:  # A forgotten clamp is best found now.
            read_swing([bench.look(bench.captures[-1].start, bench.captures[-1].stop)], rig, name)
    bench.captures = [Capture(name, bench.captures[0].start, bench.captures[-1].stop)]


def _period(rig: TorsionRig, name: str) -> float:
    theory = expected(rig, name)
    return 1 / theory.frequency.value if theory else SLOW_PERIOD


def locate(log: Take, rig: TorsionRig) -> list[Capture]:
    """Tells the arrangements apart by which of the rotors move."""
    if len(rig.performed) == 1:
        return [Capture(rig.performed[0], log.capture.start, log.capture.stop)]
    if B not in rig.roles:
        raise InputError(
            "with one sensor, a log does not show whether B was clamped. Give one of arrangements in the rig "
            "file, or list the twists as [[captures]] named rotor_a and both."
        )
    period = max(_period(rig, name) for name in rig.performed)
    spacing = (log.capture.stop - log.capture.start) / max(len(log.signal(A).values), 1)
    edges = np.arange(log.capture.start, log.capture.stop, max(2 * period, WINDOW_SAMPLES * spacing))
    sizes = []
    for role in (A, B):
        c, scale = log.signal(role), abs(to_angle(log.readings, rig, role, 1j * math.tau / period))
        sizes.append(scale * swing_sizes(c.time, c.values, edges))
    captures, refusals = [], ["No rotor is seen to swing."]
    for number, (moving, start, stop) in enumerate(spells(np.array(sizes), edges, CLAMPED), 1):
        name = BOTH if all(moving) else A if moving[0] else B
        capture = Capture(f"{name} {number}", start, stop)
        try:  # Handling the rig moves it too.
            read_swing([Take(log.readings, log.recording.during(capture), capture)], rig, name)
            captures.append(capture)
        except MeasurementError as error:
            refusals.append(str(error))
    if not captures:
        raise MeasurementError(f"{refusals[-1]} The rig file can list the twists as [[captures]].")
    return captures


def glance(now: Take, rig: TorsionRig) -> Glance:
    signals = {role: now.signal(role) for role in rig.roles}
    c = signals[FREE.get(now.capture.name, (A,))[0]]
    frequency = rough_frequency(c.time, c.values)
    readouts, series = {"frequency": Measured(float(f"{frequency:.3g}"), "Hz")}, []
    for colour, (role, c) in enumerate(signals.items()):
        # The rate or the acceleration of a sine has its shape, if not its phase.
        scale = math.degrees(abs(to_angle(now.readings, rig, role, 1j * math.tau * frequency)))
        angle = scale * (c.values - c.values.mean())
        readouts[f"swing_{role[-1]}"] = Measured(round(math.sqrt(2) * float(angle.std()), 2), "deg")
        series.append(Series(f"Rotor {role[-1].upper()}", c.time - now.capture.stop, angle, "line", colour))
    return Glance(readouts, None, [Plot("Swing of the rotors", "Time (s)", "Angle (°)", series)])
