"""Text copied from the Arduino serial monitor, or saved by a terminal program."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from rigkit.arrays import Floats
from rigkit.headings import names_time, split_heading
from rigkit.protocol.lines import LineParser, LineShape, Rows
from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.tabular.clocks import Clock
from rigkit.recordings.tabular.layout import NoNumbersError
from rigkit.recordings.timing.choice import advances
from rigkit.results import Caveat

_CLOCK = r"(?:\d{4}-\d\d-\d\d[ T])?\d\d?:\d\d:\d\d(?:[.,:]\d+)?"
# The Arduino IDE writes "->" after its time stamp, PlatformIO ">", and terminal programs use brackets.
# With neither, it is a stamp and not a table's first column if labels or other separators follow.
_PRINTED = r"[ \t]+(?:[A-Za-z>][^\n:=]{0,99}(?:=|(?<! \d\d):)|-?\d+(?:\.\d+, ?-?\d|,-?\d+[.,]|,[ -]-?\d))"
_STAMP = re.compile(
    rf"^(?:({_CLOCK}) -?>|\[(?:\w{{3}} \w{{3}} +\d+ )?({_CLOCK})(?: \d{{4}})?\]|({_CLOCK})(?={_PRINTED})|)",
    re.MULTILINE,
)
_LABELLED = re.compile(r"[A-Za-z][\w/ ()\[\]\"]{0,30}[:=]\s*[\[(]?\s*[-+.]?\d")
_PROSE = re.compile(r"([A-Za-z][A-Za-z ]*) [-+]?\d[^\t;]*")
# Wireless sensors put their address in every row of a table, where its colons would pass for labels.
_ADDRESS = re.compile(r"(?:[0-9A-Fa-f]{2}:){5}[0-9A-Fa-f]{2}")
_BATCH_CHARACTERS = 1_000_000
_FEW_OPENINGS = 12  # A sketch starts its lines in a few ways; a table's first column has many labels.


def is_log(lines: Sequence[str], *, prose: bool = True) -> bool:
    """Whether most lines are stamped or labelled, rather than the rows of a table."""
    rows = [line.strip()[:300] for line in lines if re.search(r"\d", line) and line.lstrip()[:1] not in "#%"]
    rows = [_ADDRESS.sub("", row) for row in rows[len(rows) // 3 :]]
    if (
        not rows
        or 2 * sum(bool(re.fullmatch(r"[-+.,;\d\seE\"]+", row)) for row in rows[-6:]) > 6 > len(rows) / 20
    ):
        return False  # A short table under a long list of settings.
    stamped = sum(bool((stamp := _STAMP.match(row)) and stamp[0]) for row in rows)
    labelled = sum(bool(_LABELLED.search(row)) and not re.search(r"\d:\d\d:\d\d", row) for row in rows)
    openings = Counter(
        match[1] for row in rows if prose and (match := _PROSE.fullmatch(row)) and row.count(",") < 1
    )
    repeated = openings.total() if len(openings) <= min(_FEW_OPENINGS, openings.total() / 3) else 0
    return 2 * max(stamped, labelled, repeated) > len(rows)


def read(text: str) -> list[DataTable]:
    parser, batches, clock = _parse(text)
    shapes = parser.usual_shapes()
    if not shapes:
        raise NoNumbersError
    rows = {shape: _joined(batches[shape]) for shape in shapes}
    # A sketch that prints one value a line gives its time on a line of its own.
    timers = (s for s in shapes if len(s.labels) == 1 and names_time(s.labels[0]) and not s.stamped)
    timer = next((s for s in timers if len(shapes) > 1 and advances(rows[s].values[:, 0])), None)
    tables = []
    for shape in sorted((shape for shape in shapes if shape != timer), key=lambda s: rows[s].lines[0]):
        found = rows[shape]
        columns = _columns(parser, found)
        if found.stamps is not None:
            columns.append(Column("time", "ms", found.stamps))
        elif timer and not any(names_time(column.heading) for column in columns):
            columns.append(Column(timer.labels[0], timer.units[0], _times_beside(found, rows[timer], rows)))
        if clock is not None:
            columns.append(Column("PC time", "", clock[found.lines], clock=True))
        tables.append(DataTable(columns))
    rare = sum(count for shape, count in parser.counts.items() if shape not in rows)
    if skipped := parser.unread + rare:
        tables[0].assumed.append(f"{skipped} of {parser.lines} lines are prompts or fragments, not readings.")
    last = text[text.rfind("\n") + 1 :]
    if _is_cut_off(text):
        tables[0].warnings.append(
            Caveat("cut_off", f"The last line, {last[:60]!r}, looks cut off and was left out.")
        )
    return tables


def _is_cut_off(text: str) -> bool:
    """Whether an unfinished last line stops short of the decimals that print() always gives."""
    *before, last = text[-4000:].split("\n")
    form = re.sub(r"-?\d+(?!\d)", "0", re.sub(r"(?<=\.)\d+", lambda digits: "#" * len(digits[0]), last))
    forms = {
        re.sub(r"-?\d+(?!\d)", "0", re.sub(r"(?<=\.)\d+", lambda d: "#" * len(d[0]), x.rstrip()))
        for x in before
    }
    return (
        bool(last.strip()) and form.rstrip() not in forms and any(other.startswith(form) for other in forms)
    )


def _parse(text: str) -> tuple[LineParser, dict[LineShape, list[Rows]], Floats | None]:
    """The rows of each shape, and each line's time stamp if there are any."""
    parser = LineParser()
    batches: dict[LineShape, list[Rows]] = defaultdict(list)
    clock, times = None, []
    start, stop = 0, text.rfind("\n") if _is_cut_off(text) else len(text) - text.endswith("\n")
    while start < stop:
        end = min(text.find("\n", start + _BATCH_CHARACTERS) % (len(text) + 1), stop)
        parts = _STAMP.split(text[start:end].replace("\r", ""))
        stamps = [a or b or c or "" for a, b, c in zip(parts[1::4], parts[2::4], parts[3::4], strict=True)]
        clock = clock or (Clock.of(stamps[:1000]) if any(stamps) else None)
        times.append(clock.column(stamps) if clock else np.full(len(stamps), np.nan))
        for rows in parser.feed("".join([*parts[::4], "\n"]).encode(errors="replace")):
            batches[rows.shape].append(rows)
        start = end + 1
    return parser, batches, np.concatenate(times) if clock else None


def _joined(batches: Sequence[Rows]) -> Rows:
    stamps = [rows.stamps for rows in batches if rows.stamps is not None]
    values, lines = np.concatenate([r.values for r in batches]), np.concatenate([r.lines for r in batches])
    return Rows(batches[0].shape, values, lines, np.concatenate(stamps) if stamps else None)


def _columns(parser: LineParser, rows: Rows) -> list[Column]:
    return [
        Column(name, unit or split_heading(name)[1], values.copy(), place, named=name != f"column {place}")
        for place, (name, unit, values) in enumerate(
            zip(parser.names(rows.shape), rows.shape.units, rows.values.T, strict=True), 1
        )
    ]


def _times_beside(found: Rows, timer: Rows, everything: dict[LineShape, Rows]) -> Floats:
    """For each row, the time printed in the same pass of the sketch's loop."""
    time_first = timer.lines[0] == min(rows.lines[0] for rows in everything.values())
    nearest = np.searchsorted(timer.lines, found.lines) - time_first
    times: Floats = np.append(timer.values[:, 0], np.nan)[nearest]
    return times
