"""The certificate: a small TOML file that says what a calibration found, when, and how well."""

import datetime
import functools
import math
from typing import Annotated, Any, Literal, Self

import tomli_w
from pydantic import Field, model_validator

from rigkit.calibration.kinds import KINDS
from rigkit.calibration.points import Point, Trial
from rigkit.errors import InputError
from rigkit.results import Caveat
from rigkit.tomlfile import Section, parse_toml, validate

FORMAT = 1
_HEADER = """\
# A rigkit calibration certificate: reading = zero + slope x applied, with what is applied in `unit`.
# `covariance` is that of (zero, slope). Each point is [applied, reading, u of the reading].
"""
# Beyond these, products of the figures overflow; no sensor comes near them.
Figure = Annotated[float, Field(ge=-1e60, le=1e60)]
Size = Annotated[float, Field(ge=0, le=1e60)]


class Certificate(Section):
    """A spring's reading is its position in metres, and a tacho's is its count of pulses.

    `scatter` is the standard uncertainty, in `unit`, that straying from the line adds to one
    reading, and `range` is where the line is vouched for. `left_out` numbers points from 1.
    """

    format: Literal[1]
    kind: Literal["load-cell", "accelerometer", "tacho", "spring"]
    sensor: str
    date: datetime.date
    expires: datetime.date
    simulated: bool = False
    source: str = ""
    channel: str | None = None
    board_scale: Figure | None = None
    unit: str
    reading_unit: str
    zero: Figure
    slope: Figure
    covariance: tuple[tuple[Figure, Figure], tuple[Figure, Figure]]
    scatter: Size = 0.0
    range: tuple[Figure, Figure]
    left_out: tuple[int, ...] = ()
    points: tuple[tuple[Figure, Figure, Size], ...] = ()

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        (a, b), (c, d) = self.covariance
        if abs(self.slope) < 1e-60:
            raise InputError("the slope must not be zero.")
        if min(a, d) < 0 or not math.isclose(b, c) or b * c > a * d * (1 + 1e-6):
            raise InputError("covariance is not that of any two numbers. Calibrate again.")
        if self.range[0] >= self.range[1]:
            raise InputError("range must run from low to high.")
        if self.unit != (unit := KINDS[self.kind].quantity.unit):
            raise InputError(f"the unit of a {self.kind} certificate is {unit!r}.")
        if self.kind == "spring" and self.reading_unit != "m":
            raise InputError("the reading_unit of a spring's certificate is 'm'.")
        return self

    def to_toml(self) -> str:
        tables = self.model_dump(exclude_none=True)
        # tomli-w would give each number of these a line of its own.
        rows = {name: tables.pop(name) for name in ("range", "left_out", "covariance", "points")}
        lines = [f"{name} = {list(rows[name])}\n" for name in ("range", "left_out")]
        for name in ("covariance", "points"):
            lines += [f"{name} = [\n", *(f"    {list(row)},\n" for row in rows[name]), "]\n"]
        return "".join([_HEADER, tomli_w.dumps(tables), *lines])

    def trial(self, source: str) -> Trial:
        """The readings that it was made from, to be fitted again."""
        points = [Point(*point) for point in self.points]
        return Trial(
            points, self.reading_unit, source, self.channel, self.board_scale, self.simulated, self.date
        )

    def expiry_warnings(self, name: str, day: datetime.date) -> list[Caveat]:
        """Whether it still held on the day of a run."""
        if day <= self.expires:
            return []
        message = (
            f"The certificate {name} expired on {self.expires}. Renew it with `rigkit calibrate {self.kind}`."
        )
        return [Caveat("calibration_expired", message)]


@functools.lru_cache(maxsize=64)  # The live view asks many times a second.
def parse_certificate(text: str, source: str) -> Certificate:
    tables: dict[str, Any] = parse_toml(text, source)
    stated = tables.get("format")
    if not isinstance(stated, int) or "kind" not in tables:
        raise InputError(f"{source} is not a calibration certificate. Make one with `rigkit calibrate`.")
    if stated > FORMAT:
        raise InputError(
            f"{source} was written by a newer rigkit (format {stated}). Upgrade rigkit to use it."
        )
    return validate(Certificate, tables, source)
