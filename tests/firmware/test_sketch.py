"""The sketch as the Arduino IDE sees it."""

import re
import subprocess

import pytest

from tests.firmware import toolchain
from tests.firmware.toolchain import FIRMWARE, ready_header

LONG = "n" * 40
CROWD = f"""RIG_ADXL345(AXIS) AXIS(X, "x{LONG}") AXIS(Y, "y{LONG}") AXIS(Z, "z{LONG}")
#define RIG_HX711(CELL) CELL(D4, D5, "a{LONG}", 1, 1) CELL(D6, D7, "b{LONG}", 1, 1)
#define RIG_TACHO"""
RIGS = ["vibration", "balancing", "dynamometer"]


@pytest.mark.parametrize("rig", RIGS)
def test_a_ready_header_builds_without_warnings_at_about_the_size_in_the_manual(image, rig, note):
    built = image(rig)
    note("flash and RAM", (built.flash, built.ram))
    manual = (FIRMWARE.parent / "docs/firmware.md").read_text(encoding="utf-8").replace(",", "")
    stated = re.search(rf"\| `{rig}.h` \| (\d+) \| (\d+) \|", manual).groups()
    assert built.warnings == []
    # Another version of the compiler may differ a little.
    assert (built.flash, built.ram) == pytest.approx(tuple(map(int, stated)), rel=0.1)


def test_the_fullest_rig_fits_a_nano_with_the_old_bootloader(image):
    built = image("everything", "nano:cpu=atmega328old")
    assert built.warnings == []
    assert built.flash < 30720
    assert built.ram < 2048 * 0.85


def test_the_sketch_comes_set_up_for_the_rig_with_no_motor():
    assert (FIRMWARE / "rigkit_board/rig.h").read_text(encoding="utf-8") == ready_header("vibration")


@pytest.mark.parametrize(
    ("rig", "old", "new", "complaint"),
    [
        ("balancing", "RATE 2000", "RATE 2500", "at most 4000"),
        ("balancing", "A1", "A0", "POSITION_OF_A0"),
        ("balancing", "A1", "A9", "INPUT_A9"),
        ("balancing", "bearing_a", "b" * 44, "too long"),
        ("balancing", "#define RIG_SPEED_LIMIT 2000", "", "Set RIG_SPEED_LIMIT"),
        ("balancing", "LIMIT 2000", "LIMIT 30", "from 600 to 30000"),
        ("balancing", "#define RIG_TACHO", "//", "needs RIG_TACHO"),
        ("balancing", "// The motor", "#define RIG_BAUD 115200 //", "do not fit on the line"),
        pytest.param("balancing", "RIG_TACHO", CROWD, "more memory", id="crowded"),
        ("dynamometer", "D4, D5", "D4, D4", "POSITION_OF_D4"),
        ("dynamometer", "RATE 10 ", "RATE 20 ", "10 or 80"),
        ("vibration", "RATE 400", "RATE 3200", "100, 200 or 400"),
        (
            "vibration",
            "// #define RIG_ANALOGUE(INPUT) INPUT(A0",
            "#define RIG_ANALOGUE(INPUT) INPUT(A4",
            "taken",
        ),
        ("vibration", "RIG_ADXL345(", "RIG_ADXL(", "no sensor"),
    ],
)
def test_a_header_that_could_not_work_does_not_compile(tmp_path, rig, old, new, complaint):
    toolchain.require("avr-gcc")
    sketch = toolchain.copy_sketch(tmp_path, ready_header(rig).replace(old, new))
    compiler = ["avr-gcc", "-mmcu=atmega328p", "-DF_CPU=16000000L", "-fsyntax-only"]
    done = subprocess.run([*compiler, sketch / "src/uno/board.c"], capture_output=True, text=True)
    assert complaint in next(line for line in done.stderr.splitlines() if "error" in line)


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip), ("true", pytest.fail)])
def test_a_missing_tool_is_a_skip_but_in_ci_a_failure(monkeypatch, ci, outcome):
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="no-such-compiler") as raised:
        toolchain.require("no-such-compiler")
    assert raised.type is outcome.Exception
