"""Text to SI and back. Everything inside rigkit is a float in SI."""

import functools
import math
import re
from dataclasses import dataclass

from rigkit.errors import InputError
from rigkit.uncertainty import Measured
from rigkit.units import symbols
from rigkit.units.compound import readings
from rigkit.units.numerals import leading_number, plain
from rigkit.units.symbols import MINUTE, RADIAN, SECOND, TURN, WEIGHT, Unit

GRAVITY = 9.81  # m/s², the value of the course's textbooks; a mass given as a load weighs this much
STANDARD_GRAVITY = symbols.STANDARD_GRAVITY


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its name in messages, and the SI unit that it has inside rigkit."""

    name: str
    unit: str


NUMBER = Kind("pure number", "")
MASS = Kind("mass", "kg")
LENGTH = Kind("length", "m")
TIME = Kind("time", "s")
ANGLE = Kind("angle", "rad")
VELOCITY = Kind("velocity", "m/s")
ACCELERATION = Kind("acceleration", "m/s^2")
FORCE = Kind("force", "N")
LOAD = Kind("force or mass", "N")
TORQUE = Kind("torque", "N*m")
POWER = Kind("power", "W")
STIFFNESS = Kind("stiffness", "N/m")
DAMPING = Kind("damping coefficient", "N*s/m")
FREQUENCY = Kind("frequency", "Hz")
SHAFT_SPEED = Kind("shaft speed", "rad/s")
UNBALANCE = Kind("unbalance", "kg*m")
MOMENT_UNBALANCE = Kind("moment of unbalance", "kg*m^2")
INERTIA = Kind("moment of inertia", "kg*m^2")
TORSIONAL_STIFFNESS = Kind("torsional stiffness", "N*m/rad")
STRESS = Kind("stress or pressure", "Pa")
MODULUS = Kind("elastic modulus", "Pa")
DENSITY = Kind("density", "kg/m^3")
LINE_DENSITY = Kind("mass per length", "kg/m")
AREA = Kind("area", "m^2")
SECOND_MOMENT = Kind("second moment of area", "m^4")
ENERGY = Kind("energy", "J")
CIRCULAR_FREQUENCY = Kind("circular frequency", "rad/s")
ANGULAR_VELOCITY = Kind("angular velocity", "rad/s")
ANGULAR_ACCELERATION = Kind("angular acceleration", "rad/s^2")
WEIGHED_MASS = Kind("mass or weight", "kg")
PER_VELOCITY = Kind("time per length", "s/m")
VOLTAGE = Kind("voltage", "V")
CURRENT = Kind("current", "A")

_SHOWN = {ANGLE: ("deg", 180 / math.pi), SHAFT_SPEED: ("rpm", 60 / math.tau)}
_MINUTES_OF_ARC = re.compile(r"""(?:°|deg) ?([0-5]?\d(?:\.\d+)?) ?'(?: ?([0-5]?\d(?:\.\d+)?) ?(?:"|''))?""")
# Far more than any quantity needs, and little enough that no pattern can be slow.
_LONGEST = 200


def parse(given: str | float, kind: Kind, name: str = "value") -> Measured:
    """Read a quantity such as "2.50 ± 0.01 kg" into SI. The tolerance is a standard uncertainty.

    `name` starts any error message, and labels the tolerance in uncertainty budgets.

    >>> parse("80 ± 0.1 cm", LENGTH)
    Measured(0.8000 ± 0.0010 m)
    """
    try:
        number, unit, tolerance, tolerance_unit = split(given, kind)
        relative = tolerance_unit == "%" and unit != "%" and (bool(unit) or kind == NUMBER)
        unit = unit if unit or relative else tolerance_unit
        # Nothing is the same in every unit.
        value = number * factor(unit, kind) + 0.0 if unit or number or tolerance else 0.0
        u = tolerance and tolerance * (abs(value) / 100 if relative else factor(tolerance_unit or unit, kind))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not math.isfinite(abs(value) + u):
        raise InputError(f"{name}: {given!r} is too large.")
    return Measured.of(value, u, kind.unit, name)


def split(given: str | float, kind: Kind = NUMBER) -> tuple[float, str, float, str]:
    """A quantity's number and unit, and its tolerance and that one's unit, as they were typed.

    >>> split("(80 +/- 0,5) cm")
    (80.0, '', 0.5, 'cm')
    """
    if isinstance(given, int) and given.bit_length() > _LONGEST:
        raise InputError("the number is too large.")
    if len(text := str(given)) > _LONGEST:
        raise InputError(f"{text[:20]!r}... is too long to be a quantity.")
    before, sign, after = re.sub(r"^\(([^()]*)\)", r"\1 ", plain(text)).partition("±")
    value, tolerance = leading_number(before.strip()), leading_number(after.strip()) if sign else (0.0, "")
    if not value or not tolerance:
        wanted = f"a number with a unit, such as '2.5 {kind.unit}'" if kind.unit else "a number"
        raise InputError(f"{given!r} is not {wanted}.")
    number, unit = value
    if arc := _MINUTES_OF_ARC.fullmatch(unit):
        number, unit = number + math.copysign(float(arc[1]) / 60 + float(arc[2] or 0) / 3600, number), "deg"
    return number, unit, abs(tolerance[0]), tolerance[1]


@functools.lru_cache(maxsize=1024)
def factor(unit: str, kind: Kind) -> float:
    """What to multiply a value in `unit` by to have it in the SI unit of `kind`.

    >>> round(factor("Hz", SHAFT_SPEED), 3)
    6.283
    """
    if unit == kind.unit:
        return 1.0
    example = _SHOWN.get(kind, (kind.unit,))[0]
    if not (unit := plain(unit[:_LONGEST])):
        raise InputError(f"the unit is missing: give the {kind.name} in {example}, for example.")
    if kind == ACCELERATION and unit in ("g", "G", "mg"):
        return STANDARD_GRAVITY * (1e-3 if unit == "mg" else 1.0)
    wanted = next(readings(kind.unit))
    try:
        meant = [_understood(reading, kind) for reading in readings(unit)]
    except ArithmeticError:
        meant = []
    for reading in meant:
        if reading.powers == wanted.powers and 0 < reading.size < math.inf:
            return reading.size / wanted.size
    if kind == NUMBER:
        raise InputError(f"this is a pure number, so it cannot be in {unit!r}.")
    if meant and (meant[0] * WEIGHT).powers == wanted.powers and "kg" in unit.lower():
        example = re.sub("(?i)kgs?", "kgf", unit) + f" or {example}"
    raise InputError(f"{unit!r} is not a unit of {kind.name}, such as {example}.")


def shown(value: Measured, kind: Kind) -> Measured:
    """An SI value in the unit that results give its kind in: angles in deg, shaft speeds in rpm."""
    unit, scale = _SHOWN.get(kind, (kind.unit, 1.0))
    return value.times(scale, unit)


def _understood(unit: Unit, kind: Kind) -> Unit:
    """`unit`, with what goes without saying in this kind of quantity."""
    weight = WEIGHT * (GRAVITY / STANDARD_GRAVITY)
    if kind == LOAD and unit.powers == symbols.KILOGRAM.powers:
        return unit * weight
    if kind == WEIGHED_MASS and unit.powers == (symbols.KILOGRAM * weight).powers:
        return unit / weight
    # On a rating plate 1/min is rpm. For a shaft, 1/s could be turns or radians, and stays unread.
    if unit == MINUTE**-1 or (kind == FREQUENCY and unit.powers == (SECOND**-1).powers):
        return unit * TURN
    return unit * RADIAN if kind == CIRCULAR_FREQUENCY and unit == SECOND**-1 else unit
