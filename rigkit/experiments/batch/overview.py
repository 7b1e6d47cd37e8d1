"""A class's results as a report: the spread of each quantity against theory, and who stands apart."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.arrays import Floats
from rigkit.experiments.batch.parallel import Outcome
from rigkit.experiments.batch.summary import choices_made, headline
from rigkit.figures import Plot, Series
from rigkit.results import Caveat, Result, Value
from rigkit.results.tables import label, show, unit_text
from rigkit.uncertainty import Measured

# Iglewicz and Hoaglin's limit on the modified z-score. Fewer files than this cannot show an outlier.
OUTLIER, MIN_FILES = 3.5, 5
MAD_TO_SIGMA = 1.4826
MAX_PLOTS, MAX_CHOICES = 8, 10
ALIKE = 0.98  # The correlation above which two plots look the same.


@dataclass(frozen=True)
class _Entry:
    number: int
    file: str
    measured: Measured
    theory: Measured | None = None
    agrees: bool | None = None


def class_overview(outcomes: Sequence[Outcome]) -> list[Result]:
    """A part for each kind of analysis among the files, then the list of all files."""
    groups: dict[str, list[tuple[int, str, Result]]] = defaultdict(list)
    for number, outcome in enumerate(outcomes, 1):
        if outcome.result:
            # A title goes on to name the rig or the channel, which may differ within a class.
            groups[re.split(":| of ", outcome.result.title)[0]].append(
                (number, str(outcome.file), outcome.result)
            )
    return [*(_group(title, members) for title, members in groups.items()), _files(outcomes)]


def _files(outcomes: Sequence[Outcome]) -> Result:
    rows: list[Value] = []
    for outcome in outcomes:
        row = {"file": str(outcome.file), "warnings": "no result"}
        if result := outcome.result:
            row["warnings"] = ", ".join(dict.fromkeys(caveat.code for caveat in result.warnings))
            if result.comparisons:
                differing = (c.label or label(c.name) for c in result.comparisons if c.agrees is False)
                row["differs_from_theory_in"] = ", ".join(differing)
        rows.append(row)
    failures = [Caveat("no_result", outcome.error) for outcome in outcomes if outcome.result is None]
    title = f"Files: {len(outcomes) - len(failures)} of {len(outcomes)} analysed"
    return Result(title, {"files": rows}, warnings=failures)


def _group(title: str, members: Sequence[tuple[int, str, Result]]) -> Result:
    quantities: dict[tuple[str, str], list[_Entry]] = defaultdict(list)
    for number, file, result in members:
        for c in result.comparisons:
            entry = _Entry(number, file, c.measured, c.theory, c.agrees)
            quantities[c.label or label(c.name), c.measured.unit].append(entry)
        compared = {comparison.name for comparison in result.comparisons}
        for name, value in headline(result):
            if isinstance(value, Measured) and name not in compared:
                quantities[label(name), value.unit].append(_Entry(number, file, value))
    spread, outliers, plots = [], [], []
    plotted: list[Floats] = []
    has_theory = any(result.comparisons for *_, result in members)
    for (name, unit), entries in quantities.items():
        values = _together([entry.measured.value for entry in entries], unit)
        odd = _outliers(entries, unit)
        spread.append(_spread_row(name, entries, values, unit))
        outliers += [
            {
                "file": e.file,
                "quantity": name,
                "value": show(e.measured),
                "class_median": spread[-1]["median"],
            }
            for e, is_odd in zip(entries, odd, strict=True)
            if is_odd
        ]
        if (entries[0].theory or not has_theory) and not any(_alike(values, other) for other in plotted):
            plots.append(_plot(name, unit, entries, values, odd))
            plotted.append(values)
    assumed = [
        f"The spread is {MAD_TO_SIGMA} times the median absolute deviation. An outlier lies further from "
        f"the median than {OUTLIER} times both that and its own uncertainty. Where there is a theory, it is "
        "the difference from theory that is judged."
    ]
    choices = Counter(line for *_, result in members for line in choices_made(result))
    assumed += [f"In {count} of the files: {line}" for line, count in choices.most_common(MAX_CHOICES)]
    results: dict[str, Value] = {"spread": spread, **({"outliers": outliers} if outliers else {})}
    verdict = "No file stands apart from the class." if len(members) >= MIN_FILES else ""
    return Result(
        f"{title}: {len(members)} file{'s' * (len(members) > 1)}",
        results,
        warnings=_twins(members),
        figures=plots[:MAX_PLOTS],
        assumed=assumed,
        advice=[] if outliers else [verdict or f"It takes {MIN_FILES} files to show an outlier."],
        simulated=any(result.simulated for *_, result in members),
    )


def _alike(values: Floats, other: Floats) -> bool:
    """Whether one quantity's plot would only repeat another's, as damping ratio does log decrement's."""
    if len(values) != len(other) or len(values) < MIN_FILES or not (np.ptp(values) and np.ptp(other)):
        return False
    return bool(np.corrcoef(values, other)[0, 1] > ALIKE)


