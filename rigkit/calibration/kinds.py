"""The things that can be calibrated."""

from dataclasses import dataclass, field

from rigkit import units
from rigkit.errors import InputError, suggest


@dataclass(frozen=True)
class SensorKind:
    """What is applied to a sensor, as people call it, and how well it is known if nobody says.

    `tolerance` is a relative standard uncertainty, and `source` its line in the budget. `headings`
    matches the name of a table's column of what was applied.
    """

    name: str
    title: str
    applied: str
    quantity: units.Kind
    tolerance: float
    source: str = field(compare=False)
    headings: str


_LOADS = r"mass|load|weight|force|gram|poids|gewicht|peso|masa|known|reference|applied"
# A set of slotted laboratory weights, or a kitchen scale's word for a few kilograms.
_WEIGHTS = 0.001
# Gravity runs from 9.78 to 9.83 m/s² over the globe, and a face set 2° off level loses 0.06 % more.
_GRAVITY = 0.0016

LOAD_CELL = SensorKind("load-cell", "Load cell", "load", units.LOAD, _WEIGHTS, "known masses", _LOADS)
SPRING = SensorKind("spring", "Spring", "load", units.LOAD, _WEIGHTS, "known masses", _LOADS)
ACCELEROMETER = SensorKind(
    "accelerometer",
    "Accelerometer",
    "acceleration",
    units.ACCELERATION,
    _GRAVITY,
    "gravity and tilt",
    r"gravity|^g$|position|orientation|known|reference|applied",
)
TACHO = SensorKind("tacho", "Tacho", "turns", units.NUMBER, 0.0, "turns", r"turns|rev|known")
KINDS = {kind.name: kind for kind in (LOAD_CELL, ACCELEROMETER, TACHO, SPRING)}


def find_kind(name: str) -> SensorKind:
    if (kind := KINDS.get(name.lower().replace("_", "-").replace(" ", "-"))) is None:
        raise InputError(f"there is no calibration {name!r}. {suggest(name, KINDS)}")
    return kind
