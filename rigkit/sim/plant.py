"""What a simulated rig must provide."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from rigkit.arrays import Floats
from rigkit.sim.sensors import Sensor
from rigkit.sim.settings import Settings


@dataclass(frozen=True)
class SensorGroup:
    """Sensors that are read together: by the board's timer or, like an HX711, on their own clock."""

    rate: float
    sensors: tuple[Sensor, ...]
    own_clock: bool = False


class Plant(ABC):
    """The physics of a rig. A module in `rigkit.sim.plants` names its class `PLANT`.

    A method `act_NAME(self, *, ...)` is an operator action, whose arguments are floats in SI. It
    raises ValueError to refuse.
    """

    rate: ClassVar[float] = 2000.0
    """Integration steps a second. Sensors that read faster see straight lines between steps."""
    groups: tuple[SensorGroup, ...]
    outputs: tuple[str, ...] = ()
    """Each runs from 0 to 1, and is safe at 0."""
    tachos: tuple[str, ...] = ()
    speed_limit: float = math.inf
    """Above this many rad/s on the first tacho, the board trips."""
    truth: dict[str, Any]
    """The planted values, for tests and lecturers' keys. They never cross the wire."""

    def __init__(self, settings: Settings, step: float) -> None:
        self.settings, self.step = settings, step
        self.attended = False
        """Whether anyone has acted on the rig yet."""

    @abstractmethod
    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        """Each sensor's true signal, in SI, at the end of each step; for a tacho, its shaft's angle."""

    def act(self, action: str) -> bool:
        """Do what a verb and its name=number pairs say. False if the rig cannot."""
        verb, *words = action.split() or [""]
        try:
            arguments = {name: float(value) for name, value in (word.split("=") for word in words)}
            if not all(map(math.isfinite, arguments.values())):
                return False
            getattr(self, f"act_{verb}")(**arguments)
        except (AttributeError, TypeError, ValueError):  # No such action, or not with those arguments.
            return False
        self.attended = True
        return True

    def act_attend(self) -> None:  # noqa: B027 (being an action at all is what it does)
        """Take charge of a rig that would otherwise show itself off."""
