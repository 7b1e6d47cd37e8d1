"""Finding the handouts in `lab_sheets`."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass

from rigkit.errors import InputError, suggest
from rigkit.resources import data_folder

_PARTS = re.compile(r"(?:<!--(.*?)-->\s*)?# ([^\n]*)\n(.*)", re.DOTALL)


@dataclass(frozen=True)
class Variation:
    """A number of the example rig file that differs from student to student.

    It is the first that comes `after` these characters. If it is a property of the simulated rig,
    `setting` is its name in the URL, where it is `to_si` times as large.
    """

    after: str
    low: float
    high: float
    setting: str | None = None
    to_si: float = 1.0


@dataclass(frozen=True)
class Handout:
    """`body` is Markdown, without the title."""

    name: str
    title: str
    body: str
    variations: Sequence[Variation]


def sheet_names() -> list[str]:
    files = (file.name for file in data_folder("lab_sheets").iterdir())
    return sorted(name.removesuffix(".md") for name in files if name.endswith(".md") and name != "README.md")


def sheet_file(path: str) -> str:
    return data_folder("lab_sheets").joinpath(path).read_text(encoding="utf-8")


def find_handout(name: str) -> Handout:
    if name not in sheet_names():
        raise InputError(f"there is no lab sheet {name!r}. {suggest(name, sheet_names())}")
    if not (parts := _PARTS.fullmatch(sheet_file(f"{name}.md"))):
        raise InputError(f"the handout {name}.md must begin with its title, as in '# Gyroscope'.")
    variations = [Variation(**item) for item in tomllib.loads(parts[1] or "").get("vary", ())]
    return Handout(name, parts[2], parts[3], variations)
