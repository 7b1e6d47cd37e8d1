"""A DC motor under a Prony brake, whose arm rests on a load cell."""

from collections.abc import Mapping

from rigkit.arrays import Floats
from rigkit.sim.brake import BlockBrake
from rigkit.sim.motor import DcMotor
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import load_cell
from rigkit.sim.settings import Settings


class PronyBrake(Plant):
    rate = 1000.0
    outputs = ("motor",)
    tachos = ("tacho",)
    groups = (SensorGroup(80.0, (load_cell("scale", 50.0),), own_clock=True), DcMotor.METERS)

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        self._motor = DcMotor(settings, step)
        self.brake = BlockBrake(settings, step, "arm_length")
        self.truth = {**self._motor.truth, "arm_length": self.brake.arm, "tare": self.brake.tare}

    def act_tighten(self, *, load: float) -> None:
        """Set the clamp for about this many newtons above the tare."""
        self.brake.tighten(load)

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        holding = self.brake.holding(steps, self._motor.angle, self._motor.speed)
        signals = self._motor.advance(outputs["motor"], holding)
        return signals | {"scale": self.brake.reading(signals["brake_torque"])}


PLANT = PronyBrake
