"""What `load` refuses, and what a Recording offers."""

import pytest

import rigkit
from rigkit import InputError
from rigkit.recordings import limits, main_channel
from tests.recordings.made import CELLS, mat, mat73, npz, workbook, zipped
from tests.recordings.planted import T, X, rows

CSV = "t (s),x (mm)\n" + rows("{t},{x}")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("t (s),x (mm)\n", "no rows of numbers"),
        ("t (s)\n0\n1\n2\n", "apart from time"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not in a format"),
        (b"%PDF-1.7\n1 0 obj\n", "not in a format"),
        ('<?xml version="1.0"?>\n<a x="1">\n<b y="2"/>\n<b y="3"/>\n</a>', "not in a format"),
        (b"PK\3\4 and no more", "damaged"),
        ("1," * 4097 + "\n" + "1," * 4097 + "\n" + ("2," * 4097 + "\n") * 20, "limit is 4096"),
        ("1" * 1_000_001, "line is longer"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_cannot_be_read_gets_one_line_with_its_name(content, message, opened):
    with pytest.raises(InputError, match=rf"^\S*run\.dat: .*{message}.*$"):
        opened(content)


def test_a_folder_and_a_missing_file(tmp_path):
    for path, message in [(tmp_path, "is a folder"), (tmp_path / "none.csv", "cannot be read")]:
        with pytest.raises(InputError, match=message):
            rigkit.load(path)


@pytest.mark.parametrize(
    ("limit", "make"),
    [
        ("MAX_FILE_BYTES", lambda: CSV),
        ("MAX_UNPACKED_BYTES", lambda: zipped({"a.csv": CSV})),
        ("MAX_UNPACKED_BYTES", lambda: workbook(Data=CELLS)),
        ("MAX_UNPACKED_BYTES", lambda: mat({"x": X}, do_compression=True)),
        ("MAX_VALUES", lambda: CSV),
        ("MAX_VALUES", lambda: npz(t=T, x=X)),
        ("MAX_VALUES", lambda: mat73({"t": T, "x": X})),
    ],
)
def test_past_a_limit_a_file_is_refused(limit, make, opened, monkeypatch):
    monkeypatch.setattr(limits, limit, 300)
    with pytest.raises(InputError, match="the limit"):
        opened(make())


def test_a_channel_is_found_by_name_position_or_as_near_as_can_only_mean_it(opened):
    recording = opened("t (s),3,Force (N),a (g),a (V)\n" + rows("{t},{x},{y},{x},{y}"))
    assert [recording[key].column for key in ("3", 2, 4, "Force", "force(n)")] == [2, 2, 4, 3, 3]
    with pytest.raises(InputError, match="no channel 'a'"):
        recording["a"]


def test_the_signal_is_chosen_only_where_one_channel_could_be_it(opened):
    assert main_channel(opened("t (s),n,dead,x\n" + rows("{t},{k},5,{x}"))).name == "x"
    with pytest.raises(InputError, match=r"'x', 'y'.*--channel"):
        main_channel(opened("t (s),x,y\n" + rows("{t},{x},{y}")))


def test_a_notebook_shows_the_channels_and_what_was_assumed_as_text_and_can_plot(opened):
    recording = opened("<i>t,<b>x</b> (mm)\n" + rows("{t},{x}"))
    html = recording._repr_html_()
    assert "&lt;b&gt;x" in html and "is in seconds" in html and "<b>" not in html and "<i>" not in html
    assert recording.plot().axes[0].lines[0].get_ydata().tolist() == X.tolist()
