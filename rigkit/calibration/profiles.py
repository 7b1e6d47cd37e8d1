"""What the data sheets of common sensors promise. Each is a file in `calibration/profiles`."""

import functools
import math
from typing import Literal

from pydantic import Field

from rigkit import units
from rigkit.calibration.kinds import KINDS
from rigkit.errors import InputError, suggest
from rigkit.resources import data_folder
from rigkit.tomlfile import Section, Share, parse_toml, validate


class Profile(Section):
    """A part gives `counts` for each `per`, to within `limit`. `capacity` is the most that it measures."""

    title: str
    kind: Literal["load-cell", "accelerometer"]
    counts: float = Field(gt=0)
    per: str
    limit: Share
    capacity: str
    nonlinearity: Share
    source: str

    @property
    def quantity(self) -> units.Kind:
        return KINDS[self.kind].quantity

    @property
    def slope(self) -> float:
        """Counts for each SI unit."""
        return self.counts / units.parse(self.per, self.quantity).value

    @property
    def span(self) -> float:
        """The capacity in SI."""
        return units.parse(self.capacity, self.quantity).value

    @property
    def tolerance(self) -> float:
        """The relative standard uncertainty of the slope of a part that may lie anywhere within the limit."""
        return self.limit.value / math.sqrt(3)


def profile_names() -> list[str]:
    return sorted(
        file.name.removesuffix(".toml") for file in (data_folder("calibration") / "profiles").iterdir()
    )


@functools.cache
def find_profile(name: str) -> Profile:
    if name not in profile_names():
        raise InputError(f"there is no profile {name!r}. {suggest(name, profile_names())}")
    text = (data_folder("calibration") / "profiles" / f"{name}.toml").read_text(encoding="utf-8")
    return validate(Profile, parse_toml(text, name), f"the profile {name}")
