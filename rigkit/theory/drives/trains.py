"""Speeds through trains of wheels."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Literal

from rigkit.theory.kinds import Length, NonNegative, Number, Positive, ShaftSpeed, Torque
from rigkit.theory.solver import Solution, needed, only_fields, require, solver, times

_BELT = ("driver_diameter", "driven_diameter", "belt_thickness", "slip")
_TEETH = ("driver_teeth", "driven_teeth")
_REVERSING = ("gear", "crossed-belt")
# A chain needs a polygon to sit on.
_FEWEST_SPROCKET_TEETH = 3


@dataclass(frozen=True)
class Stage:
    kind: Literal["open-belt", "crossed-belt", "chain", "gear", "internal-gear"]
    driver_teeth: Positive[int] | None = None
    driven_teeth: Positive[int] | None = None
    module: Positive[Length] | None = None
    pitch: Positive[Length] | None = None
    driver_diameter: Positive[Length] | None = None
    driven_diameter: Positive[Length] | None = None
    belt_thickness: NonNegative[Length] | None = None
    slip: NonNegative[Number] | None = None


@dataclass(frozen=True)
class DrivenStage:
    speed: ShaftSpeed
    driver_pitch_diameter: Length | None = None
    driven_pitch_diameter: Length | None = None
    circular_pitch: Length | None = None
    centre_distance: Length | None = None


@dataclass(frozen=True)
class DriveTrain(Solution):
    output_speed: ShaftSpeed
    speed_ratio: Number
    train_value: Number
    direction: Literal["same", "opposite"]
    stages: tuple[DrivenStage, ...]


@solver
def drive_train(*, speed: Positive[ShaftSpeed], stages: Sequence[Stage]) -> DriveTrain:
    """Speeds through belts, chains and gears on fixed axes, with the wheels' pitch sizes.

    Each stage multiplies the speed by

        belt:           (d₁ + t)/(d₂ + t) × (1 − slip)
        chain or gear:  z₁/z₂

    An external gear or a crossed belt reverses it. A pitch diameter is module × z for a gear, and
    pitch/sin(180°/z) for a sprocket.

    Args:
        stages: from the input on; each driven wheel turns with the next driver, so an idler is in two

    >>> drive_train(speed=150, stages=[Stage("gear", driver_teeth=20, driven_teeth=60)]).output_speed
    50.0
    """
    require(stages, "stages is empty: give at least one")
    driven: list[DrivenStage] = []
    for number, stage in enumerate(stages, 1):
        step = _belt if stage.kind.endswith("belt") else _toothed
        driven.append(step(stage, driven[-1].speed if driven else speed, f"stages.{number}"))
    reversals, last = sum(stage.kind in _REVERSING for stage in stages), driven[-1].speed
    return DriveTrain(
        last, speed / last, last / speed, "opposite" if reversals % 2 else "same", tuple(driven)
    )


def _belt(stage: Stage, speed: float, name: str) -> DrivenStage:
    only_fields(stage, _BELT, name)
    problem = f"{name}: a belt needs driver_diameter and driven_diameter"
    driver, driven = needed(stage.driver_diameter, problem), needed(stage.driven_diameter, problem)
    thickness, slip = stage.belt_thickness or 0.0, stage.slip or 0.0
    require(slip < 1, f"{name}.slip must be under 1: write 2 % as 0.02 or 2%")
    return DrivenStage(speed * (driver + thickness) / (driven + thickness) * (1 - slip))


def _toothed(stage: Stage, speed: float, name: str) -> DrivenStage:
    only_fields(stage, (*_TEETH, "pitch" if stage.kind == "chain" else "module"), name)
    driver, driven = _teeth(stage, name)
    speed = speed * driver / driven
    if stage.pitch:
        return DrivenStage(
            speed, stage.pitch / math.sin(math.pi / driver), stage.pitch / math.sin(math.pi / driven)
        )
    if module := stage.module:
        apart = driver + driven if stage.kind == "gear" else abs(driver - driven)
        return DrivenStage(speed, module * driver, module * driven, math.pi * module, module * apart / 2)
    return DrivenStage(speed)


@dataclass(frozen=True)
class Mesh:
    kind: Literal["gear", "internal-gear"]
    driver_teeth: Positive[int]
    driven_teeth: Positive[int]


def _teeth(pair: Stage | Mesh, name: str) -> tuple[int, int]:
    problem = f"{name} needs driver_teeth and driven_teeth"
    teeth = int(needed(pair.driver_teeth, problem)), int(needed(pair.driven_teeth, problem))
    require(
        pair.kind != "chain" or min(teeth) >= _FEWEST_SPROCKET_TEETH,
        f"{name}: driver_teeth and driven_teeth must be at least {_FEWEST_SPROCKET_TEETH} on a sprocket",
    )
    require(
        pair.kind != "internal-gear" or teeth[0] != teeth[1],
        f"{name}: driver_teeth and driven_teeth must differ for one gear to fit inside the other",
    )
    return teeth


@dataclass(frozen=True)
class DrivenWheel:
    speed: ShaftSpeed


@dataclass(frozen=True)
class EpicyclicTrain(Solution):
    train_value: Number
    first_speed: ShaftSpeed
    last_speed: ShaftSpeed
    arm_speed: ShaftSpeed
    meshes: tuple[DrivenWheel, ...]
    last_torque: Torque | None
    arm_torque: Torque | None


@solver
def epicyclic_train(
    *,
    meshes: Sequence[Mesh],
    first_speed: ShaftSpeed | None = None,
    last_speed: ShaftSpeed | None = None,
    arm_speed: ShaftSpeed | None = None,
    first_torque: Torque | None = None,
) -> EpicyclicTrain:
    """Speeds and torques of an epicyclic train, from any two of its three speeds.

    e is the train value with the arm held: the product of −z₁/z₂ for each external mesh, and of z₁/z₂
    for each internal one.

        ω_last − ω_arm = e (ω_first − ω_arm),  T_last = −T_first/e,  Σ T = 0

    Speeds and torques are signed, and a held member has speed 0. Torques are those applied from outside.

    Args:
        meshes: the tooth contacts in order, from the first wheel to the last

    >>> epicyclic_train(meshes=[Mesh("gear", 16, 24), Mesh("internal-gear", 24, 64)], first_speed=50,
    ...                 last_speed=0).arm_speed
    10.0
    """
    require(meshes, "meshes is empty: give at least one")
    require(
        [first_speed, last_speed, arm_speed].count(None) == 1,
        "give exactly two of first_speed, last_speed and arm_speed",
    )
    steps = (
        Fraction(*_teeth(mesh, f"meshes.{number}")) * (-1 if mesh.kind == "gear" else 1)
        for number, mesh in enumerate(meshes, 1)
    )
    values = [float(value) for value in accumulate(steps, operator.mul)]
    e, first, last, arm = values[-1], first_speed or 0.0, last_speed or 0.0, arm_speed or 0.0
    if arm_speed is None:
        require(e != 1, "these meshes have a train value of 1, which leaves arm_speed undetermined")
        arm = (last - e * first) / (1 - e)
    elif first_speed is None:
        first = arm + (last - arm) / e
    else:
        last = arm + e * (first - arm)
    speeds = [*(arm + value * (first - arm) for value in values[:-1]), float(last)]
    return EpicyclicTrain(
        train_value=e,
        first_speed=float(first),
        last_speed=float(last),
        arm_speed=float(arm),
        meshes=tuple(map(DrivenWheel, speeds)),
        last_torque=times(-1 / e, first_torque),
        arm_torque=times(1 / e - 1, first_torque),
    )
