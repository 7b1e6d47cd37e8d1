"""The simulated rigs, and building one from its URL."""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

from rigkit.errors import InputError, suggest
from rigkit.sim import plants

if TYPE_CHECKING:
    from rigkit.sim.board import VirtualBoard

# How far a board's resonator is off, as a relative standard deviation.
CLOCK_ERROR = 3e-4


def rig_names() -> list[str]:
    """The names that may follow sim://."""
    return [module.name for module in pkgutil.iter_modules(plants.__path__)]


def build(url: str) -> tuple["VirtualBoard", float | None]:
    """The board that a URL describes, and how many times real time it runs at (None: unthrottled)."""
    from rigkit.sim.board import VirtualBoard
    from rigkit.sim.faults import Faults
    from rigkit.sim.settings import Settings

    name, _, query = url.split("://", 1)[-1].partition("?")
    name = name.rstrip("/")
    try:
        if name not in rig_names():
            raise InputError(f"there is no simulated rig {name!r}. {suggest(name, rig_names())}")
        settings = Settings(query)
        kind = importlib.import_module(f"{plants.__name__}.{name}").PLANT
        plant = kind(settings, 1 / (kind.rate * settings.near("clock", 1.0, CLOCK_ERROR)))
        faults = Faults.from_settings(settings)
        names = [sensor.name for group in plant.groups for sensor in group.sensors]
        for channel in {faults.stuck, faults.saturated} - {"", *names}:
            raise InputError(f"there is no channel {channel!r}. {suggest(channel, names)}")
        board = VirtualBoard(name, plant, settings, faults)
        pace = None if settings.word("pace") == "fast" else settings.number("pace", 1.0, low=0.01, high=1e3)
        settings.refuse_unknown()
    except InputError as error:
        raise InputError(f"{url}: {error}") from None
    return board, pace


def truth(url: str) -> dict[str, Any]:
    """The values, in SI, that were planted in the rig at this URL."""
    return build(url)[0].plant.truth
