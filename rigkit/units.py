"""Text to SI and back. Everything inside rigkit is a float in SI; pint only reads units."""

import functools
import math
import re
from dataclasses import dataclass
from typing import Any

from rigkit.errors import InputError
from rigkit.uncertainty import Measured

GRAVITY = 9.81  # m/s², the value of the course's textbooks; a mass given as a load weighs this much
STANDARD_GRAVITY = 9.80665  # m/s², the "g" of an accelerometer's data sheet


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
VOLTAGE = Kind("voltage", "V")
CURRENT = Kind("current", "A")

_SHOWN = {ANGLE: ("deg", 180 / math.pi), SHAFT_SPEED: ("rpm", 60 / math.tau)}
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*([^±]*?)\s*(?:±\s*({_NUMBER})\s*(.*))?")
_SPELLINGS = [
    (r"(?i)\br\.?p\.?m\b\.?", "rpm"),
    (r"\bN[-.·]?(m|mm)\b", r"N*\1"),
    (r"\bNs\b", "N*s"),
    (r"\bKg", "kg"),
    (r"\brev\b", "revolution"),
]


def parse(given: str | float, kind: Kind, name: str = "value") -> Measured:
    """Read a quantity such as "2.50 ± 0.01 kg" into SI. The tolerance is a standard uncertainty.

    `name` starts any error message, and labels the tolerance in uncertainty budgets.

    >>> parse("80 ± 0.1 cm", LENGTH)
    Measured(0.8000 ± 0.0010 m)
    """
    match = _QUANTITY.fullmatch(str(given).strip().replace("+/-", "±").replace("+-", "±"))
    if not match:
        raise InputError(f"{name}: {given!r} is not a number with a unit, such as '2.5 {kind.unit}'.")
    number, unit, tolerance, tolerance_unit = match.groups("")
    try:
        relative = tolerance_unit == "%" and unit != "%" and (bool(unit) or kind == NUMBER)
        value = _number(number) * factor(unit if unit or relative else tolerance_unit, kind)
        per = abs(value) / 100 if relative else factor(tolerance_unit or unit, kind)
        u = abs(_number(tolerance)) * per if tolerance else 0.0
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not math.isfinite(value + u):
        raise InputError(f"{name}: {given!r} is too large.")
    return Measured.of(value, u, kind.unit, name)


@functools.lru_cache(maxsize=1024)
def factor(unit: str, kind: Kind) -> float:
    """What to multiply a value in `unit` by to have it in the SI unit of `kind`.

    >>> round(factor("Hz", SHAFT_SPEED), 3)
    6.283
    """
    if unit == kind.unit:
        return 1.0
    if not unit:
        raise InputError(f"the unit is missing: this is a {kind.name}, in {kind.unit} for example.")
    if kind == ACCELERATION and unit in ("g", "mg"):
        return STANDARD_GRAVITY * (1e-3 if unit == "mg" else 1.0)
    size, dimension, radians = _read_unit(unit)
    if kind == LOAD and dimension == _read_unit("kg")[1]:
        return size * GRAVITY
    wanted = _read_unit(kind.unit)
    if dimension != wanted[1] or (kind in (ANGLE, NUMBER) and radians != wanted[2]):
        raise InputError(f"{unit!r} is not a unit of {kind.name}, such as {kind.unit or '%'}.")
    # pint takes a radian as 1, and so would read 25 Hz as 25 rad/s.
    turns = math.tau ** (wanted[2] - radians) if kind in (FREQUENCY, SHAFT_SPEED) else 1.0
    return size * turns / wanted[0]


def shown(value: Measured, kind: Kind) -> Measured:
    """An SI value in the unit that results give its kind in: angles in deg, shaft speeds in rpm."""
    unit, scale = _SHOWN.get(kind, (kind.unit, 1.0))
    return value.times(scale, unit)


def _number(text: str) -> float:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"{text!r} could be {text.replace(',', '')} or {text.replace(',', '.')}: write one.")
    return float(text.replace(",", "."))


def _read_unit(unit: str) -> tuple[float, object, int]:
    """A unit's size in SI, its dimension, and the power of the radian in it."""
    text = unit
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    try:
        base = _registry().Quantity(1.0, text).to_base_units()
    except Exception:  # pint reports bad text through many unrelated exception types.
        raise InputError(f"{unit!r} is not a unit that rigkit knows.") from None
    return float(base.magnitude), base.dimensionality, int(dict(base.unit_items()).get("radian", 0))


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
