"""Writing a sheet, and the files that its practice needs."""

from pathlib import Path

from rigkit.files import free_name, new_file, require_new
from rigkit.report.page import write_page
from rigkit.sheets.handouts import find_handout, sheet_file
from rigkit.sheets.practice import practice
from rigkit.sheets.typesetting import typeset


def write_sheet(
    name: str, out: Path | str | None = None, *, student: str | None = None, answers: bool = False
) -> list[Path]:
    """Write a lab sheet as HTML that prints on A4 and needs no network. Nothing is ever replaced.

    With `student`, the practice rig is that student's own. With `answers`, the page is the lecturer's
    key: the sheet, then model answers and the results of running that rig. The paths returned are the
    page's and then, for a sheet without answers, those of the practice files beside it.
    """
    handout = find_handout(name)
    rig = practice(handout, student)
    stem = (name if student is None else rig.stem) + ("-answers" if answers else "")
    page = Path(out) if out else free_name(Path(f"{stem}.html"))
    files = {} if answers else {page.parent / file: text.encode() for file, text in rig.files.items()}
    absent = {path: data for path, data in files.items() if not _holds(path, data)}
    for path in (page, *absent):
        require_new(path)
    key = (typeset(sheet_file(f"answers/{name}.md")), rig.result()) if answers else None
    listings = {file: _listing(text) if file.endswith(".toml") else text for file, text in rig.files.items()}
    parts = {"title": handout.title, "body": typeset(handout.body), "listings": listings}
    write_page("sheet.html", page, student=student, practice=rig, key=key, **parts)
    for path, data in absent.items():
        with new_file(path) as file:
            file.write(data)
    return [page, *files]


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False


def _listing(toml: str) -> str:
    """A rig file without its comments, which would cost a page."""
    return "\n".join(filter(None, (line.partition("#")[0].strip() for line in toml.splitlines())))
