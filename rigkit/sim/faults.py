"""What can be made to go wrong, from the URL. `docs/simulator.md` explains each."""

import math
from dataclasses import dataclass, field, fields
from typing import Any, Self

from rigkit.sim.settings import Settings


def _share() -> Any:
    return field(default=0.0, metadata={"high": 1.0})


@dataclass(frozen=True)
class Faults:
    # The port and the line. Times count from when the port is opened.
    port: str = ""
    baud: float = 0.0
    boot: float = 0.0
    reboot_at: float = math.inf
    unplug_at: float = math.inf
    silent_at: float = math.inf
    burst: float = 0.0
    corrupt: float = _share()
    buffer: float = 1e6
    # The board.
    overflow: float = _share()
    wrap_at: float = math.inf
    sensor_clock: float = field(default=0.0, metadata={"low": -0.5, "high": 0.5})
    # The sensors.
    noise: float = field(default=1.0, metadata={"high": 1e4})
    hum: float = field(default=1.0, metadata={"high": 1e4})
    mains: float = 50.0
    spikes: float = _share()
    stuck: str = ""
    saturated: str = ""
    chatter: float = _share()
    missing: float = _share()

    @classmethod
    def from_settings(cls, settings: Settings) -> Self:
        values: dict[str, Any] = {}
        for item in fields(cls):
            default: Any = item.default
            text = isinstance(default, str)
            values[item.name] = (settings.word if text else settings.number)(
                item.name, default, **item.metadata
            )
        return cls(**values)
