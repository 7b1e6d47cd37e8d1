"""Clock times and dates, as seconds."""

import datetime
import functools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.arrays import Floats

DAY = 86400.0
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/](?:\d\d){1,2}|\d\d?\.\d\d?\.(?:\d\d){1,2}"
    r"|\d\d?\.?[- ][A-Za-z]{3,9}\.?[- ](?:\d\d){1,2}|(?:[A-Za-z]{3},? )?[A-Za-z]{3,9}\.? \d\d?,? \d{4}"
    r"|(?:19|20)\d\d[01]\d[0-3]\d(?=[ T_]\d\d:)|\d{1,4} days?,?(?= )"
)
_STAMP = re.compile(
    rf"(?:(?P<date>{_DATE})(?:,? +|[T_]|$))?"
    r"(?:(?P<a>\d{1,3}):(?P<b>[0-5]?\d)(?::(?P<c>[0-6]?\d))?(?:[.,:](?P<fraction>\d{1,20}))?"
    r"\s?(?P<half>[AaPp]\.?[Mm]\.?)?(?: ?(?:Z|UTC|GMT))?(?: ?(?P<zone>[-+]\d\d(?::?\d\d)?))?)?"
)


def is_clock(cell: str) -> bool:
    return bool(cell and _STAMP.fullmatch(cell))


def lacks_a_field(cell: str) -> bool:
    """Whether a time such as 12:30 could be hours and minutes or minutes and seconds."""
    return bool(re.fullmatch(r"\d+:\d\d", cell))


@dataclass(frozen=True)
class Clock:
    """How a column writes its times. Seconds count from the day `origin`, which keeps them precise."""

    day_first: bool = True
    origin: int = 0
    counts_ms: bool = False  # Whether 14:05:07:30 ends in 30 ms, as where the digits are not padded.

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Clock":
        """Read 01/02/2024 in the order that makes all dates valid and, if both do, closest together."""
        dates = [match["date"] for cell in cells if (match := _STAMP.fullmatch(cell)) and match["date"]]

        def misfit(day_first: bool) -> tuple[int, int]:
            days = [day for date in dates if (day := _day(date, day_first))]
            return -len(days), max(days, default=0) - min(days, default=0)

        day_first = min((True, False), key=misfit)
        digits = {len(found[1]) for cell in cells if (found := re.search(r"\d:\d+:\d+:(\d+)", cell))}
        return cls(day_first, _day(dates[0], day_first) if dates else 0, len(digits) > 1 and max(digits) == 3)

    def seconds(self, cell: str) -> float:
        """One cell's time, or NaN.

        >>> Clock().seconds("1:00:02,5 PM"), Clock().seconds("02:03.5")
        (46802.5, 123.5)
        """
        match = _STAMP.fullmatch(cell)
        if not cell or not match:
            return math.nan
        date, a, b, c, fraction, half, zone = match.groups("")
        fraction = fraction.zfill(3) if self.counts_ms else fraction
        day = _day(date, self.day_first) if date else self.origin
        if date and not day:
            return math.nan
        fields = (a, b, c) if c or half or (date and not fraction) else ("", a, b)
        hours, minutes, seconds = (int(field or 0) for field in fields)
        if half:
            hours = hours % 12 + (12 if half[0] in "Pp" else 0)
        if zone:
            minutes -= int(f"{zone[0]}1") * (int(zone[1:3]) * 60 + int(zone[3:].lstrip(":") or 0))
        return (day - self.origin) * DAY + hours * 3600 + minutes * 60 + seconds + float(f"0.{fraction}")

    def column(self, cells: Sequence[str]) -> Floats:
        quick = self._within_a_day(cells) if len(cells) else None
        return np.array([self.seconds(cell) for cell in cells], dtype=float) if quick is None else quick

    def _within_a_day(self, cells: Sequence[str]) -> Floats | None:
        """All at once, where the cells differ only in the digits of hh:mm:ss.fff."""
        match = _STAMP.fullmatch(cells[0])
        joined = "\n".join(cells) + "\n"
        width = len(cells[0]) + 1
        if not (match and match["c"] and joined.isascii()) or match["half"] or self.counts_ms:
            return None
        if len(joined) != width * len(cells):
            return None
        worth = np.zeros(width)
        for field, size in (("a", 3600.0), ("b", 60.0), ("c", 1.0)):
            worth[slice(*match.span(field))] = size * 10.0 ** np.arange(len(match[field]))[::-1]
        if match["fraction"]:
            worth[slice(*match.span("fraction"))] = 0.1 ** np.arange(1, len(match["fraction"]) + 1)
        codes = np.frombuffer(joined.encode(), np.uint8).reshape(-1, width)
        digits = codes[:, worth > 0] - np.uint8(ord("0"))
        if (digits > 9).any() or (codes[:, worth == 0] != codes[0, worth == 0]).any():
            return None
        times: Floats = digits @ worth[worth > 0]
        times += np.round(self.seconds(cells[0]) - times[0])
        return times


@functools.lru_cache(maxsize=1024)
def _day(date: str, day_first: bool) -> int:
    """The date's ordinal, or 0 if there is no such day."""
    parts = [int(part) for part in re.findall(r"\d+", date)]
    if "day" in date and len(parts) == 1:  # A duration, as Python prints it.
        return parts[0] + 1
    if len(parts) == 1:
        year, month, day = parts[0] // 10_000, parts[0] // 100 % 100, parts[0] % 100
    elif len(parts) == 2:
        name = re.findall("[a-z]+", date.lower())[-1][:3]
        (day, year), month = parts, _MONTHS.index(name) + 1 if name in _MONTHS else 0
    elif date[:4].isdigit():
        year, month, day = parts
    else:
        day, month, year = parts if day_first else (parts[1], parts[0], parts[2])
    try:
        return datetime.date(year + 2000 if year < 100 else year, month, day).toordinal()
    except ValueError:
        return 0
