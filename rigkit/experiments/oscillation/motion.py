"""A sensor that may read a motion, its rate or its acceleration."""

from collections.abc import Sequence
from dataclasses import replace

from rigkit import units
from rigkit.analysis.resonance import Vector
from rigkit.analysis.turn_vectors import TurnVectors, turn_vectors
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.oscillation.vectors import product
from rigkit.experiments.readings import Readings, Take

LINEAR = (units.LENGTH, units.VELOCITY, units.ACCELERATION)
ANGULAR = (units.ANGLE, units.ANGULAR_VELOCITY, units.ANGULAR_ACCELERATION)


def steady_vector(take: Take, role: str) -> Vector:
    """A sensor's 1× as z of Re(z·exp(iθ)), before its gain is allowed for."""
    order = take.order(role)
    return order.real, order.imag.times(-1.0)


def steady_displacement(take: Take, role: str) -> Vector:
    """The same in metres."""
    factor = to_displacement(take.readings, role, LINEAR, 1j * take.turns.speed.value)
    return product(steady_vector(take, role), factor)


def vectors_by_turn(take: Take, role: str) -> TurnVectors:
    """A sensor's 1× at each turn, before its gain is allowed for."""
    c, turns = take.signal(role), take.turns
    try:
        return turn_vectors(c.time, c.values, turns, delay=c.delay, limits=c.limits, name=c.name)
    except MeasurementError as error:
        raise MeasurementError(f"In '{take.capture.name}': {error}") from None


def displacement_by_turn(take: Take, role: str) -> TurnVectors:
    """The same in metres."""
    read, (order, factor) = vectors_by_turn(take, role), derivative(take.readings, role, LINEAR)
    return replace(read, vectors=read.vectors * factor / (1j * read.speeds) ** order)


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
