"""`rigkit live` itself."""

import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from rigkit.live.display import explain
from rigkit.live.window import SIZE
from rigkit.recordings.runfile import summarise_run


def without_display(folder, *arguments):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "rigkit", "live", *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_says_what_to_do_and_a_screenshot_still_works(tmp_path):
    refused = without_display(tmp_path)
    assert refused.returncode == 1 and "xvfb" in refused.stderr and "Traceback" not in refused.stderr

    options = ["--port", "sim://vibration", "--duration", "0.5", "--screenshot", "a.png", "--out", "a.rig"]
    drawn = without_display(tmp_path, *options)
    assert (drawn.returncode, drawn.stderr) == (0, "") and "a.png" in drawn.stdout
    assert QImage(tmp_path / "a.png").size().toTuple() == SIZE and summarise_run(tmp_path / "a.rig").complete


@pytest.mark.parametrize(
    ("complaint", "remedy"),
    [
        ("ModuleNotFoundError: No module named 'PySide6'", "pip install PySide6"),
        ("ImportError: libEGL.so.1: cannot open shared object file", "libEGL.so.1. On Debian"),
        ("ImportError: DLL load failed while importing QtCore", "Visual C++"),
        ("qt.qpa.xcb: could not connect to display :9", "no display"),
        ('Could not find the Qt platform plugin "nonsense" in ""', "Unset QT_QPA_PLATFORM"),
    ],
)
def test_each_way_that_qt_fails_has_its_remedy(complaint, remedy):
    assert remedy in explain(complaint)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rope-break"], "Did you mean 'rope-brake'?"),
        (["--theme", "drak"], "Did you mean 'dark'?"),
        (["--duration", "0"], "positive"),
        (["--screenshot", "a.jpg"], "PNG"),
        (["--screenshot", "taken.png"], "never overwrites"),
        (["taken.png", "--out", "b.rig"], "Leave out"),
        (["--port", "sim://vibration?port=busy", "--duration", "60"], "another program"),
        (["taken.png", "--duration", "60"], "taken.png"),
    ],
)
def test_bad_input_gets_one_line(qapp, cli, tmp_path, arguments, message):
    (tmp_path / "taken.png").write_bytes(b"\x89PNG\0\0")
    outcome = cli("live", *arguments)
    assert outcome.status == 1 and message in " ".join(outcome.err.split())
    assert (tmp_path / "taken.png").read_bytes() == b"\x89PNG\0\0"


def test_a_fault_of_our_own_stops_the_rig_and_is_shown(qapp, cli, mocker):
    seen = []

    def broken(instrument):
        window = instrument.window()
        if "fault of its own" not in window.banner.text:
            raise ZeroDivisionError("planted")
        seen.append(window.page.acquisition.halted)
        window.close()

    mocker.patch("sys.excepthook")
    mocker.patch("rigkit.live.scope.instrument.Instrument.refresh", broken)
    assert cli("live", "--port", "sim://vibration?pace=fast").status == 0 and seen == [True]
