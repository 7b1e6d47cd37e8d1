import shlex
from pathlib import Path

import pytest

from rigkit.solving.pages import pages
from rigkit.solving.reference import command, reference
from rigkit.solving.solve import solve
from rigkit.solving.typed import assignments
from rigkit.theory.catalogue import TOPICS, solvers

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "theory"


def test_the_reference_pages_are_current():
    kept = {file.name: file.read_text(encoding="utf-8") for file in FOLDER.glob("*.md")}
    assert kept == pages(), "run `python -m rigkit.solving.pages docs/theory`"


@pytest.mark.parametrize("topic", TOPICS)
def test_each_example_works_as_it_is_printed(topic):
    for name, solver in solvers(topic).items():
        entry = reference(solver)
        assert any(block.startswith(" ") for block in entry.model)
        assert solve(name, assignments(shlex.split(command(entry.example)))).results
