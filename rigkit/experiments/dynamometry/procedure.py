"""The steps of a dynamometer test, at the rig and in a log."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from rigkit import units
from rigkit.analysis.steady import find_plateaus
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.bench import Bench
from rigkit.experiments.definition import Step
from rigkit.experiments.dynamometry.rig import DynamometerRig
from rigkit.experiments.operator import Action
from rigkit.experiments.readings import Readings, Take
from rigkit.recordings.recording import Capture
from rigkit.results import Caveat

# In a log, a stretch is the rig standing idle if it turns at less than this share of the top speed.
IDLE = 0.02
# It is running light if its load is less than this share of the greatest.
LIGHT = 0.05
# A steady stretch of fewer seconds than this is only a pause on the way from one load to the next.
MIN_READING = 1.5
NO_TARE = Caveat(
    "no_tare", "There is no reading at rest, so any zero error of the load cells is in the torque."
)


def load_steps(
    rig: DynamometerRig,
    unload: Action,
    set_load: Callable[[float], Action],
    load_roles: Sequence[str],
    by_eye: Mapping[str, tuple[str, units.Kind]],
) -> list[Step]:
    """A tare at rest, then a step a load.

    `load_roles` are the sensors that must settle. `by_eye` gives, for each reading that has no
    sensor, the question to ask and the kind of the answer.
    """
    if not rig.loads:
        raise InputError('the rig file lists no loads. Add, for example, loads = ["1 kg", "2 kg"].')

    def tare(bench: Bench) -> None:
        bench.ask(unload)
        bench.wait("Letting the load cells settle", 0.5)
        bench.capture("tare", rig.reading_time.value / 2)

    def read(number: int, bench: Bench) -> None:
        # Starting against the brake would heat the motor and could throw the weights.
        if not bench.shaft.running:
            bench.ask(
                Action(
                    "Check that the brake is slack and the guard closed: the motor starts next.",
                    unload.commands,
                )
            )
            bench.shaft.drive(rig.throttle)
        bench.ask(set_load(rig.loads[number - 1].value))
        bench.shaft.settle(load_roles)
        questions = dict(by_eye)
        if not bench.shaft.measurable:
            questions["speed"] = ("Shaft speed, such as 1450 rpm", units.SHAFT_SPEED)
        typed = {role: bench.read_by_eye(*question) for role, question in questions.items()}
        take = bench.capture(f"load {number}", rig.reading_time.value, {"typed": typed})
        for role in load_roles:
            take.steady(role)
        if not take.speed.value:
            raise MeasurementError("The motor has stalled. Use a lighter load.")

    total = len(rig.loads)
    loads = [Step(f"load {n}", f"Load {n} of {total}", partial(read, n)) for n in range(1, total + 1)]
    return [Step("tare", "Zero the load cells", tare), *loads]


def loaded_takes(readings: Readings) -> list[tuple[int, Take]]:
    """The captures named "load 1", "load 2" and so on, each with its index into the rig file's loads."""
    found = []
    for name, take in readings.takes.items():
        word, _, number = name.partition(" ")
        if word == "load" and number.isdecimal() and int(number):
            found.append((int(number) - 1, take))
        elif name != "tare":
            raise InputError(f"captures: {name!r} should be 'tare', or 'load 1', 'load 2' and so on.")
    return sorted(found, key=lambda pair: pair[0])


def loads_in_log(log: Take, role: str, expected: int | None = None) -> list[Capture]:
    """The steady stretches of a sensor, while the shaft turns, as the loads in order.

    `expected` is how many the rig file lists, if it does. Running light is then not counted.
    The first stretch at rest with next to no load is the tare.
    """
    signal = log.signal(role)
    plateaus = find_plateaus(signal.time, signal.values)
    shortest = min(MIN_READING, max((stop - start for start, stop in plateaus), default=0.0) / 2)
    stretches = [Capture("", start, stop) for start, stop in plateaus if stop - start >= shortest]
    speeds = [_rough_speed(Take(log.readings, log.recording.during(c), c)) for c in stretches]
    turning = [c for c, speed in zip(stretches, speeds, strict=True) if speed > IDLE * max(speeds)]
    if not turning:
        raise MeasurementError(
            f"{log.recording.source}: {signal.name!r} is never steady while the shaft turns. "
            "Mark the readings as [[captures]] in the rig file, each with name, from and to."
        )
    sizes = [abs(float(np.median(signal.between(c.start, c.stop).values))) for c in stretches]
    light = [c for c, size in zip(stretches, sizes, strict=True) if size < LIGHT * max(sizes)]
    tares = [Capture("tare", c.start, c.stop) for c in light if c not in turning]
    if expected and len(turning) > expected:
        turning = [c for c in turning if c not in light]
    if expected and len(turning) != expected:
        raise InputError(
            f"{log.recording.source} has {len(turning)} steady loads, but the rig file lists {expected}. "
            "Mark them as [[captures]], each with name, from and to."
        )
    return tares[:1] + [Capture(f"load {number}", c.start, c.stop) for number, c in enumerate(turning, 1)]


def _rough_speed(take: Take) -> float:
    try:
        speeds = sorted(take.speed_trace()[1])
    except MeasurementError:
        return 0.0
    return float(speeds[len(speeds) // 2]) if speeds else 0.0
