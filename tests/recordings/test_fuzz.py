"""Any input gives a result or a clear error. For a longer search, set RIGKIT_FUZZ_CASES."""

import os
import random

import pytest

from benchmarks._hostile import PATTERNS, hostile
from tests.recordings.fuzzing import check, damaged, samples

CASES = int(os.environ.get("RIGKIT_FUZZ_CASES", "300")) // 6


@pytest.fixture(scope="module")
def originals():
    return samples()


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_file_gives_a_sound_recording_or_one_line(seed, originals, tmp_path):
    chance = random.Random(seed)
    outcomes = {check(damaged(originals, chance), tmp_path / "run.dat", chance) for _ in range(CASES)}
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("name", PATTERNS)
def test_a_degenerate_file_gives_a_sound_recording_or_one_line(name, tmp_path):
    assert check(hostile(name, 3000), tmp_path / "run.dat", random.Random(0)) in ("read", "refused")
