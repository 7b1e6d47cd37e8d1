"""A motor's torque and brake power, by a rope on a drum.

With a load cell on a torque arm, that is the measurement, and theory is the rope-brake solver on the
hung weights and the spring balance. Without one, the weights and the balance are the measurement,
and theory is the same solver with the slack side that the rope's friction predicts.
"""

import math
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.definition import Experiment, Glance, Step
from rigkit.experiments.dynamometry.curve import Point, curve_result, input_power
from rigkit.experiments.dynamometry.logs import loads_in_log
from rigkit.experiments.dynamometry.procedure import NO_TARE, load_steps, loaded_takes, point_glance
from rigkit.experiments.dynamometry.rig import MOTOR_ROLES, DynamometerRig
from rigkit.experiments.operator import Action, command
from rigkit.experiments.readings import Readings, Take
from rigkit.recordings.recording import Capture
from rigkit.results import Result, Value, Working
from rigkit.theory.dynamometers import rope_brake
from rigkit.tomlfile import Angle, Length, Load, Number, Share, quantity
from rigkit.uncertainty import Measured, propagate

_CELLS = ("torque_arm", "spring_balance", "dead_load")
_ARM_CAUSES = (
    "The two routes to the torque differ: check arm_length and drum_diameter, that the arm is level and "
    "the rope hangs straight, and the load cells' calibration. Bearings between motor and drum add torque.",
)
_FRICTION_CAUSES = ("The rope's friction is not the rig file's: it changes with heat, damp, wear and load.",)


class RopeBrakeRig(DynamometerRig):
    ROLES: ClassVar = {**dict.fromkeys(_CELLS, units.LOAD), **MOTOR_ROLES}

    drum_diameter: Length | None = None
    rope_diameter: Annotated[Measured, quantity(units.LENGTH, "not negative")] = Field(default="0 m")  # type: ignore[assignment]
    hanger_load: Load = Field(default="0 N")  # type: ignore[assignment]
    weight_tolerance: Share = Field(default="0.2 %")  # type: ignore[assignment]
    wrap_angle: Angle | None = None
    friction_coefficient: Number | None = None
    arm_length: Length | None = None

    @model_validator(mode="after")
    def _gives_a_torque(self) -> Self:
        if "torque_arm" in self.sensors and self.arm_length is None:
            raise InputError("arm_length is missing: the torque_arm sensor needs it.")
        if "torque_arm" not in self.sensors and self.drum_diameter is None:
            raise InputError("drum_diameter is missing.")
        if self.wrap_angle and self.wrap_angle.value <= 0:
            raise InputError("wrap_angle must be above zero.")
        return self

    @property
    def cells(self) -> list[str]:
        return [role for role in _CELLS if role in self.sensors]


def steps(rig: RopeBrakeRig) -> list[Step]:
    def hang(load: float) -> Action:
        prompt = f"Put {load / units.GRAVITY:.4g} kg in all on the hanger. Keep your hands clear of the drum."
        return Action(prompt, [command("hang", load=load + rig.hanger_load.value)])

    unload = Action(
        "With the drum at rest, take the hanger off so that the rope is slack.",
        [command("hang", load=0)],
        at_rest=True,
    )
    dial = rig.drum_diameter is not None and "spring_balance" not in rig.sensors
    by_eye = {"spring_balance": ("Spring balance, such as 4.5 N or 0.46 kg", units.LOAD)} if dial else {}
    return load_steps(rig, unload, hang, rig.cells, by_eye)


def locate(log: Take, rig: RopeBrakeRig) -> list[Capture]:
    if not rig.cells:
        raise InputError("a log needs [sensors.spring_balance] or [sensors.torque_arm] in the rig file.")
    role, expected = rig.cells[0], None if "dead_load" in rig.sensors else len(rig.loads)
    return loads_in_log(log, role, expected, loaded_at_rest=role != "torque_arm")


