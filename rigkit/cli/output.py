"""Printing. Text from files and boards goes out as text: never as markup or control codes."""

import json
import sys
from typing import TYPE_CHECKING, Any

from rigkit.results import Result
from rigkit.results.tables import LEGEND, Table, causes, tables
from rigkit.text import printable

if TYPE_CHECKING:
    from rich.console import Console

_VERDICT_STYLES = {"agrees": "green", "differs": "bold red"}
# Output that goes to a file or a pipe is not folded to the width of some terminal.
_PIPE_WIDTH = 200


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

    drawn = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False)
    for heading in table.headings:
        drawn.add_column(Text(printable(heading)), overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(printable(c), _VERDICT_STYLES.get(c.partition(" ")[0], "")) for c in row))
    say(f"\n{table.title}", "bold")
    console().print(drawn)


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
