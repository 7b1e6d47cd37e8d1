"""What the operator is asked to do for each kind of calibration."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence

from rigkit import units
from rigkit.calibration.kinds import ACCELEROMETER, SPRING, TACHO, SensorKind
from rigkit.calibration.points import Point
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.operator import Action, Operator, command
from rigkit.uncertainty import Measured

TURNS, COUNTINGS = 10, 2
# Three times each way, so that the scatter of setting it down is measured and not guessed.
TURN_OVERS = 3
PRACTICE_MASSES = "1 2 3 4 kg"
MAX_MASSES = 50

Plan = Sequence[tuple[float, str, Action]]


def parse_masses(text: str) -> list[float]:
    """The weights in newtons of masses such as "0.5 1 2 kg" or "500 g, 1 kg", which must rise.

    >>> [round(load, 3) for load in parse_masses("500 g, 1, 2 kg")]
    [4.905, 9.81, 19.62]
    """
    items = re.findall(r"([^\s,;a-zA-Z]+)\s*([a-zA-Z]*)", text[:2000])
    loads, unit = [], ""
    for number, own in reversed(items):
        unit = own or unit
        loads.append(units.parse(f"{number} {unit}", units.LOAD, "masses").value)
    loads = [load for load in reversed(loads) if load] if loads[-1:] == [0] else loads[::-1]
    if not 2 <= len(loads) <= MAX_MASSES or any(a >= b for a, b in itertools.pairwise([0.0, *loads])):
        raise InputError(
            f'masses: list 2 to {MAX_MASSES} totals that rise, with decimal points, as in "0.5 1 2 kg".'
        )
    return loads


def plan(kind: SensorKind, loads: Sequence[float]) -> Plan:
    """Each point's known value, its title, and what to do for it."""
    if kind == TACHO:
        prompt = f"With the motor's supply off, turn the shaft by hand one way, exactly {TURNS} times."
        return [(TURNS, f"{TURNS} turns", Action(prompt, [command("turn", turns=TURNS)]))] * COUNTINGS
    if kind == ACCELEROMETER:
        return [_face(1, "up"), _face(-1, "down")] * TURN_OVERS
    return [_hang(kind, load) for load in (0.0, *loads, *loads[-2::-1], 0.0)]


def take_points(steps: Plan, read: Callable[[Action], Measured], operator: Operator) -> Iterator[Point]:
    """A point for each step. One that fails may be tried again."""
    for number, (applied, title, action) in enumerate(steps, 1):
        for attempts in itertools.count(1):
            operator.begin(number, len(steps), title)
            try:
                reading = read(action)
            except MeasurementError as error:
                if not operator.retry(error, attempts):
                    raise
            else:
                yield Point(applied, reading.value, reading.u)
                break


def read_rule(operator: Operator, action: Action) -> Measured:
    """A spring's position, read by eye. The scatter of the points shows how well."""
    operator.confirm(action)
    while True:
        try:
            return units.parse(operator.enter("Position on the rule, such as 41.5 mm"), units.LENGTH, "That")
        except InputError as error:
            if not str(error).startswith("That"):  # There is nobody to ask.
                raise
            operator.announce(str(error))


def _face(sign: int, way: str) -> tuple[float, str, Action]:
    prompt = f"Rest the accelerometer on a level surface with its axis pointing straight {way}, and let go."
    return sign * units.GRAVITY, f"Axis {way}", Action(prompt, [command("face", up=sign)])


def _hang(kind: SensorKind, load: float) -> tuple[float, str, Action]:
    mass, where = f"{load / units.GRAVITY:.6g} kg", "spring" if kind == SPRING else "load cell"
    prompt = f"Put {mass} in all on the {where}, gently, and let it come to rest."
    if not load:
        prompt = f"Leave the {where} with no masses on it."
    return load, mass, Action(prompt, [command("place", load=load)])
