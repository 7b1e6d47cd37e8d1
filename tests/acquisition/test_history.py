import math

import numpy as np

from rigkit.acquisition.filters import low_pass
from rigkit.acquisition.history import History
from rigkit.protocol.board import Board, Input, Stream
from rigkit.protocol.events import Block

RATE = 1000.0
BOARD = Board("board", (Stream(RATE, "<f8", (Input("x"),)),))
VALUES = np.random.default_rng(1).normal(size=3000)
TIMES = np.arange(len(VALUES)) / RATE


def add(history, first, last, values=VALUES):
    history.add([Block(0, first / RATE, 1 / RATE, values[first:last, None])])


def test_samples_that_come_while_a_filter_catches_up_are_filtered_once_and_do_not_wait():
    history, chain = History(BOARD), low_pass(20, RATE)
    add(history, 0, 1000)

    def interrupted(times, values):
        if times[0] == 0:
            assert not history._lock.locked()
            add(history, 1000, 2000)
        return chain(times, values)

    history.set_filter("x", interrupted)
    add(history, 2000, 3000)
    assert np.allclose(
        history.window(-math.inf, filtered=True)["x"].values, low_pass(20, RATE)(TIMES, VALUES)[1]
    )


def test_one_nan_does_not_blank_a_filtered_channel_for_ever():
    history, values = History(BOARD), np.where(np.arange(3000) == 500, np.nan, VALUES)
    history.set_filter("x", low_pass(20, RATE))
    add(history, 0, 1000, values)
    add(history, 1000, 3000, values)
    assert np.flatnonzero(np.isnan(history.window(-math.inf, filtered=True)["x"].values)).tolist() == [500]
