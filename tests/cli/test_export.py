import numpy as np

import rigkit
from tests.recordings.planted import X, rows


def test_a_part_of_one_channel_with_decimal_commas(cli, tmp_path):
    (tmp_path / "a.txt").write_text("t (ms)\tx (mm)\ty\n" + rows("1{ms:04}\t{x}\t{y}"))
    cli("export", "a.txt", "b.csv", "--channel", "x", "--from", 0.5, "--to", 0.515, "--decimal-comma")
    expected = ["time (s);x (mm)", f"10.5;{X[50]}", f"10.51;{X[51]}"]
    assert (tmp_path / "b.csv").read_text().splitlines() == [line.replace(".", ",") for line in expected]


def test_a_run_exports_to_the_same_samples_and_times(cli, tmp_path):
    cli("record", "--port", "sim://vibration?pace=fast", "--duration", 1, "--out", "a.rig")
    assert cli("export", "a.rig", "a.npz").status == 0
    run, back = rigkit.load(tmp_path / "a.rig"), rigkit.load(tmp_path / "a.npz")
    assert len(run.channels[0].values) > 100
    for channel in run.channels:
        assert np.array_equal(back[channel.name].values, channel.values)
        assert np.array_equal(back[channel.name].time, channel.time)


def test_an_unknown_ending_is_refused_before_anything_is_read(cli):
    outcome = cli("export", "none.csv", "b.doc")
    assert outcome.status == 1 and ".xlsx" in outcome.err
