"""What was released keeps working, and what was stored keeps opening. Never regenerate these files."""

import shutil
from pathlib import Path

import pytest

import rigkit
from rigkit.experiments.catalogue import read_setup
from tests.compatibility.surface import surface

HERE = Path(__file__).parent


def test_every_released_command_flag_function_and_argument_is_still_there():
    now = surface()
    for line in (HERE / "surface.txt").read_text(encoding="utf-8").splitlines():
        name, _, words = line.partition(" |")
        assert set(words.split()) <= set(now[name]), name


@pytest.mark.parametrize("path", sorted(HERE.glob("rig-files-1/*.toml")), ids=lambda path: path.stem)
def test_a_released_rig_file_can_still_be_run(path):
    setup = read_setup(path)
    assert setup.name == path.stem and setup.experiment.steps(setup.rig)


def test_a_run_of_format_1_opens_whole(tmp_path):
    run = rigkit.load(shutil.copy(HERE / "run-format-1.rig", tmp_path))
    assert {c.name: (c.unit, len(c.values), round(c.values.sum())) for c in run.channels} == {
        "spring_balance": ("N", 1151, 2578),
        "torque_arm": ("N", 1176, 8070),
        "voltage": ("V", 2921, 77461),
        "current": ("A", 2921, 14915),
        "vibration": ("m/s^2", 29121, 7886),
    }
    assert (len(run.edges["tacho"]), [gap.samples for gap in run.gaps]) == (119, [8, 80])
    assert [capture.name for capture in run.captures] == ["tare", "load 1"]
    assert [(note.time, note.text) for note in run.notes] == [(1.5, "rope oiled, 20 °C")]
    assert (run.experiment, list(run.certificates), run.complete) == ("rope-brake", ["arm.toml"], True)
    (point,) = rigkit.analyse(run)["points"]
    assert point["power"].value == pytest.approx(237.05, rel=0.002)


def test_a_printing_boards_run_of_format_1_opens_whole(tmp_path):
    run = rigkit.load(shutil.copy(HERE / "printed-run-format-1.rig", tmp_path))
    assert (run[2].name, len(run[2].values), round(run[2].values.sum())) == ("acceleration (m/s^2)", 301, 48)
    assert run[2].rate == pytest.approx(100, rel=0.01)