def _twins(members: Sequence[tuple[int, str, Result]]) -> list[Caveat]:
    """Separate measurements never agree to the last digit."""
    files = defaultdict(list)
    for _, file, result in members:
        files[tuple(value.value for _, value in headline(result) if isinstance(value, Measured))].append(file)
    return [
        Caveat(
            "same_data", f"These give the very same numbers, so they hold the same data: {', '.join(same)}."
        )
        for values, same in files.items()
        if values and len(same) > 1
    ]


def _together(values: Sequence[float], unit: str) -> Floats:
    """Angles are moved by whole turns, so that 359° and 1° are neighbours."""
    if unit != "deg":
        return np.array(values)
    centre = math.degrees(np.angle(np.exp(1j * np.radians(values)).sum())) % 360
    return np.array([centre + math.remainder(value - centre, 360) for value in values])


def _sigma(values: Floats) -> float:
    return MAD_TO_SIGMA * float(np.median(np.abs(values - np.median(values))))


def _outliers(entries: Sequence[_Entry], unit: str) -> list[bool]:
    """Students' rigs may differ, so where all have a theory it is the difference from it that counts."""
    against_theory = all(entry.theory for entry in entries)
    values = _together(
        [e.measured.value - (e.theory.value if against_theory and e.theory else 0) for e in entries], unit
    )
    scale = np.maximum(_sigma(values), [entry.measured.u for entry in entries])
    far = np.abs(values - np.median(values)) > OUTLIER * scale
    return [bool(is_far) and len(entries) >= MIN_FILES for is_far in far]


def _spread_row(name: str, entries: Sequence[_Entry], values: Floats, unit: str) -> Mapping[str, Value]:
    def text(value: float, digits: int) -> str:
        return show(Measured(float(f"{value:.{digits}g}"), unit))

    row: dict[str, Value] = {
        "quantity": name,
        "files": len(entries),
        "median": text(float(np.median(values)), 4),
    }
    row["spread"] = text(_sigma(values), 2)
    if theories := [entry.theory.value for entry in entries if entry.theory]:
        row["theory"] = text(float(np.median(_together(theories, unit))), 4)
        row["agree"] = f"{sum(bool(entry.agrees) for entry in entries)} of {len(theories)}"
    return row


def _plot(name: str, unit: str, entries: Sequence[_Entry], values: Floats, odd: Sequence[bool]) -> Plot:
    numbers, u = np.array([[entry.number, entry.measured.u] for entry in entries]).T
    marked = np.array(odd)
    series = [Series("Measured (± 2u)", numbers[~marked], values[~marked], "points", 0, u[~marked])]
    if marked.any():
        series.append(Series("Outlier", numbers[marked], values[marked], "points", 1, u[marked]))
    if any(entry.theory for entry in entries):
        theory, band = np.array(
            [(e.theory.value, 2 * e.theory.u) if e.theory else (np.nan,) * 2 for e in entries]
        ).T
        theory += 360 * np.rint((values - theory) / 360) * (unit == "deg")
        series += [Series("Theory (± 2u)", numbers, theory, "line", 2)]
        series += [Series("", numbers, theory + side * band, "dashed", 2) for side in (1, -1)]
    notes = [(float(x), float(y), f"{x:.0f}") for x, y in zip(numbers[marked], values[marked], strict=True)]
    return Plot(
        name,
        "File number, as in the list of files",
        f"{name} ({unit_text(unit)})" if unit else name,
        series,
        notes=notes,
    )
