import itertools

import pytest

from rigkit.experiments.catalogue import example_rig_text, find_experiment
from rigkit.experiments.session import run_experiment, unthrottled


@pytest.fixture
def edited_rig(tmp_path):
    """An experiment's example rig file with some text replaced, and some added at the end."""
    numbers = itertools.count()

    def write(experiment, changes=None, append=""):
        text = example_rig_text(experiment)
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / f"rig-{next(numbers)}.toml"
        path.write_text(text + append, encoding="utf-8")
        return path

    return write


@pytest.fixture
def run(tmp_path, edited_rig):
    """Run an experiment on its simulated rig, with URL settings and changes to the example rig file."""
    numbers = itertools.count()

    def start(experiment, settings="seed=1", changes=None, append="", operator=None):
        url = unthrottled(f"sim://{find_experiment(experiment).simulated_rig}?{settings}")
        rig, out = edited_rig(experiment, changes, append), tmp_path / f"run-{next(numbers)}.rig"
        return run_experiment(experiment, url, rig=rig, out=out, operator=operator)

    return start
