"""The settings in a sim:// URL, and the random numbers that follow from its seed."""

import math
import zlib
from urllib.parse import parse_qsl

import numpy as np

from rigkit.errors import InputError, suggest


class Settings:
    """Each name has a random stream of its own, so setting one value leaves all the others as they were."""

    def __init__(self, query: str) -> None:
        self._given = dict(parse_qsl(query, keep_blank_values=True))
        self._known: set[str] = set()
        self.seed = int(self.number("seed", 1, high=2.0**53))

    def random(self, name: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(name.encode())])

    def word(self, name: str, default: str = "") -> str:
        self._known.add(name)
        return self._given.get(name, default)

    def number(self, name: str, default: float, *, low: float = 0.0, high: float = 1e12) -> float:
        """A number in SI."""
        self._known.add(name)
        if name not in self._given:
            return default
        try:
            value = float(self._given[name])
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {self._given[name]!r}.")
        return value

    def near(self, name: str, nominal: float, spread: float) -> float:
        """A positive physical parameter: as the URL sets it, or else drawn around its nominal value."""
        drawn = float(self.random(name).normal(nominal, spread))
        return self.number(name, drawn, low=nominal / 100, high=nominal * 100)

    def refuse_unknown(self) -> None:
        for name in self._given.keys() - self._known:
            raise InputError(f"there is no setting {name!r}. {suggest(name, sorted(self._known))}")
