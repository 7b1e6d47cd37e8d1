"""A result as tables of plain text, which the terminal, the report and the window all show alike."""

import cmath
import html
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from rigkit.results.model import Comparison, Result, Value
from rigkit.uncertainty import Measured

LEGEND = "± is one standard uncertainty. Measurement and theory agree when En ≤ 1."
NUMBER_HEADING = "No."
# Of a list with more rows than this, the budget shows the first, the middle and the last.
_FULL_BUDGET = 4
# Between two sizes, a unit is shown as a sibling: (unit, from, up to, factor, sibling).
_SIBLINGS = [
    ("kg", 0.0, 0.5, 1e3, "g"),
    ("kg*m", 0.0, 0.01, 1e6, "g*mm"),
    ("m", 0.0, 1e-4, 1e6, "µm"),
    ("m", 1e-4, 0.1, 1e3, "mm"),
    ("m/s", 0.0, 0.1, 1e3, "mm/s"),
    ("Pa", 1e4, 1e6, 1e-3, "kPa"),
    ("Pa", 1e6, 1e9, 1e-6, "MPa"),
    ("Pa", 1e9, 1e13, 1e-9, "GPa"),
]


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    def to_html(self) -> str:
        rows = [("th", self.headings), *(("td", row) for row in self.rows)]
        cells = ("".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) for tag, row in rows)
        body = "".join(f"<tr>{row}</tr>" for row in cells)
        return f"<table><caption>{html.escape(self.title)}</caption>{body}</table>"


def label(name: str) -> str:
    """A JSON key as people read it."""
    words = " ".join(word.upper() if len(word) == 1 else word for word in name.split("_"))
    return words[:1].upper() + words[1:]


def unit_text(unit: str) -> str:
    """A unit as people write it: `N*m` as N·m, `m/s^2` as m/s²."""
    return (
        "°"
        if unit == "deg"
        else unit.replace("*", "·").replace("^2", "²").replace("^3", "³").replace("^4", "⁴")
    )


def vector_text(vector: complex, unit: str = "") -> str:
    return f"{abs(vector):.4g}{unit} ∠ {math.degrees(cmath.phase(vector)) % 360:.1f}°"


def show(value: Value, like: Measured | None = None) -> str:
    """A value rounded to its uncertainty, in a unit that suits its size (or that of `like`)."""
    if isinstance(value, Measured):
        return str(_handy(value, like or value)).replace(" °", "°")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str | int):
        return str(value)
    if isinstance(value, Mapping):
        return ", ".join(f"{name.replace('_', ' ')} {show(item)}" for name, item in value.items())
    return "; ".join(show(item) for item in value)


def verdict(comparison: Comparison) -> str:
    """Agrees, or differs and by how much."""
    if comparison.agrees and not comparison.bound:
        return "agrees"
    difference, theory = comparison.difference, comparison.theory
    if theory.unit == "deg":
        amount = f"{difference:+.1f}°"
    elif abs(theory.value) > 2 * theory.u:
        amount = f"{100 * difference / abs(theory.value):+.2f} %"
    else:
        amount = f"{difference:+.3g} {unit_text(theory.unit)}".strip()
    if comparison.agrees:
        return f"agrees ({comparison.bound} bound, {amount})"
    return f"{amount}, no uncertainty known" if comparison.agrees is None else f"differs by {amount}"


def tables(result: Result) -> list[Table]:
    """The single values, then each list of rows, then the comparison with theory."""
    singles, found = [], []
    for name, value in result.results.items():
        if any(rows := _rows(value)):
            keys = list(dict.fromkeys(key for row in rows for key in row))
            headings, columns = zip(*(_column(key, rows) for key in keys), strict=True)
            cells = [[str(n), *row] for n, row in enumerate(zip(*columns, strict=True), 1)]
            found.append(Table(label(name), [NUMBER_HEADING, *headings], cells))
        else:
            singles.append([label(name), show(value)])
    if singles:
        found.insert(0, Table("Results", ["Quantity", "Value"], singles))
    if result.comparisons:
        headings = ("Quantity", "Measured", "Theory", "En", "Verdict")
        found.append(Table("Against theory", headings, [_compared(c) for c in result.comparisons]))
    return found


def causes(result: Result) -> list[str]:
    """The likely reasons for whatever differs from theory, each said once."""
    return list(dict.fromkeys(cause for c in result.comparisons if c.agrees is False for cause in c.causes))


def budget(result: Result) -> Table:
    """Where each value's uncertainty comes from, largest source first."""
    rows = []
    for name, value in _measured("", result.results):
        if value.u:
            shares = ((source, (u / value.u) ** 2) for source, u in value.budget.items())
            sources = ", ".join(f"{source} {100 * share:.0f} %" for source, share in shares if share >= 0.005)
            rows.append([label(name), show(value), sources])
    return Table("Uncertainty budget", ["Quantity", "Value", "Share of the variance"], rows)


def notebook_html(result: Result) -> str:
    notes = [*result.advice, *(f"Warning: {caveat.message}" for caveat in result.warnings), *causes(result)]
    notes += [f"Assumed: {line}" for line in result.assumed]
    title = html.escape(result.title) + (" (simulated)" if result.simulated else "")
    paragraphs = "".join(f"<p>{html.escape(note)}</p>" for note in notes)
    return f"<h4>{title}</h4>{''.join(table.to_html() for table in tables(result))}{paragraphs}"


def _handy(value: Measured, like: Measured) -> Measured:
    for unit, low, high, factor, sibling in _SIBLINGS:
        if value.unit == unit and low < abs(like.value) <= high:
            return value.times(factor, unit_text(sibling))
    return value.with_unit(unit_text(value.unit))


def _column(key: str, rows: Sequence[Mapping[str, Value]]) -> tuple[str, list[str]]:
    """A heading and its cells. A unit that all the cells share goes into the heading."""
    cells = [row.get(key, "") for row in rows]
    numbers = [cell for cell in cells if isinstance(cell, Measured)]
    if len({number.unit for number in numbers}) != 1 or not numbers[0].unit:
        return label(key), [show(cell) for cell in cells]
    largest = max(numbers, key=lambda number: abs(number.value))
    texts = [str(_handy(c, largest).with_unit("")) if isinstance(c, Measured) else show(c) for c in cells]
    return f"{label(key)} ({_handy(largest, largest).unit})", texts


def _compared(comparison: Comparison) -> list[str]:
    en = "" if comparison.en is None else f"{comparison.en:.2f}"
    values = [show(comparison.measured), show(comparison.theory, like=comparison.measured)]
    return [comparison.label or label(comparison.name), *values, en, verdict(comparison)]


def _rows(value: Value) -> list[Mapping[str, Value]]:
    return [row for row in value if isinstance(row, Mapping)] if isinstance(value, list | tuple) else []


def _measured(name: str, value: Value) -> Iterator[tuple[str, Measured]]:
    if isinstance(value, Measured):
        yield name, value
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from _measured(f"{name}, {key}" if name else key, item)
    elif isinstance(value, list | tuple):
        for number, item in enumerate(value, 1):
            if len(value) <= _FULL_BUDGET or number in (1, len(value) // 2, len(value)):
                yield from _measured(f"{name} {number}", item)
