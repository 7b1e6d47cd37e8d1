import functools
import os
import re
import struct
import subprocess

import pytest

from rigkit.commissioning.header import header_for
from rigkit.experiments.catalogue import example_setup, experiment_names
from tests.firmware import toolchain
from tests.firmware.emulator import Emulator

# The most that the board can be asked to do at once.
EVERYTHING = """
#define RIG_NAME "everything"
#define RIG_ANALOGUE_RATE 2000
#define RIG_ANALOGUE_AREF
#define RIG_ANALOGUE_REFERENCE 3.3
#define RIG_ANALOGUE(INPUT) INPUT(A7, "a", "V", 1, 0) INPUT(A2, "b", "V", 1, 0)
#define RIG_ADXL345(AXIS) AXIS(X, "x") AXIS(Z, "z") AXIS(Y, "y")
#define RIG_HX711_RATE 80
#define RIG_HX711(CELL) CELL(D4, D5, "first", 100, 2) CELL(D6, D7, "second", 1, 1)
#define RIG_TACHO "tacho"
#define RIG_MOTOR "motor"
#define RIG_SPEED_LIMIT 6000
"""
# The longest description, on the slowest line.
EIGHT_INPUTS = """
#define RIG_NAME "eight inputs"
#define RIG_BAUD 115200
#define RIG_ANALOGUE_RATE 330
#define RIG_ANALOGUE(INPUT) """ + " ".join(f'INPUT(A{n}, "{str(n) * 47}", "V", 1, 0)' for n in range(8))


def header(name):
    if own := {"everything": EVERYTHING, "eight inputs": EIGHT_INPUTS}.get(name):
        return own
    if name in experiment_names():
        return header_for(example_setup(name))
    rig, _, options = name.partition(" with ")
    text = toolchain.ready_header(rig, options=bool(options))
    return re.sub(r".*(RIG_ADXL345|AXIS\().*\n", "", text) if options else text


@pytest.fixture
def note(record_property):
    """Puts a measured figure in the JUnit report, as text so that it can leave a worker process."""
    return lambda name, value: record_property(name, str(value))


@pytest.fixture(scope="session")
def image(tmp_path_factory):
    """Builds a rig's image, once."""
    cache = tmp_path_factory.mktemp("core")
    return functools.cache(
        lambda rig, board="uno": toolchain.build_sketch(
            tmp_path_factory.mktemp("rig"), header(rig), cache, board
        )
    )


@pytest.fixture(scope="session")
def bench(tmp_path_factory):
    return toolchain.build_bench(tmp_path_factory.mktemp("bench"))


@pytest.fixture
def power_up(bench, image, monkeypatch):
    """Starts a rig's image. Whatever the test does, the firmware must keep to the data sheets throughout."""
    boards = []

    def start(rig):
        boards.append(Emulator(bench, image(rig)))
        monkeypatch.setattr("serial.serial_for_url", boards[-1].open)
        return boards[-1]

    yield start
    for board in boards:
        board.close()
    for board in boards:
        assert not board.violations
        assert board.spare_ram > 100


@pytest.fixture(scope="session")
def probe(tmp_path_factory):
    """Calls the C library, built with sanitizers, and returns the words of its answer."""
    program = toolchain.build_probe(tmp_path_factory.mktemp("probe"))
    # The library allocates nothing, and the leak checker does not run in every container.
    settings = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0"}

    def word(argument):
        if isinstance(argument, float):
            return struct.unpack("<I", struct.pack("<f", argument))[0]
        argument = argument.encode() if isinstance(argument, str) else argument
        return f"x{argument.hex()}" if isinstance(argument, bytes) else argument

    def call(name, *arguments):
        print(name, *map(word, arguments), file=process.stdin, flush=True)
        answer = process.stdout.readline()
        assert answer, "the C library crashed"
        return [bytes.fromhex(item[1:]) if item[0] == "x" else item for item in answer.split()]

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([program], **pipes, text=True, env=settings) as process:
        yield call
