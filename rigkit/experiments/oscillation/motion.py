"""A sensor that may read a motion, its rate or its acceleration."""

from collections.abc import Sequence

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.readings import Readings

LINEAR = (units.LENGTH, units.VELOCITY, units.ACCELERATION)
ANGULAR = (units.ANGLE, units.ANGULAR_VELOCITY, units.ANGULAR_ACCELERATION)


def to_displacement(readings: Readings, role: str, kinds: Sequence[units.Kind], rate: complex) -> complex:
    """What to multiply a sensor's complex amplitude by, to have that of the displacement in SI.

    The motion goes as exp(`rate`·t). The sensor's unit says which of `kinds` it reads.
    """
    unit = readings.scaling(role).unit
    for derivative, kind in enumerate(kinds):
        try:
            return units.factor(unit, kind) / rate**derivative
        except InputError:
            continue
    raise InputError(
        f"channel {readings.channel_name(role)!r} reads in {unit or 'no unit'}, which is no unit of "
        f"{kinds[0].name}, {kinds[1].name} or {kinds[2].name}. "
        f"Give its unit, and its scale if it reads counts, under [sensors.{role}] in the rig file."
    )
