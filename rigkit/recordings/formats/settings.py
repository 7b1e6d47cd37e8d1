"""What the lines above a table say about it: the sample rate, and the units in oscilloscopes' exports."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rigkit.headings import is_unit, names_index, names_time, seconds_in, time_unit_of
from rigkit.recordings.columns import DataTable
from rigkit.recordings.tabular.numbers import NUMBER, number
from rigkit.recordings.timing.choice import is_index

_RATE = r"sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|fs|odr|abtastrate|abtastfrequenz|data rate"
_STEP = r"sampl(?:e|ing)[ _]?(?:interval|period)|t_?inc|x_?inc|increment|dt|delta[ _]?t|time step"
_STEP += "|time interval"
_START = r"t0|xorg|start"
_HERTZ = {"": 1.0, "hz": 1.0, "sps": 1.0, "s/s": 1.0, "sa/s": 1.0, "samples/s": 1.0}
_PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}


def with_settings(table: DataTable) -> DataTable:
    """The table with its preamble applied."""
    rows = [row for row in table.preamble if any(row)]
    settings = {row[0].rstrip(": ").lower(): list(row[1:]) for row in rows}
    lines = [" ".join(row)[:500] for row in rows]
    for names, values in itertools.pairwise(rows):  # Rigol puts Start and Increment above their values.
        lines += [
            f"{a} {b}" for a, b in zip(names, values, strict=False) if a.lower() in ("start", "increment")
        ]
    _find_step(table, lines)
    if table.step:  # The sample numbers only stand in for time.
        first = table.columns[0]
        if (first.heading in ("X", "x") or names_index(first.heading)) and not names_time(first.heading):
            counts = first.values
            if is_index(counts) and (np.diff(counts) == 1).all():
                table.start += counts[0] * table.step * (first.heading in ("X", "x"))
                table.columns = table.columns[1:]
    if "time since seg 1" in settings and len(table.columns) == 2 * len(settings["time since seg 1"]) > 2:
        table = _one_after_another(table)
    _find_units(table, settings)
    return table


def _stated(lines: Sequence[str], names: str) -> Iterator[tuple[str, str, str]]:
    """Each (whole text, number, unit) stated under one of these names."""
    pattern = re.compile(
        rf"(?i)(?<![a-z])(?:{names}) ?(?:[(\[](\S+?)[)\]])?[\s:=,;]+"
        rf"(?:CH\d:)?({NUMBER.pattern})(?![:\d]) ?([^\s,;]*)"
    )
    for line in lines:
        if match := pattern.search(line):
            unit = (
                match[3] if is_unit(match[3]) or "/" in match[3] or match[3].lower().endswith("sps") else ""
            )
            yield match[0].removesuffix(match[3] * (not unit)).strip(), match[2], match[1] or unit


def _find_step(table: DataTable, lines: Sequence[str]) -> None:
    steps: list[tuple[str, float]] = []
    for text, value, unit in _stated(lines, _STEP):
        # With no unit, a whole number is as likely to be milliseconds.
        if size := seconds_in(unit) or float(not unit and number(value) < 1):
            steps.append((text, number(value) * size))
    for text, value, unit in _stated(lines, _RATE):
        size = _HERTZ.get(unit.lower()) or _PREFIXES.get(unit[0], 0) * _HERTZ.get(unit[1:].lower(), 0)
        if size and (rate := number(value, thousands=",")) > 0:
            steps.append((text, 1 / (rate * size)))
    if steps and steps[0][1] > 0:
        table.step_source, table.step = steps[0]
        if re.match("(?i)t_?inc|x_?inc|increment", table.step_source):
            table.start = next((number(value) for _, value, _ in _stated(lines, _START)), 0.0)


def _find_units(table: DataTable, settings: dict[str, list[str]]) -> None:
    """Units that the columns do not state. Some scopes' "Horizontal Units" are only the screen's."""
    across = next(iter(settings.get("horizontal units") or settings.get("xunits") or [""]))
    upright = settings.get("vertical units") or settings.get("yunits") or settings.get("units") or []
    units = [unit.rpartition(":")[2] for unit in upright]
    units = [unit for unit in units if is_unit(unit)]
    if settings.get("mode", [""])[:1] == ["Fast"] and "waveform data" in settings:
        table.assumed.append("The scope saved steps of its screen, not volts. Its Detail mode saves volts.")
        return
    lecroy = "segments" in settings and any(name.startswith("lecroy") for name in settings)
    signals = 0
    for place, column in enumerate(table.columns):
        timed = names_time(column.heading) or (not column.named and place == 0 and len(table.columns) > 1)
        if column.heading.startswith("Time Tags") or (lecroy and timed):
            column.unit = "s"
        elif timed:
            stated = time_unit_of(column.heading, column.unit)
            column.unit = column.unit or (across if is_unit(across) and not stated else "")
        elif units and column.named | bool(across):
            column.unit = column.unit or units[min(signals, len(units) - 1)]
            signals += 1
    for column in table.columns:
        if re.fullmatch(r"CH\d+[VAW]", column.heading):  # Rigol's DHO series
            column.unit = column.heading[-1]


def _one_after_another(table: DataTable) -> DataTable:
    """Infiniium's segmented memory has a pair of columns for each segment, all on one clock."""
    joined = [
        replace(first, values=np.concatenate([column.values for column in table.columns[place::2]]))
        for place, first in enumerate(table.columns[:2])
    ]
    return replace(table, columns=joined)
