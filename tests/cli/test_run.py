import io

import pytest


def test_the_demo_runs_three_rigs_says_that_they_are_simulated_and_overwrites_nothing(cli, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "rope-brake.rig").write_text("precious")
    outcome = cli("demo", "--out", "out")
    assert outcome.status == 0
    assert outcome.out.count("(simulated rig)") == 3 and str(tmp_path / "out" / "report.html") in outcome.out
    assert len(list((tmp_path / "out").glob("*.rig"))) == 4
    assert (tmp_path / "out" / "rope-brake.rig").read_text() == "precious"


def test_json_is_alone_on_standard_output_and_analyse_repeats_it(cli, tmp_path):
    ran = cli("run", "rope-brake", "--port", "sim://dynamometer?seed=1", "--yes", "--json", "--out", "a.rig")
    assert "Step 6 of 6" in ran.err and (tmp_path / "a.html").exists()
    assert {key: ran.json["results"]["points"][0][key]["unit"] for key in ("speed", "torque", "power")} == {
        "speed": "rpm",
        "torque": "N*m",
        "power": "W",
    }
    assert cli("analyse", "a.rig", "--json").json == ran.json


def test_the_prompts_are_answered_from_the_keyboard_and_an_ended_run_resumes(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\nr\n\n\n"))
    first = cli("run", "free-vibration", "--port", "sim://vibration?pace=fast", "--out", "a.rig")
    assert (first.status, first.err.count("Step 1 of 3")) == (1, 2)
    assert "rigkit run --resume a.rig" in first.err and "--yes" in first.err
    second = cli("run", "--resume", "a.rig", "--yes")
    assert second.status == 0 and "Step 1 of 3" not in second.err and "Log decrement" in second.out


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["run"], "free-vibration"),
        (["run", "rope-break", "--port", "sim://dynamometer"], "Did you mean 'rope-brake'"),
        (["run", "rope-brake"], "sim://dynamometer"),
        (["run", "rope-brake", "--port", "sim://dynamometer", "--rig", "none.toml"], "none.toml"),
        (["run", "rope-brake", "--port", "sim://dynamometer", "--out", "no/where.rig"], "does not exist"),
        (["record", "--port", "sim://vibration", "--out", "a.rig", "--duration", "-1"], "positive"),
        (["record", "--port", "sim://vibration", "--out", "a.rig", "--set", "motor"], "motor=0.5"),
        (["record", "--port", "sim://vibration", "--out", "."], "is a folder"),
        (["analyse", "none.rig"], "none.rig"),
        (["sim", "rocket"], "vibration"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_file(cli, tmp_path, arguments, told):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert told in outcome.err
    assert not list(tmp_path.iterdir())


def test_record_info_and_export(cli, tmp_path):
    assert (
        cli("record", "--port", "sim://vibration?pace=fast", "--out", "a.rig", "--duration", "2").status == 0
    )
    info = cli("info", "a.rig", "--json").json
    channel = info["channels"][0]
    assert (channel["name"], channel["rate"], info["gaps"], info["complete"]) == (
        "acceleration",
        pytest.approx(2000),
        [],
        True,
    )
    assert "'acceleration'" in cli("analyse", "a.rig", "--as", "spectrum", "--json").json["assumed"][0]
    assert cli("export", "a.rig", "a.csv").status == 0
    assert len((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()) == channel["samples"] + 1
