import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from rigkit.acquisition.ring import RingBuffer


@given(
    st.integers(1, 20), st.lists(st.integers(0, 50), max_size=8), st.integers(-5, 200), st.integers(-5, 200)
)
def test_it_holds_exactly_the_latest_rows(capacity, sizes, start, stop):
    ring, total = RingBuffer(capacity, 2), 0
    for size in sizes:
        times = np.arange(total, total := total + size, dtype=float)
        ring.extend(times, np.column_stack([times, -times]))
    expected = [t for t in range(total)[-capacity:] if start <= t <= stop]
    times, rows = ring.between(start, stop)
    assert (times.tolist(), rows.tolist()) == (expected, [[t, -t] for t in expected])
