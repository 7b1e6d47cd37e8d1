"""The rig file of an experiment that takes a shaft through a resonance."""

import math
from typing import Self

from pydantic import model_validator

from rigkit import units
from rigkit.errors import InputError
from rigkit.experiments.readings import Readings
from rigkit.experiments.rigfile import RigFile
from rigkit.tomlfile import ShaftSpeed
from rigkit.uncertainty import Measured

RPM = 60 / math.tau
# A drive may overshoot what it is asked for by a few per cent, so no more than this share of the limit is.
HEADROOM = 0.95
# A sweep must end this many times above the resonance, to show its far side.
BEYOND = 1.1


class SweptRig(RigFile):
    lowest_speed: ShaftSpeed | None = None
    highest_speed: ShaftSpeed | None = None

    @model_validator(mode="after")
    def _can_be_swept(self) -> Self:
        if self.tacho.pulses_per_turn != 1:
            raise InputError("tacho.pulses_per_turn must be 1, since phase is measured from a single mark.")
        if self.highest_speed and self.highest_speed.value > self.ceiling * (1 + 1e-9):
            raise InputError(
                f"highest_speed must be at most {HEADROOM:.0%} of motor.speed_limit, "
                f"which is {self.ceiling * RPM:.0f} rpm."
            )
        return self

    @property
    def ceiling(self) -> float:
        """The highest speed that may be asked for."""
        return HEADROOM * self.motor.speed_limit.value if self.motor else math.inf

    def speed_range(self, resonance: float, low: float, high: float) -> tuple[float, float]:
        """The ends of the sweep: as stated, or else `low` and `high` times theory's `resonance`."""
        lowest = self.lowest_speed.value if self.lowest_speed else low * resonance
        highest = self.highest_speed.value if self.highest_speed else min(high * resonance, self.ceiling)
        if not self.highest_speed and highest < BEYOND * resonance:
            raise InputError(
                f"motor.speed_limit leaves no room to pass the resonance, which theory puts at "
                f"{resonance * RPM:.0f} rpm. Check the rig file, or add mass to lower the resonance."
            )
        if highest < BEYOND * lowest:
            raise InputError(f"highest_speed must be well above lowest_speed, {lowest * RPM:.0f} rpm.")
        return lowest, highest


def true_speed(readings: Readings, speed: Measured) -> Measured:
    """A speed timed by the board, with the tolerance of its clock."""
    return speed.times(Measured(2.0).minus(readings.clock), units.SHAFT_SPEED.unit)
