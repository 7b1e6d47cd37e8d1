"""The steps of a dynamometer test, and their readings."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from rigkit import units
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.bench import Bench
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.dynamometry.curve import Point
from rigkit.experiments.dynamometry.rig import DynamometerRig
from rigkit.experiments.operator import Action
from rigkit.experiments.readings import Readings, Take
from rigkit.experiments.shaft import is_steady
from rigkit.results import Caveat
from rigkit.uncertainty import Measured

# The lamp should stay lit for all of a reading, so it allows more than the wait before one does.
LAMP_TOLERANCE = 0.005
NO_TARE = Caveat(
    "no_tare",
    "There is no reading at rest with no load, so any zero error of the sensors, or weight of an arm, is in "
    "the torque.",
)


def load_steps(
    rig: DynamometerRig,
    unload: Action,
    set_load: Callable[[float], Action],
    load_roles: Sequence[str],
    by_eye: Mapping[str, tuple[str, units.Kind]],
    *,
    tare_by_eye: bool = False,
) -> list[Step]:
    """A tare at rest, then a step a load.

    `load_roles` are the sensors that must settle. `by_eye` gives, for each reading that has no
    sensor, the question to ask and the kind of the answer; with `tare_by_eye` they are asked at rest too.
    """
    if not rig.loads:
        raise InputError('the rig file lists no loads. Add, for example, loads = ["1 kg", "2 kg"].')
    if rig.motor:
        rig.require_below_limit(rig.throttle * rig.motor.full_speed.value, "throttle × motor.full_speed")

    def tare(bench: Bench) -> None:
        bench.ask(unload)
        bench.wait("Letting the readings settle", 0.5)
        typed = {role: bench.read_by_eye(*question) for role, question in by_eye.items() if tare_by_eye}
        bench.capture("tare", rig.reading_time.value / 2, {"typed": typed})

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
    return [Step("tare", "Tare, at rest", tare), *loads]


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


def net_reading(take: Take, tare: Take | None, role: str) -> Measured:
    """A reading less its tare, whether a sensor gave the two or they were typed in."""
    if role in take.readings.rig.roles:
        return take.steady(role, tare)
    return take.steady(role).minus(tare.steady(role)) if tare and tare.has(role) else take.steady(role)


def point_glance(now: Take, load_roles: Sequence[str], point: Point | None) -> Glance:
    """The speed, with the torque and power if the sensors alone give them."""
    readouts = {"speed": units.shown(now.speed, units.SHAFT_SPEED)}
    if point:
        readouts |= {"torque": point.torque, "power": point.power}
    return Glance(readouts, is_steady(now, load_roles, LAMP_TOLERANCE))
