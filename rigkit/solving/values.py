"""One typed value, read as the word, whole number or quantity that its input takes."""

import numbers
import re
from typing import Any

from rigkit import units
from rigkit.errors import InputError, suggest
from rigkit.solving import paths
from rigkit.theory.kinds import READING
from rigkit.theory.signature import Shape, Whole, Word
from rigkit.uncertainty import Measured

# What a vibration reading may be. Acceleration comes before mass, so that "g" is that of gravity.
_READINGS = (
    *(units.NUMBER, units.LENGTH, units.VELOCITY, units.ACCELERATION, units.FORCE, units.ANGLE),
    *(units.VOLTAGE, units.CURRENT, units.TORQUE, units.STRESS, units.ANGULAR_VELOCITY),
    *(units.ANGULAR_ACCELERATION, units.MASS, units.UNBALANCE),
    *(units.Kind("reading", unit) for unit in ("counts", "div")),
)
_OTHER_WORDS = {"cw": "clockwise", "4-stroke": "four-stroke", "2-stroke": "two-stroke"}
_OTHER_WORDS |= dict.fromkeys(
    ("ccw", "acw", "anti-clockwise", "counterclockwise", "counter-clockwise"), "anticlockwise"
)
_OTHER_WORDS |= {"shm": "simple-harmonic"}
_LARGEST_WHOLE = 10**9


def kind_read(shape: Shape, reading: units.Kind | None) -> units.Kind:
    kind = paths.kind_of(shape)
    return (reading or units.NUMBER) if kind == READING else kind


def read_value(given: Any, shape: Shape, name: str, reading: units.Kind | None) -> Any:
    """`reading` is the kind of the amplitudes that have been read so far."""
    if isinstance(shape, Word):
        word = re.sub("[ _]", "-", given.strip().lower()) if isinstance(given, str) else ""
        if (word := _OTHER_WORDS.get(word, word)) not in shape.choices:
            raise InputError(f"{name} cannot be {_brief(given)}. {suggest(word[:80], shape.choices)}")
        return word
    kind = kind_read(shape, reading)
    if isinstance(given, Measured):
        value = given.times(units.parse(f"1 {given.unit}", kind, name).value, kind.unit)
    elif isinstance(given, str | numbers.Real) and not isinstance(given, bool):
        try:
            value = units.parse(given if isinstance(given, str | int) else float(given), kind, name)
        except InputError as error:
            mixed = paths.kind_of(shape) == READING and reading
            raise InputError(
                f"{error} All amplitudes must be of one kind." if mixed else str(error)
            ) from None
    else:
        raise InputError(
            f"{name} must be one value, such as {f'2 {kind.unit}'.strip()!r}, not {_brief(given)}."
        )
    if not isinstance(shape, Whole):
        return value
    if value.u or value.value % 1 or abs(value.value) > _LARGEST_WHOLE:
        raise InputError(f"{name} must be a whole number, with no tolerance and under a thousand million.")
    return int(value.value)


def reading_kind(given: Any, name: str) -> units.Kind | None:
    """The kind of an amplitude, by its unit. A bare zero, or what is no quantity, settles nothing."""
    try:
        typed = f"1 {given.unit}" if isinstance(given, Measured) else given
        number, unit, _, tolerance_unit = units.split(typed if isinstance(typed, str | float | int) else "")
    except InputError:
        return None
    unit = unit or tolerance_unit.strip("%")
    for kind in _READINGS if number or unit else ():
        try:
            units.factor(unit, kind)
        except InputError:
            continue
        return kind
    if unit:
        raise InputError(
            f"{name}: {unit!r} is not a unit of vibration. For any other scale, give bare numbers."
        )
    return None


def _brief(given: Any) -> str:
    return repr(given[:40]) if isinstance(given, str) else f"a {type(given).__name__}"
