"""What must hold for each experiment in the catalogue, present or future."""

import importlib

import pytest

from benchmarks._planted import coverage
from rigkit.experiments.catalogue import experiment_names, find_experiment
from rigkit.experiments.operator import Operator
from rigkit.experiments.session import Session
from rigkit.recordings.runfile import summarise_run
from rigkit.results import tables


@pytest.mark.parametrize("name", experiment_names())
def test_a_run_finds_the_planted_truth_and_analysing_it_again_gives_the_same(name, cli, tmp_path):
    url = f"sim://{find_experiment(name).simulated_rig}?seed=3"
    glances = []

    class Watcher(Operator):
        calls = 0

        def progress(self, text, fraction):
            self.calls += 1
            if self.calls % 40 == 0:
                glances.append(session.glance())

    session = Session.begin(name, f"{url}&pace=fast", out=tmp_path / "run.rig")
    result = session.perform(Watcher())

    planted = importlib.import_module(f"benchmarks._planted.{name.replace('-', '_')}").pairs(result, url)
    assert {quantity: coverage(pairs, k=4) for quantity, pairs in planted.items()} == dict.fromkeys(
        planted, 1
    )
    assert result.simulated and result.comparisons and result.figures and result.working
    assert tables.tables(result) and tables.budget(result).rows
    assert summarise_run(tmp_path / "run.rig").complete
    assert cli("analyse", "run.rig", "--json").json == result.to_dict()
    assert any(glances) == (session.setup.experiment.glance is not None)
