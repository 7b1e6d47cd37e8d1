"""Builds the sketch as the Arduino IDE does, and the C programs that test it."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

HERE = Path(__file__).parent
FIRMWARE = HERE.parents[1] / "firmware_protocol"
LIBRARY = FIRMWARE / "rigkit_board/src/protocol"
HARDWARE = Path("/usr/share/arduino/hardware")
STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


def require(*needs):
    """Skip the test unless these programs and files are here. In CI, fail it."""
    missing = [str(need) for need in needs if not (Path(need).is_absolute() and Path(need).exists())]
    missing = [need for need in missing if not shutil.which(need)]
    if missing:
        reason = f"the firmware tests need {', '.join(missing)}: install the packages in .ci/debian-packages"
        if os.environ.get("CI", "").lower() in ("true", "1"):
            pytest.fail(reason, pytrace=False)
        pytest.skip(reason)


def call(*words):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def ready_header(rig, *, options=False):
    """One of the ready headers, with its commented-out settings taken in if `options`."""
    text = (FIRMWARE / "rigs" / f"{rig}.h").read_text(encoding="utf-8")
    return text.replace("// #define", "#define") if options else text


def copy_sketch(folder, header):
    sketch = shutil.copytree(FIRMWARE / "rigkit_board", folder / "rigkit_board")
    (sketch / "rig.h").write_text(header, encoding="utf-8")
    return sketch


@dataclass
class Image:
    path: Path
    flash: int
    ram: int
    warnings: list


def build_sketch(folder, header, cache, board="uno"):
    """Build with the IDE's own builder, which is given no library folder."""
    require("arduino-builder", "avr-gcc", HARDWARE / "arduino/avr/platform.txt")
    sketch, build = copy_sketch(folder, header), folder / "build"
    build.mkdir()
    log = call(
        *("arduino-builder", "-compile", "-warnings", "all", "-fqbn", f"arduino:avr:{board}"),
        *("-hardware", HARDWARE, "-hardware", "/usr/share/arduino-builder", "-tools", "/usr/bin"),
        # Debian's copy of the Arduino core does not compile with Debian's avr-gcc without this.
        "-prefs=compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__",
        *("-build-path", build, "-build-cache", cache, sketch / "rigkit_board.ino"),
    )
    flash, ram = (
        int(re.search(rf"{words} (\d+) bytes", log)[1]) for words in ("Sketch uses", "variables use")
    )
    ours = [line for line in log.splitlines() if "warning" in line and "/cores/" not in line]
    return Image(build / "rigkit_board.ino.elf", flash, ram, ours)


def build_bench(folder):
    require("gcc", "/usr/include/simavr/sim_avr.h")
    sources = sorted((HERE / "bench").glob("*.c"))
    call("gcc", "-O2", "-Wall", "-Werror", *sources, "-o", folder / "bench", "-lsimavr", "-lm")
    return folder / "bench"


def build_probe(folder):
    require("gcc", "/usr/include/stdio.h")
    sources = [HERE / "probe.c", *sorted(LIBRARY.glob("*.c"))]
    call("gcc", "-g", *STRICT, *SANITIZERS, f"-I{LIBRARY}", *sources, "-o", folder / "probe")
    return folder / "probe"
