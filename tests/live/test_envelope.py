import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks._live_board import SineBoard
from rigkit.acquisition.reader import Acquisition
from rigkit.live.drawing.envelope import COLUMNS, Scroller, reduced


@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=300), st.floats(0.5, 100))
def test_reducing_keeps_the_order_and_the_extremes_of_every_column(values, width):
    times, values = np.arange(len(values)) + 0.25, np.array(values)
    x, y = reduced(times, values, width)
    assert np.all(np.diff(x) >= 0) and len(x) <= 3 * (len(values) / width + 2)
    column_of = lambda t: np.searchsorted(width * np.arange(1000), t, "right")  # noqa: E731
    for column in set(column_of(times)):
        drawn, real = y[column_of(x) == column], values[column_of(times) == column]
        assert (drawn.min(), drawn.max()) == (real.min(), real.max())


@settings(max_examples=15)
@given(st.lists(st.floats(0.0002, 0.4), min_size=1, max_size=20))
def test_scrolling_draws_the_same_envelope_however_the_samples_come(steps):
    board = SineBoard(1, 5000)
    acquisition = Acquisition(board)
    scroller = Scroller(acquisition, 1.0, lambda recording: recording.channels)
    for board.step in steps:
        acquisition.wait()
        x, y = scroller.advance(acquisition.now)["a0"]
    real = acquisition.recent(1.0)["a0"]
    assert np.all(np.diff(x) >= 0) and len(x) <= 6.3 * COLUMNS and x[-1] == real.time[-1]
    for start in np.arange(real.time[0] + 0.002, real.time[-1] - 0.02, 0.05):
        near = y[(x >= start - 0.002) & (x <= start + 0.022)]
        part = real.between(start, start + 0.02).values
        assert near.min() <= part.min() and near.max() >= part.max()
