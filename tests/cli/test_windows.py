"""What differs on Windows and can be tried anywhere."""

import os
import re
import subprocess
import sys

import pytest

from rigkit.cli.spelling import spell_missing_symbols


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [("ascii", "zeta <= -0.5 +/- 0.1 m/s^2, Zoe ?"), ("cp1252", "zeta <= -0.5 ± 0.1 m/s², Zoë ?")],
)
def test_symbols_that_a_code_page_lacks_are_spelled_out(encoding, shown):
    spell_missing_symbols()
    assert "ζ ≤ −0.5 ± 0.1 m/s², Zoë 時".encode(encoding, "rigkit-spell").decode(encoding) == shown


def test_a_run_needs_no_utf8_locale_and_takes_awkward_names(tmp_path):
    """Python warns of each text file that is opened in the system's own encoding."""
    folder = tmp_path / "My Documents (lab #2) 100%"
    folder.mkdir()
    python = [
        sys.executable,
        "-X",
        "warn_default_encoding",
    ]
    arguments = ["run", "rope-brake", "--port", "sim://dynamometer", "--yes", "--out", folder / "run 1.rig"]
    environment = {**os.environ, "PYTHONIOENCODING": "cp437"}
    done = subprocess.run([*python, "-m", "rigkit", *arguments], env=environment, capture_output=True)
    assert done.returncode == 0 and not re.search(rb"rigkit\S*\.py:\d+: EncodingWarning", done.stderr)
    assert "En ≤ 1" in done.stdout.decode("cp437") and b"?" not in done.stdout
    assert sorted(path.name for path in folder.iterdir()) == ["run 1.html", "run 1.rig"]


def test_what_the_system_refuses_gets_one_line(cli):
    outcome = cli("record", "--port", "sim://vibration", "--out", "x" * 300 + ".rig")
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)
