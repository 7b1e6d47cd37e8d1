"""A sensor that may read a motion, its rate or its acceleration."""

from collections.abc import Sequence

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.readings import Readings

LINEAR = (units.LENGTH, units.VELOCITY, units.ACCELERATION)
ANGULAR = (units.ANGLE, units.ANGULAR_VELOCITY, units.ANGULAR_ACCELERATION)


def to_displacement(readings: Readings, role: str, kinds: Sequence[units.Kind], rate: complex) -> complex:
    """What to multiply a sensor's complex amplitude by, to have that of the displacement in SI.

    The motion goes as exp(`rate`·t).
    """
    order, factor = derivative(readings, role, kinds)
    return factor / rate**order


def derivative(readings: Readings, role: str, kinds: Sequence[units.Kind]) -> tuple[int, float]:
    """Which of `kinds` a sensor reads, as its unit tells, and the factor that makes its readings SI."""
    unit = readings.scaling(role).unit
    for order, kind in enumerate(kinds):
        try:
            return order, units.factor(unit, kind)
        except InputError:
            continue
    raise InputError(
        f"channel {readings.channel_name(role)!r} reads in {unit or 'no unit'}, which is no unit of "
        f"{kinds[0].name}, {kinds[1].name} or {kinds[2].name}. "
        f"Give its unit, and its scale if it reads counts, under [sensors.{role}] in the rig file."
    )