def analyse(readings: Readings, rig: RopeBrakeRig) -> Result:
    tare = readings.takes.get("tare")
    weights = Measured.of(1.0, rig.weight_tolerance.value, source="weights")
    points = []
    for index, take in loaded_takes(readings):
        hung = None
        if take.has("dead_load"):
            hung = take.steady("dead_load", tare)
        elif index < len(rig.loads):
            hung = rig.loads[index].minus(rig.hanger_load.times(-1.0)).times(weights)
        points.append(replace(_point(take, tare, rig, hung), input_power=input_power(take, tare)))
    arm = "torque_arm" in rig.sensors
    if tare is None and rig.cells:
        readings.warn([NO_TARE])
    return curve_result(
        rig, points, *(("from the weights", _ARM_CAUSES) if arm else ("from friction", _FRICTION_CAUSES))
    )


def _point(take: Take, tare: Take | None, rig: RopeBrakeRig, hung: Measured | None) -> Point:
    speed, readings, lines = take.speed, dict[str, Value](), []
    torque = expected = None
    if hung and rig.drum_diameter and take.has("spring_balance"):
        slack = take.steady("spring_balance", tare)
        readings |= {"load": hung, "spring_balance": slack}
        torque = _rope_torque(rig, take, hung, slack)
        sizes = f"({rig.drum_diameter.value:g} + {rig.rope_diameter.value:g}) / 2"
        numbers = f"({hung.value:.3f} − {slack.value:.3f}) × {sizes} = {torque.value:.4g} N·m"
        lines.append(Working("torque from the weights", "T = (W − S)(D + d)/2", numbers))
    if take.has("torque_arm") and rig.arm_length:
        force = readings["arm_force"] = take.steady("torque_arm", tare)
        torque, expected = force.times(rig.arm_length, units.TORQUE.unit), torque
        numbers = f"{force.value:.4g} × {rig.arm_length.value:g} = {torque.value:.4g} N·m"
        lines.append(Working("torque from the arm", "T = F l", numbers))
    elif hung and rig.friction_coefficient and rig.wrap_angle:
        slack = propagate(
            lambda w, mu, wrap: w * math.exp(-mu * wrap), hung, rig.friction_coefficient, rig.wrap_angle
        )
        expected = _rope_torque(rig, take, hung, slack)
        numbers = f"S = {slack.value:.3f} N, so T = {expected.value:.4g} N·m"
        lines.append(Working("torque from friction", "S = W exp(−μθ)", numbers))
    if torque is None:
        raise InputError(
            f"the weight hung in '{take.capture.name}' is not known. List it in the rig file's loads."
        )
    return Point(speed, torque, expected, readings=readings, working=lines)


def _rope_torque(rig: RopeBrakeRig, take: Take, hung: Measured, slack: Measured) -> Measured:
    if slack.value < -3 * slack.u or slack.value - hung.value > 3 * slack.minus(hung).u:
        raise MeasurementError(
            f"In '{take.capture.name}' the spring balance reads {slack.value:.3g} N with {hung.value:.3g} N "
            "hung. Check its tare and sign, and that the drum turns so as to lift the weights."
        )

    def torque(hung: float, slack: float, **sizes: Any) -> float:
        # Noise may put a reading just outside what the solver takes, and torque is linear in the net load.
        return (hung - slack) * rope_brake(dead_load=1.0, speed=0.0, **sizes).torque

    found: Measured = propagate(
        torque, hung, slack, drum_diameter=rig.drum_diameter, rope_diameter=rig.rope_diameter
    )
    return found.with_unit(units.TORQUE.unit)


def glance(now: Take, rig: RopeBrakeRig) -> Glance:
    point, step = None, now.capture.name.removeprefix("load ")
    hung = rig.loads[int(step) - 1].minus(rig.hanger_load.times(-1.0)) if step.isdecimal() else None
    if "torque_arm" in rig.sensors or (hung and "spring_balance" in rig.sensors):
        point = _point(
            now, now.readings.takes.get("tare"), rig, None if "torque_arm" in rig.sensors else hung
        )
    return point_glance(now, rig.cells, point)


EXPERIMENT = Experiment("Rope brake", "dynamometer", RopeBrakeRig, steps, analyse, locate, glance)
