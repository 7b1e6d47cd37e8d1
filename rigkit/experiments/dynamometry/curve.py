"""A dynamometer's points as a result: torque, power and efficiency against speed, beside theory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from rigkit import units
from rigkit.errors import MeasurementError
from rigkit.experiments.dynamometry.pattern import pattern
from rigkit.experiments.dynamometry.rig import DynamometerRig
from rigkit.experiments.readings import Take
from rigkit.figures import Plot, Series
from rigkit.results import Caveat, Comparison, Result, Value, Working
from rigkit.uncertainty import Measured, propagate

_ABOVE_RATED = (
    "The motor gives more than its rated curve: its supply may be high, or the curve be for a warm motor. "
    "A wrong radius or arm length in the rig file would look the same."
)
_BELOW_RATED = (
    "The motor gives less than its rated curve: its supply may sag, it may be hot, or bearings and couplings "
    "take a share. A wrong radius or arm length in the rig file would look the same."
)


@dataclass(frozen=True)
class Point:
    """One steady reading, in SI. `expected` is the torque that a solver gives by another route."""

    speed: Measured
    torque: Measured
    expected: Measured | None = None
    input_power: Measured | None = None
    readings: Mapping[str, Value] = field(default_factory=dict)
    working: Sequence[Working] = ()

    @property
    def power(self) -> Measured:
        return self.torque.times(self.speed, units.POWER.unit)

    @property
    def efficiency(self) -> Measured | None:
        if self.input_power is None or self.input_power.value <= 0:
            return None
        efficiency: Measured = propagate(lambda out, into: out / into, self.power, self.input_power)
        return efficiency


def input_power(take: Take, tare: Take | None) -> Measured | None:
    """From a wattmeter, or from a DC supply's volts and amps."""
    if take.has("input_power"):
        return take.steady("input_power", tare)
    if take.has("voltage"):
        return take.steady("voltage").times(take.steady("current", tare), units.POWER.unit)
    return None


def curve_result(
    rig: DynamometerRig,
    points: Sequence[Point],
    theory: str = "",
    causes: Sequence[str] = (),
    bound: Literal["lower"] | None = None,
) -> Result:
    """`theory` names where each point's `expected` torque came from, and `causes` why it might differ."""
    if not points:
        raise MeasurementError("No load was read.")
    solver, rated, warnings = [], [], []
    causes = [*pattern([(p.torque, p.expected) for p in points], f"the torque {theory}"), *causes]
    off_curve = pattern([(p.torque, rig.rated_torque(p.speed)) for p in points], "the rated curve")
    for n, point in enumerate(points, 1):
        if point.expected:
            power = point.expected.times(point.speed, units.POWER.unit)
            solver += [
                Comparison(f"{name}_{n}", *values, f"{name.capitalize()} {n}, {theory}", causes, bound)
                for name, values in (
                    ("torque", (point.torque, point.expected)),
                    ("power", (point.power, power)),
                )
            ]
        if torque := rig.rated_torque(point.speed):
            why = [*off_curve, _ABOVE_RATED if point.torque.value > torque.value else _BELOW_RATED]
            power = torque.times(point.speed, units.POWER.unit)
            rated.append(Comparison(f"rated_power_{n}", point.power, power, f"Power {n}, rated curve", why))
        if point.efficiency and point.efficiency.value - 2 * point.efficiency.u > 1:
            message = (
                f"Point {n} gives out more power than goes in, so a sensor's scale or a length is wrong."
            )
            warnings.append(Caveat("efficiency_above_one", message))
        if point.torque.value < -2 * point.torque.u:
            message = (
                f"Point {n} has a negative torque: check the tare, and which way the load cell is mounted."
            )
            warnings.append(Caveat("negative_torque", message))
    if len(points) < len(rig.loads):
        message = f"Only {len(points)} of the rig file's {len(rig.loads)} loads were read."
        warnings.append(Caveat("runs_missing", message))
    best = max(points, key=lambda point: point.power.value)
    results: dict[str, Value] = {
        "greatest_power": best.power,
        "speed_at_greatest_power": units.shown(best.speed, units.SHAFT_SPEED),
        "points": [_row(point) for point in points],
    }
    lines = [
        line
        for n, point in enumerate(points, 1)
        for line in _working(n, point, rig.rated_torque(point.speed))
    ]
    assumed = ["The greatest power is that of the best point. The curve's own peak may lie between two."]
    return Result("", results, [*solver, *rated], warnings, curves(rig, points, theory), lines, assumed)


def curves(rig: DynamometerRig, points: Sequence[Point], theory: str = "") -> list[Plot]:
    rpm = 1 / units.factor("rpm", units.SHAFT_SPEED)

    def series(name: str, values: Sequence[Measured | None], style: str, colour: int) -> list[Series]:
        known = sorted((p.speed.value * rpm, v.value, v.u) for p, v in zip(points, values, strict=True) if v)
        if not known:
            return []
        x, y, u = np.array(known).T
        return [
            Series(name, x, y, "points", colour, u)
            if style == "points"
            else Series(name, x, y, "dashed", colour)
        ]

    expected_power = [p.expected and p.expected.times(p.speed) for p in points]
    torque = series("Measured (± 2u)", [p.torque for p in points], "points", 0)
    torque += series(theory.capitalize(), [p.expected for p in points], "dashed", 1)
    power = series("Measured (± 2u)", [p.power for p in points], "points", 0)
    power += series(theory.capitalize(), expected_power, "dashed", 1)
    if rig.rated_curve:
        speeds, torques = np.array(sorted((p.speed.value, p.torque.value) for p in rig.rated_curve)).T
        grid = np.union1d(np.linspace(speeds[0], speeds[-1], 60), speeds)
        torque.append(Series("Rated curve", speeds * rpm, torques, "line", 2))
        power.append(Series("Rated curve", grid * rpm, np.interp(grid, speeds, torques) * grid, "line", 2))
    plots = [
        Plot("Torque", "Speed (rpm)", "Torque (N·m)", torque),
        Plot("Power", "Speed (rpm)", "Power (W)", power),
    ]
    if efficiency := series(
        "Measured (± 2u)", [p.efficiency and p.efficiency.times(100) for p in points], "points", 0
    ):
        plots.append(Plot("Efficiency", "Speed (rpm)", "Efficiency (%)", efficiency))
    return plots


def _row(point: Point) -> Mapping[str, Value]:
    speed = units.shown(point.speed, units.SHAFT_SPEED)
    row = {**point.readings, "speed": speed, "torque": point.torque, "power": point.power}
    if point.input_power and point.efficiency:
        row |= {"input_power": point.input_power, "efficiency": point.efficiency}
    return row


def _working(number: int, point: Point, rated: Measured | None) -> list[Working]:
    rpm, power = units.shown(point.speed, units.SHAFT_SPEED).value, point.power.value
    numbers = f"2π × {rpm:.1f} × {point.torque.value:.4g} / 60 = {power:.4g} W"
    lines = [*point.working, Working("power", "P = 2π N T / 60", numbers)]
    if point.input_power and point.efficiency:
        numbers = f"{power:.4g} / {point.input_power.value:.4g} = {point.efficiency.value:.3f}"
        lines.append(Working("efficiency", "η = P / input power", numbers))
    if rated:
        numbers = f"2π × {rpm:.1f} × {rated.value:.4g} / 60 = {rated.value * point.speed.value:.4g} W"
        lines.append(Working("rated power", "the same, with T read off the rated curve at N", numbers))
    return [Working(f"Point {number}: {line.quantity}", line.formula, line.numbers) for line in lines]
