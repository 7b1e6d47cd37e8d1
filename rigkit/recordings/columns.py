"""What every reader gives: columns of numbers, before any of them is taken as time."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rigkit.arrays import Floats
from rigkit.errors import InputError, suggest
from rigkit.headings import plain, split_heading
from rigkit.results import Caveat


@dataclass(eq=False)
class Column:
    """One column of a table.

    Attributes
    ----------
    heading
        As it stands in the file, or "column 3" where the file gives none (`named` is then False).
    unit
        From the heading, a row of units or the cells; empty if there is none.
    values
        A number for each row; NaN where the cell is empty or holds none.
    position
        From 1.
    cells
        The text of each row, from `read_table` only.
    clock
        Whether the cells are clock times or dates, which `values` holds as seconds.
    """

    heading: str
    unit: str
    values: Floats = field(repr=False)
    position: int | None = None
    cells: Sequence[str] = field(default=(), repr=False)
    named: bool = True
    clock: bool = False
    limits: tuple[float, float] | None = None

    @property
    def name(self) -> str:
        """The heading without its unit."""
        return split_heading(self.heading)[0]


@dataclass(eq=False)
class DataTable:
    """Columns of equal length.

    Attributes
    ----------
    title
        The sheet, archive member or group that it came from, where a file can hold several tables.
    preamble
        The rows above the headings.
    time
        The column that the format itself declares to be time.
    step, start
        The sample interval and first time in seconds, where the format states them.
    step_source
        The words or variable that the interval was taken from, where that took some judgement.
    """

    columns: list[Column]
    title: str = ""
    preamble: Sequence[Sequence[str]] = field(default=(), repr=False)
    time: Column | None = None
    step: float | None = None
    start: float = 0.0
    step_source: str = ""
    complete: bool = True
    assumed: list[str] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def find(self, key: str | int) -> Column | None:
        """The column with this heading, or else this position from 1, or else this name in any case."""
        wanted = str(key)
        matches = (
            [column for column in self.columns if column.heading == wanted]
            or [column for column in self.columns if str(column.position) == wanted]
            or [
                column
                for column in self.columns
                if plain(wanted) in map(plain, (column.name, column.heading))
            ]
        )
        return matches[0] if matches else None

    def column(self, key: str | int) -> Column:
        """As `find`, but a missing column is an error that lists the choices."""
        if (column := self.find(key)) is None:
            headings = [column.heading for column in self.columns]
            raise InputError(f"there is no column {str(key)!r}. {suggest(str(key), headings)}")
        return column


def step_doubts(step: float) -> list[Caveat]:
    """What is suspect about a sample interval that LabVIEW wrote."""
    if step == 1:
        message = (
            "The sample interval is 1 s, which LabVIEW also writes when it knows none. If so, give --rate."
        )
        return [Caveat("default_interval", message)]
    millionths = round(step * 1e6, 6) if 0 < step < 1 else 0
    if millionths % 1 == 0 and 0 < millionths < 2000 and millionths % 10 and 1e6 % millionths:
        message = (
            f"The sample interval is given to six decimals, {step:.6f} s, so the rate may be off by up to "
            f"{50 / millionths:.2g} %. If you know the rate, give --rate."
        )
        return [Caveat("rounded_interval", message)]
    return []
