"""The power through a transmission dynamometer, beside what its brake absorbs."""

from dataclasses import replace

from rigkit import units
from rigkit.experiments.course.transmission_dynamometer.rig import TransmissionRig
from rigkit.experiments.definition import Glance
from rigkit.experiments.dynamometry.curve import Point, curve_result, input_power
from rigkit.experiments.dynamometry.procedure import NO_TARE, loaded_takes, net_reading, point_glance
from rigkit.experiments.readings import Readings, Take
from rigkit.results import Result, Value
from rigkit.uncertainty import Measured, propagate

_CAUSES = {
    "belt": "check arm_length, idler_offset and the pulleys, that the lever is level, and idler_drag",
    "epicyclic": "check arm_length and the gears' diameters, that the lever is level, and mesh_loss",
    "torsion": "check the shaft's diameter, which counts to the fourth power, gauge_length and shear_modulus",
}


def analyse(readings: Readings, rig: TransmissionRig) -> Result:
    tare, instrument = readings.takes.get("tare"), rig.instrument
    if tare is None:
        readings.warn([NO_TARE])
    takes = [take for _, take in loaded_takes(readings)]
    points = [replace(_point(take, tare, rig), input_power=input_power(take, tare)) for take in takes]
    outputs = []
    if rig.brake_arm_length and "brake" in rig.sensors:
        for n, take in enumerate(takes):
            brake = take.steady("brake", tare).times(rig.brake_arm_length, units.TORQUE.unit)
            expected, lines = instrument.from_output(brake)
            points[n] = replace(
                points[n], expected=expected.with_unit(brake.unit), working=[*points[n].working, *lines]
            )
            outputs.append(_output(take, tare, rig, points[n], brake))
    frictionless = getattr(instrument, instrument.FRICTION) is None
    cause = f"The dynamometer and the brake differ: {_CAUSES[rig.type]}; then brake_arm_length."
    result = curve_result(rig, points, "from the brake", [cause], "lower" if frictionless else None)
    assumed = [f"The dynamometer is of the {rig.type} type. Speed, torque and power are the motor shaft's."]
    if rig.type != "torsion":
        assumed.append(f"Its speed ratio, input over output, is n = {instrument.ratio.value:.4g}.")
    if frictionless:
        assumed.append(
            f"With no {instrument.FRICTION} in the rig file, the dynamometer is taken to be frictionless. "
            "Its friction is then not in the uncertainty, and the brake gives only a lower bound."
        )
    results = {**result.results, "outputs": outputs} if outputs else result.results
    return replace(result, results=results, assumed=[*result.assumed, *assumed])


def _point(take: Take, tare: Take | None, rig: TransmissionRig) -> Point:
    role = rig.instrument.ROLE
    net = net_reading(take, tare, role)
    torque, lines = rig.instrument.torque(net)
    reading = {"twist": units.shown(net, units.ANGLE)} if role == "twist" else {"net_load": net}
    return Point(take.speed, torque.with_unit(units.TORQUE.unit), readings=reading, working=lines)


def _output(
    take: Take, tare: Take | None, rig: TransmissionRig, point: Point, torque: Measured
) -> dict[str, Value]:
    """What reaches the brake. A belt creeps, so the speed beyond it has to be measured."""
    if take.has("output_speed"):
        speed = take.steady("output_speed", tare)
        speed = speed.times(-1.0) if speed.value < 0 else speed
    elif rig.instrument.SLIPS:
        return {"torque": torque}
    else:
        speed = propagate(lambda w, n: w / n, point.speed, rig.instrument.ratio)
    power = torque.times(speed, units.POWER.unit)
    row: dict[str, Value] = {"speed": units.shown(speed, units.SHAFT_SPEED), "torque": torque, "power": power}
    if point.power.value > 0:
        row["transmission_efficiency"] = propagate(lambda out, into: out / into, power, point.power)
    return row


def glance(now: Take, rig: TransmissionRig) -> Glance:
    sensed = rig.instrument.ROLE in rig.sensors
    return point_glance(now, rig.cells, _point(now, now.readings.takes.get("tare"), rig) if sensed else None)
