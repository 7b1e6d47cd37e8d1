import csv
import json
import os
import tomllib
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import rigkit
from rigkit import Measured, Result, analyse_many
from rigkit.experiments.batch.overview import class_overview
from rigkit.experiments.batch.parallel import Outcome


def write_decay(path, decrement, seed=0):
    time = np.arange(800) / 200
    values = np.exp(-decrement * 5 * time) * np.cos(2 * np.pi * 5 * time)
    values += np.random.default_rng(seed).normal(0, 0.005, len(time))
    path.parent.mkdir(exist_ok=True, parents=True)
    np.savetxt(path, np.column_stack([time, values]), delimiter=",", header="time (s),x (mm)", comments="")
    return path


@pytest.fixture
def hand_ins(tmp_path):
    for seed, decrement in enumerate([0.1, 0.101, 0.099, 0.102, 0.098, 0.2]):
        write_decay(tmp_path / "class" / f"student {seed}" / "=run.csv", decrement, seed)
    (tmp_path / "class" / "broken.csv").write_bytes(b"\0\1\2" * 50)
    (tmp_path / "class" / "photo.png").write_bytes(b"not data")
    return tmp_path / "class"


def test_a_folder_gives_a_summary_and_a_report_and_lists_the_bad_file(cli, hand_ins, tmp_path):
    outcome = cli("analyse", "class", "--as", "decay")
    assert outcome.status == 1 and "broken.csv" in outcome.err and "6 of 7 files" in outcome.out
    with (tmp_path / "rigkit-summary.csv").open(encoding="utf-8-sig") as file:
        broken, *rows = csv.DictReader(file)
    assert broken["error"] and not broken["log_decrement"]
    assert [float(row["log_decrement"]) for row in rows] == pytest.approx(
        [0.1, 0.101, 0.099, 0.102, 0.098, 0.2], rel=0.01
    )
    outliers = (
        (tmp_path / "rigkit-summary.html")
        .read_text(encoding="utf-8")
        .split("Outliers")[1]
        .split("</table>")[0]
    )
    assert "student 5" in outliers and "student 0" not in outliers


def test_several_files_give_a_json_line_each_and_a_name_stays_text_in_a_sheet(cli, tmp_path):
    write_decay(tmp_path / "=1+1.csv", 0.1)
    outcome = cli("analyse", "=1+1.csv", "none.csv", "--as", "decay", "--json", "--summary", "s.xlsx")
    good, bad = map(json.loads, outcome.out.splitlines())
    assert (good["file"], bad["file"], "error" in bad) == ("=1+1.csv", "none.csv", True)
    cell = openpyxl.load_workbook(tmp_path / "s.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1.csv", "s")


def test_other_processes_give_the_same_results_in_the_same_order(hand_ins):
    alone, shared = (
        [
            (o.file, o.result and o.result.to_dict(), o.error)
            for o in analyse_many([hand_ins], "decay", workers=n)
        ]
        for n in (1, 2)
    )
    assert alone == shared


