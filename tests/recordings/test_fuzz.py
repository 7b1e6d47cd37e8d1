"""Any input gives a result or a clear error. benchmarks/file_fuzz.py does the same with many more files."""

import random

import pytest

from tests.recordings.fuzzing import check, damaged, samples

CASES = 25


@pytest.fixture(scope="module")
def originals():
    return samples()


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_file_gives_a_sound_recording_or_one_line(seed, originals, tmp_path):
    chance = random.Random(seed)
    outcomes = {check(damaged(originals, chance), tmp_path / "run.dat", chance) for _ in range(CASES)}
    assert outcomes == {"read", "refused"}
