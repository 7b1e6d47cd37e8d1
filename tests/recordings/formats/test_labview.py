import pickle

import numpy as np
import pytest

from rigkit import InputError, load
from tests.recordings.made import lvm, lvm_segment, tdms
from tests.recordings.planted import T, X, Y, assert_planted, codes, commas, rows

TIMED, UNTIMED = "{t:.6f}\t{x}\t{y}", "\t{x}\t{y}"
SPECIAL = "***Start_Special***\nPacket_Notes\n1\t2\n***End_Special***\n"
PAIRS = "X_Value\tTip\tX_Value\tBase\tComment\n"

LVM = {
    "one X column": lvm(lvm_segment(rows(TIMED))),
    "no X column": lvm(lvm_segment(rows(UNTIMED))),
    "an X column each": lvm(lvm_segment(rows("{t}\t{x}\t{t}\t{y}"), names=PAIRS)),
    "decimal commas": commas(lvm(lvm_segment(rows(UNTIMED)))),
    "commas between": lvm(lvm_segment(rows(TIMED))).replace("Tab", "Comma").replace("\t", ","),
    "comments": lvm(lvm_segment(rows(TIMED + "\tLOST LINK", 0, 9) + rows(TIMED + "\t7", 9))),
    "a special block": lvm(SPECIAL, lvm_segment(rows(TIMED))),
    "segments that count on": lvm(lvm_segment(rows(UNTIMED, 0, 100)), lvm_segment(rows(UNTIMED, 100), x0=1)),
    "segments that each start at zero": lvm(
        lvm_segment(rows(UNTIMED, 0, 100)), lvm_segment(rows(UNTIMED, 100), clock="14:05:08.004")
    ),
    "padded by a spreadsheet": lvm(lvm_segment(rows(TIMED))).replace("\n", "\t\t\n"),
}


@pytest.mark.parametrize("kind", LVM)
def test_an_lvm_file_gives_each_channel_with_its_unit(kind, opened):
    recording = opened(LVM[kind].replace("\n", "\r\n"))
    assert [channel.name for channel in recording.channels] == ["Tip", "Base"] and not recording.warnings
    assert_planted(recording["Tip"], "g")
    assert_planted(recording["Base"], "g", values=Y)


def test_a_pause_between_segments_is_a_gap(opened):
    recording = opened(lvm(lvm_segment(rows(UNTIMED)), lvm_segment(rows(UNTIMED), clock="14:05:17")))
    assert [(gap.start, gap.stop, gap.samples) for gap in recording.gaps] == [(1.99, 10, 800)]


def test_a_channel_with_fewer_samples_keeps_its_own_times(opened):
    body = "".join(
        f"{t}\t{x}\t{'' if k % 4 else y}\n" for k, (t, x, y) in enumerate(zip(T, X, Y, strict=True))
    )
    recording = opened(lvm(lvm_segment(body)))
    assert_planted(recording["Tip"])
    assert recording["Base"].rate == pytest.approx(25) and not recording.gaps


@pytest.mark.parametrize(
    ("step", "code"), [("1.000000", "default_interval"), ("0.000039", "rounded_interval")]
)
def test_a_doubtful_interval_gets_a_warning(step, code, opened):
    assert codes(opened(lvm(lvm_segment(rows(UNTIMED))).replace("0.010000", step))) == [code]


def test_a_saved_spectrum_is_not_taken_for_a_signal(opened):
    with pytest.raises(InputError, match="Frequency, not time"):
        opened(lvm(lvm_segment(rows(TIMED))).replace("X_Dimension\tTime", "X_Dimension\tFrequency"))


def test_a_pickle_beside_an_lvm_file_is_not_read(tmp_path):
    (tmp_path / "a.lvm").write_text(LVM["one X column"])
    (tmp_path / "a.lvm.pkl").write_bytes(pickle.dumps({"Segments": 0}))
    assert_planted(load(tmp_path / "a.lvm")["Tip"])


WAVEFORM = {"wf_increment": 0.01, "wf_start_offset": 0.0, "unit_string": "g"}


def test_tdms_segments_are_joined_and_groups_tell_namesakes_apart(opened):
    first = [("Run 1", "Tip", X[:120], WAVEFORM), ("Run 2", "Tip", Y, WAVEFORM)]
    recording = opened(tdms(first, [("Run 1", "Tip", X[120:], {})]))
    assert_planted(recording["Run 1/Tip"], "g")
    assert_planted(recording["Run 2/Tip"], values=Y)


@pytest.mark.parametrize("group", ["Run", "Clock"])
@pytest.mark.parametrize("properties", [{}, {"wf_increment": 1.0}])
@pytest.mark.parametrize("times", [T, np.datetime64("2024-03-05", "us") + (T * 1e6).round().astype("m8[us]")])
def test_a_tdms_time_channel_is_the_time_base(group, properties, times, opened):
    recording = opened(tdms([(group, "Time", times, {}), ("Run", "Tip", X, properties)]))
    assert_planted(recording["Tip"])
    assert not recording.warnings


def test_a_tdms_file_that_was_cut_short_gives_what_it_has(opened):
    recording = opened(tdms([("Run", "Tip", X, WAVEFORM)], [("Run", "Tip", X, {})])[:-400])
    assert not recording.complete and recording["Tip"].values[:200].tolist() == X.tolist()