class Fatal:
    """An option whose unpickling ends the process that receives it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_process_that_dies_is_reported_for_its_file():
    outcomes = list(analyse_many(["a.csv"], "decay", workers=2, channel=Fatal()))
    assert [(o.file.name, "crashed" in o.error) for o in outcomes] == [("a.csv", True)]


def test_angles_either_side_of_zero_are_not_outliers():
    phases = [359.0, 1.0, 358.5, 0.5, 359.5, 1.5, 120.0]
    outcomes = [Outcome(Path(f"{p}"), Result("Rotor", {"phase": Measured.of(p, 0.5, "deg")})) for p in phases]
    assert [row["file"] for row in class_overview(outcomes)[0]["outliers"]] == ["120.0"]


def test_from_and_to_count_from_the_first_sample(cli, tmp_path):
    time = 100 + np.arange(2000) / 200
    values = np.exp(-0.6 * (time % 5)) * np.cos(2 * np.pi * np.where(time < 105, 5, 8) * (time % 5))
    np.savetxt(
        tmp_path / "two.csv", np.column_stack([time, values]), delimiter=",", header="t (s),x", comments=""
    )
    found = cli("analyse", "two.csv", "--as", "decay", "--from", "5", "--to", "9", "--json").json
    assert found["results"]["damped_frequency"]["value"] == pytest.approx(8, rel=1e-3)
    assert "leave nothing" in cli("analyse", "two.csv", "--as", "decay", "--from", "100").err


def test_a_foreign_file_with_no_kind_lists_the_choices(cli, tmp_path):
    write_decay(tmp_path / "a.csv", 0.1)
    assert "--as" in cli("analyse", "a.csv").err
    assert "--rig" in cli("analyse", "a.csv", "--as", "free-vibration").err


def test_the_real_decays_and_rotors_land_in_their_ranges_told_only_channels_and_time_base(
    cli, real_recordings
):
    manifest = tomllib.loads((real_recordings / "manifest.toml").read_text(encoding="utf-8"))["recording"]
    entries = [entry for entry in manifest if entry["kind"] in ("decay", "rotor")]
    assert len(entries) >= 10
    for entry in entries:
        flags = ["--as", entry["kind"], "--channel", entry["channel"], "--json"]
        flags += ["--time-unit", entry["time_unit"]] if "time_unit" in entry else []
        flags += (
            ["--rate", entry["sample_rate_hz"], "--tacho", entry["tacho_channel"]]
            if entry["kind"] == "rotor"
            else []
        )
        found = cli("analyse", real_recordings / entry["file"], *flags).json["results"]
        if entry["kind"] == "decay":
            ranges = {
                "log_decrement": entry["log_decrement"],
                "damped_frequency": entry["damped_frequency_hz"],
            }
        else:
            speed, phase = entry["speed_rpm"], entry["phase_lag_deg"]
            ranges = {
                "amplitude": entry["amplitude_1x_range"],
                "speed": [speed * 0.998, speed * 1.002],
                "phase": [phase - 10, phase + 10],
            }
        for name, (low, high) in ranges.items():
            assert low <= found[name]["value"] <= high, (entry["file"], name)


def test_a_class_is_listed_as_people_count_and_copied_data_are_pointed_out(cli, tmp_path):
    for name, seed in [("group 10", 1), ("group 2", 1), ("Group 3", 2)]:
        write_decay(tmp_path / "class" / f"{name}.csv", 0.1, seed)
    outcome = cli("analyse", "class", "--as", "decay")
    [twins] = [line for line in outcome.out.splitlines() if "same_data" in line]
    assert "group 2" in twins and "group 10" in twins and "Group 3" not in twins
    rows = (tmp_path / "rigkit-summary.csv").read_text("utf-8-sig").splitlines()[1:]
    assert [Path(row.split(",")[0]).stem for row in rows] == ["group 2", "Group 3", "group 10"]


def write_rotor(path, pulses=1):
    time = 50 + np.arange(4000) / 2000
    turns = 25 * (time - 50.00025)
    shake = 3 * np.cos(2 * np.pi * turns - 1) + np.random.default_rng(0).normal(0, 0.05, len(time))
    rows = np.column_stack([time, turns * pulses % 1 < 0.3, shake])
    np.savetxt(path, rows, "%.5f", ",", header="t (s),ir,a (m/s^2)", comments="")


def test_a_rotors_tacho_is_found_and_may_give_several_pulses(cli, tmp_path):
    write_rotor(tmp_path / "one.csv")
    found = cli("analyse", "one.csv", "--as", "rotor", "--json").json
    assert found["results"]["phase"]["value"] == pytest.approx(57.3, abs=1)
    assert any("The tacho is 'ir'" in line for line in found["assumed"])
    write_rotor(tmp_path / "four.csv", 4)
    found = cli("analyse", "four.csv", "--as", "rotor", "--pulses-per-turn", 4, "--json").json
    assert found["results"]["speed"]["value"] == pytest.approx(1500, rel=1e-3)


def test_a_spectrum_gives_the_sine_its_rms_velocity_and_the_doubt_in_the_sensors_gain(cli, tmp_path):
    write_rotor(tmp_path / "a.csv")
    found = cli("analyse", "a.csv", "--as", "spectrum", "--json").json["results"]
    assert found["peak_frequency"]["value"] == pytest.approx(25, rel=1e-4)
    assert found["rms_velocity"]["value"] == pytest.approx(3 / 2**0.5 / (2 * np.pi * 25), rel=0.005)
    assert found["peak_amplitude"]["u"] < 0.003
    (tmp_path / "rig.toml").write_text(
        'experiment = "free-vibration"\nmass = "1 kg"\nstiffness = "1 kN/m"\n'
        '[sensors.motion]\nchannel = "a"\ntolerance = "5 %"\n'
    )
    found = cli("analyse", "a.csv", "--as", "spectrum", "--rig", "rig.toml", "--json").json["results"]
    assert found["peak_amplitude"]["u"] == pytest.approx(0.15, rel=0.02)


def test_the_decay_in_a_run_is_that_of_the_boards_first_channel(cli):
    cli("record", "--port", "sim://vibration?pace=fast", "--duration", 7, "--out", "a.rig")
    found = cli("analyse", "a.rig", "--as", "decay", "--json").json
    assert found["results"]["damped_frequency"]["value"] == pytest.approx(8, rel=0.05)
    assert any("The signal is 'acceleration'" in line for line in found["assumed"])


def test_a_class_shared_between_this_process_and_another_comes_back_whole_and_in_order(tmp_path, mocker):
    mocker.patch("os.sched_getaffinity", return_value={0, 1}, create=True)
    for number in range(20):
        rows = (f"{n / 100},{(number + 1) * (-1) ** (n // 4)}" for n in range(256))
        (tmp_path / f"{number}.csv").write_text("\n".join(["time (s),x (mm)", *rows]))
    outcomes = list(rigkit.analyse_many([tmp_path], "spectrum"))
    assert [outcome.result["rms"].value for outcome in outcomes] == pytest.approx(range(1, 21), rel=0.01)
