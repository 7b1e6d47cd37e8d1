"""Every case goes through `rigkit solve NAME --input FILE --json`."""

import json
import tomllib
from pathlib import Path

import pytest

from rigkit import theory
from rigkit.theory import signature
from rigkit.theory.catalogue import TOPICS, solvers
from tests.theory.textbook import CASES, FIRST, misses


@pytest.mark.parametrize("solver", [case["solver"] for case in FIRST])
def test_the_cases_agree_within_a_thousandth(cli, solver):
    cases = [case for case in CASES if case["solver"] == solver]
    Path("given.json").write_text(json.dumps([case["given"] for case in cases]))
    outcome = cli("solve", solver, "--input", "given.json", "--json")
    assert (outcome.status, outcome.err) == (0, "")
    for case, line in zip(cases, outcome.out.splitlines(), strict=True):
        assert list(misses(json.loads(line)["results"], case["expect"], case["id"])) == []


def test_there_are_294_cases_of_66_solvers():
    assert len(CASES) == 294
    assert {case["solver"] for case in CASES} == {name for topic in TOPICS for name in solvers(topic)}
    assert len(FIRST) == 66


def test_every_solver_is_a_public_function():
    for case in FIRST:
        name = case["solver"].replace("-", "_")
        assert name in theory.__all__ and getattr(theory, name).__name__ == name
    assert not hasattr(theory, "perpetual_motion")


def test_names_are_those_of_the_specifications(real_recordings):
    for topic in TOPICS:
        file = real_recordings.parent / "theory" / f"{topic}.toml"
        specified = tomllib.loads(file.read_text(encoding="utf-8"))["solver"]
        assert set(specified) == set(solvers(topic))
        for name, solver in solvers(topic).items():
            assert set(signature.inputs(solver).fields) - {"amplitude_unit"} == set(specified[name]["inputs"])
            assert set(signature.outputs(solver).fields) == set(specified[name]["outputs"])
