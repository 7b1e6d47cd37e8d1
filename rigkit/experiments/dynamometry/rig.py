"""The rig file of a motor under test."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.rigfile import RigFile
from rigkit.tomlfile import Duration, Load, Section, quantity
from rigkit.uncertainty import Measured, propagate

MOTOR_ROLES: Mapping[str, units.Kind | None] = {
    "speed": units.SHAFT_SPEED,
    "voltage": units.VOLTAGE,
    "current": units.CURRENT,
    "input_power": units.POWER,
}
# A rated curve is carried on beyond its last point by at most this share of its span.
EXTRAPOLATION = 0.05


class RatedPoint(Section):
    speed: Annotated[Measured, quantity(units.SHAFT_SPEED, "not negative")]
    torque: Annotated[Measured, quantity(units.TORQUE, "not negative")]


class DynamometerRig(RigFile):
    """`loads` are set one after another, with the motor at `throttle` of its full output."""

    ROLES: ClassVar = MOTOR_ROLES

    loads: list[Load] = Field(default_factory=list, max_length=100)
    throttle: float = Field(default=1.0, gt=0, le=1)
    reading_time: Duration = Field(default="3 s")  # type: ignore[assignment]
    rated_curve: list[RatedPoint] = Field(default_factory=list)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        speeds = [point.speed.value for point in self.rated_curve]
        if len(speeds) == 1 or len(set(speeds)) < len(speeds):
            raise InputError("rated_curve needs at least two points, each at a speed of its own.")
        if ("voltage" in self.sensors) != ("current" in self.sensors):
            raise InputError("sensors: input power needs both voltage and current.")
        return self

    def rated_torque(self, speed: Measured) -> Measured | None:
        """The maker's torque at a speed, along straight lines between the points; None off the curve."""
        points = sorted(self.rated_curve, key=lambda point: point.speed.value)
        if not points:
            return None
        margin = EXTRAPOLATION * (points[-1].speed.value - points[0].speed.value)
        if not points[0].speed.value - margin <= speed.value <= points[-1].speed.value + margin:
            return None
        above = min(max(sum(point.speed.value < speed.value for point in points), 1), len(points) - 1)
        a, b = points[above - 1], points[above]
        torque: Measured = propagate(_along, speed, a.speed, a.torque, b.speed, b.torque)
        return torque.with_unit(units.TORQUE.unit)


def _along(x: float, x0: float, y0: float, x1: float, y1: float) -> float:
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
