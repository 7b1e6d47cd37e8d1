"""`rigkit sheet`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def sheet(
    name: Annotated[str | None, Argument(help="Leave it out to list the sheets.")] = None,
    student: Annotated[str | None, Option(metavar="ID", help="Give this student a rig of their own.")] = None,
    answers: Annotated[
        bool, Option("--answers", help="Add the lecturer's key, computed for that rig.")
    ] = False,
    out: Annotated[Path | None, Option(metavar="OUT.html", help="Write the sheet here.")] = None,
    json: options.Json = False,
) -> None:
    """Write a lab sheet to print."""
    from rigkit.cli.output import print_json, say
    from rigkit.errors import InputError
    from rigkit.sheets import write_sheet
    from rigkit.sheets.handouts import sheet_names

    if name is None:
        raise InputError(f"name a sheet: {', '.join(sheet_names())}.")
    page, *files = write_sheet(name, out, student=student, answers=answers)
    if json:
        print_json({"sheet": str(page), "files": [str(file) for file in files]})
        return
    say(f"Wrote {page}. Open it in a browser to print it.")
    if files:
        say(f"For practice, hand out with it: {', '.join(map(str, files))}")
