"""A class's results as one table, with a row a file."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from rigkit.experiments.batch.parallel import Outcome
from rigkit.recordings.table import write_table
from rigkit.results import Result, Value
from rigkit.uncertainty import Measured

# Of the lists in results, these are what an experiment is for. The others are its working.
_HEADLINE_LISTS = ("corrections", "points")


def headline(result: Result) -> Iterator[tuple[str, Value]]:
    """The single values of a result, and those in its main list, each with a name."""
    for name, value in result.results.items():
        if isinstance(value, Measured | str | bool | int):
            yield name, value
        elif name in _HEADLINE_LISTS and isinstance(value, Sequence):
            for number, row in enumerate(value, 1):
                items = row.items() if isinstance(row, Mapping) else ()
                yield from ((f"{name}_{number}_{key}", v) for key, v in items if isinstance(v, Measured))


def choices_made(result: Result) -> list[str]:
    """Those of a result's assumptions that an option can change."""
    return [line for line in result.assumed if " --" in line]


def write_summary(outcomes: Sequence[Outcome], path: Path | str) -> None:
    """Write a new .csv or .xlsx file. Each value is followed by its standard uncertainty."""
    rows = [dict(_cells(outcome)) for outcome in outcomes]
    last = ("warnings", "assumed", "error")
    headings = [*dict.fromkeys(heading for row in rows for heading in row if heading not in last), *last]
    write_table(path, headings, [[row.get(heading) for heading in headings] for row in rows])


def _cells(outcome: Outcome) -> Iterator[tuple[str, str | float | None]]:
    yield "file", str(outcome.file)
    if (result := outcome.result) is None:
        yield "error", outcome.error
        return
    yield "analysis", result.title + (" (simulated)" if result.simulated else "")
    for name, value in headline(result):
        if isinstance(value, Measured):
            yield from _measured(name, value)
        else:
            yield name, str(value)
    for comparison in result.comparisons:
        yield from _measured(f"{comparison.name} theory", comparison.theory)
        yield f"{comparison.name} En", comparison.en
    if result.comparisons:
        yield "differs from theory in", ", ".join(c.name for c in result.comparisons if c.agrees is False)
    yield "warnings", ", ".join(dict.fromkeys(caveat.code for caveat in result.warnings))
    yield "assumed", " ".join(choices_made(result))


def _measured(name: str, value: Measured) -> Iterator[tuple[str, float]]:
    unit = f" ({value.unit})" if value.unit else ""
    yield f"{name}{unit}", value.value
    yield f"{name} u{unit}", value.u
