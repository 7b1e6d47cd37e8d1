"""A motor's torque, brake power and efficiency, by friction blocks on a lever arm.

The force at the end of the arm is the measurement, and theory is the motor's rated curve.
"""

from dataclasses import replace
from typing import Annotated, ClassVar

from rigkit import units
from rigkit.experiments.definition import Experiment, Glance, Step
from rigkit.experiments.dynamometry.curve import Point, curve_result, input_power
from rigkit.experiments.dynamometry.logs import loads_in_log
from rigkit.experiments.dynamometry.procedure import (
    NO_TARE,
    load_steps,
    loaded_takes,
    net_reading,
    point_glance,
)
from rigkit.experiments.dynamometry.rig import MOTOR_ROLES, DynamometerRig
from rigkit.experiments.operator import Action, command
from rigkit.experiments.readings import Readings, Take
from rigkit.recordings.recording import Capture
from rigkit.results import Result, Working
from rigkit.theory.dynamometers import prony_brake
from rigkit.tomlfile import Length, quantity
from rigkit.uncertainty import Measured, propagate


class PronyRig(DynamometerRig):
    """`loads` are readings of the scale above its tare. `tare` serves where none was read at rest."""

    ROLES: ClassVar = {"scale": units.LOAD, **MOTOR_ROLES}

    arm_length: Length
    tare: Annotated[Measured, quantity(units.LOAD, "any")] | None = None

    @property
    def cells(self) -> list[str]:
        return ["scale"] if "scale" in self.sensors else []


def steps(rig: PronyRig) -> list[Step]:
    def tighten(load: float) -> Action:
        prompt = (
            f"Turn the clamp until the scale reads about {load:.3g} N ({load / units.GRAVITY:.3g} kg) "
            "above its tare. Keep your hands clear of the drum."
        )
        return Action(prompt, [command("tighten", load=load)])

    slacken = Action(
        "With the drum at rest, slacken the clamp so that the arm lies freely on the scale.",
        [command("tighten", load=0)],
        at_rest=True,
    )
    by_eye = {} if rig.cells else {"scale": ("Scale reading, such as 12.5 N or 1.27 kg", units.LOAD)}
    return load_steps(rig, slacken, tighten, rig.cells, by_eye, tare_by_eye=True)


def locate(log: Take, rig: PronyRig) -> list[Capture]:
    return loads_in_log(log, "scale")


def analyse(readings: Readings, rig: PronyRig) -> Result:
    tare = readings.takes.get("tare")
    zero = tare.steady("scale") if tare else rig.tare
    if zero is None:
        readings.warn([NO_TARE])
    points = [
        replace(_point(take, tare, rig), input_power=input_power(take, tare))
        for _, take in loaded_takes(readings)
    ]
    result = curve_result(rig, points)
    return replace(result, results={"tare": zero, **result.results}) if zero else result


def _point(take: Take, tare: Take | None, rig: PronyRig) -> Point:
    net = net_reading(take, tare, "scale")
    if tare is None and rig.tare:
        net = net.minus(rig.tare)
    zero = (tare.steady("scale") if tare else rig.tare or Measured(0.0)).value
    # Noise may put a light load below the tare, which the solver refuses, and torque is linear in it.
    per_newton = propagate(
        lambda arm: prony_brake(arm_length=arm, load=1.0, speed=0.0).torque, rig.arm_length
    )
    torque = net.times(per_newton, units.TORQUE.unit)
    numbers = f"({net.value + zero:.3f} − {zero:.3f}) × {rig.arm_length.value:g} = {torque.value:.4g} N·m"
    return Point(
        take.speed, torque, readings={"net_load": net}, working=[Working("torque", "T = (W − W₀) l", numbers)]
    )


def glance(now: Take, rig: PronyRig) -> Glance:
    return point_glance(
        now, rig.cells, _point(now, now.readings.takes.get("tare"), rig) if rig.cells else None
    )


EXPERIMENT = Experiment("Prony brake", "prony", PronyRig, steps, analyse, locate, glance)
