"""Printing. Text from files and boards goes out as text: never as markup or control codes."""

import json
import sys
from typing import TYPE_CHECKING, Any

from rigkit.results import Result
from rigkit.results.tables import LEGEND, NUMBER_HEADING, Table, causes, tables
from rigkit.text import printable

if TYPE_CHECKING:
    from rich.console import Console

_VERDICT_STYLES = {"agrees": "green", "differs": "bold red"}
# Output that goes to a file or a pipe is not folded to the width of some terminal.
_PIPE_WIDTH = 120


def console(*, stderr: bool = False) -> "Console":
    """Results go to standard output; prompts and progress to standard error."""
    from rich.console import Console

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def say(text: str, style: str | None = None, *, stderr: bool = False) -> None:
    console(stderr=stderr).print(printable(text), style=style, soft_wrap=True)


def print_json(item: Any) -> None:
    print(json.dumps(item, allow_nan=False), flush=True)


def print_error(error: Exception, *, as_json: bool = False) -> None:
    if as_json:
        print_json({"error": str(error)})
    print(f"rigkit: {printable(str(error))}", file=sys.stderr)


def print_table(table: Table) -> None:
    import rich.box
    import rich.table
    from rich.text import Text

    say(f"\n{table.title}", "bold")
    screen = console()
    for columns in _column_groups(table, screen.width):
        drawn = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
        for column in columns:
            drawn.add_column(Text(printable(table.headings[column])), overflow="fold")
        for row in table.rows:
            cells = (printable(row[column]) for column in columns)
            drawn.add_row(*(Text(cell, _VERDICT_STYLES.get(cell.partition(" ")[0], "")) for cell in cells))
        screen.print(drawn)


def _column_groups(table: Table, width: int) -> list[list[int]]:
    """A numbered table that is too wide, as several that fit, each led by the numbers."""
    if not table.headings or table.headings[0] != NUMBER_HEADING:
        return [list(range(len(table.headings)))]
    widths = [2 + max(map(len, column)) for column in zip(table.headings, *table.rows, strict=True)]
    groups = [[0]]
    for column in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[c] for c in [*groups[-1], column]) >= width:
            groups.append([0])
        groups[-1].append(column)
    return groups


def print_result(result: Result, *, as_json: bool = False) -> None:
    if as_json:
        print_json(result.to_dict())
        return
    say(f"\n{result.title}{' (simulated rig)' if result.simulated else ''}", "bold underline")
    for table in tables(result):
        print_table(table)
    say(f"\n{LEGEND}" if result.comparisons else "", "dim")
    for cause in causes(result):
        say(f"Why it may differ: {cause}")
    for line in result.assumed:
        say(f"Assumed: {line}", "dim")
    for caveat in result.warnings:
        say(f"Warning ({caveat.code}): {caveat.message}", "yellow")
    for line in result.advice:
        say(line, "bold")
