from tests.recordings.planted import rows


def test_info_gives_channels_gaps_and_assumptions_but_not_the_time_column(cli, tmp_path):
    (tmp_path / "a.csv").write_text("time,x (mm)\n" + rows("{t},{x}", 0, 90) + rows("{t},{x}", 97))
    found = cli("info", "a.csv", "--json").json
    [channel] = found["channels"]
    assert (channel["name"], channel["unit"], channel["samples"]) == ("x (mm)", "mm", 193)
    assert round(channel["rate"], 9) == 100 and found["complete"] is True
    assert [gap["samples"] for gap in found["gaps"]] == [7] and "seconds" in found["assumed"][0]


def test_info_opens_a_file_with_no_time_base_and_names_the_flag(cli, tmp_path):
    (tmp_path / "a.csv").write_text("[bold]x,\x1b]0;y\n" + rows("{x},{y}"))
    outcome = cli("info", "a.csv")
    assert outcome.status == 0 and "--rate" in outcome.out and "[bold]x" in outcome.out
    assert "\x1b" not in outcome.out
    assert cli("info", "a.csv", "--rate", 50, "--json").json["duration"] == 3.98
