"""The manual's commands and examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
OTHER_PAGES = [ROOT / folder / "README.md" for folder in ("calibration", "firmware_protocol", "lab_sheets")]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


def name(page):
    return page.relative_to(ROOT).as_posix()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in MANUAL if BLOCK.search(text(page))], ids=name)
def test_the_examples_of_a_page_run_in_order_in_an_empty_folder(page, cli):
    names = {"__name__": "example"}
    for language, block in BLOCK.findall(text(page)):
        if language == "python":
            exec(compile(block, name(page), "exec"), names)
            continue
        commands = re.findall(r"^\$ (.*)", block.replace("\\\n", " "), re.MULTILINE)
        assert commands
        for command in commands:
            program, *arguments = shlex.split(command, comments=True)
            outcome = cli(*arguments)
            assert (program, outcome.status) == ("rigkit", 0), f"{command}\n{outcome.err}"


@pytest.mark.parametrize("page", MANUAL + OTHER_PAGES, ids=name)
def test_a_page_has_text_and_no_broken_link(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text(page), flags=re.DOTALL)
    assert prose.strip()
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
