import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigkit.acquisition.trigger import LevelTrigger


def first_firing(trigger, values, cuts=()):
    blocks = zip(
        np.split(np.arange(len(values), dtype=float), cuts),
        np.split(np.array(values, float), cuts),
        strict=True,
    )
    return next((fired for block in blocks if (fired := trigger.feed(*block)) is not None), None)


@given(st.lists(st.integers(-5, 5), max_size=40), st.lists(st.integers(0, 40), max_size=6).map(sorted))
def test_fault_19_the_trigger_sample_is_exact_however_the_blocks_fall(values, cuts):
    armed, expected = False, None
    for index, value in enumerate(values):
        if value >= 3 and armed and index >= 4:
            expected = index
            break
        armed = value < 2 or (armed and value < 3)
    assert first_firing(LevelTrigger(3, hysteresis=1, pre_trigger=4), values, cuts) == expected


@pytest.mark.parametrize(
    ("trigger", "values", "expected"),
    [
        (LevelTrigger(1), [5, 5, 5], None),
        (LevelTrigger(1), [5, 0, 5], 2),
        (LevelTrigger(1, pre_trigger=3), [0, 5, 0, 0, 5], 4),
        (LevelTrigger(1, "falling"), [0, 5, 0], 2),
        (LevelTrigger(2, "either", centre=10), [10, 11, 7], 2),
    ],
)
def test_fault_19_only_a_real_crossing_with_real_samples_before_it_fires(trigger, values, expected):
    assert first_firing(trigger, values) == expected
