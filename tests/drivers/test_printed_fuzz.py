"""Whatever a sketch prints, the driver gives sound events or a message."""

import contextlib
import random

import numpy as np
import pytest

from benchmarks._printed import mutated
from rigkit.errors import LinkError
from tests.drivers.printer import hear, printed

LINES = [
    "{us},{x}\n",
    "{x}\n",
    "t:{ms},x:{x}\n",
    ">x:{ms}:{x}\n>y:{ms}:1\n",
    "Time: {s:.2f} s\nLoad: {x} g\n",
]


def check(seed):
    chance = random.Random(seed)
    line, share, rate = chance.choice(LINES), chance.choice([0.01, 0.1, 0.6]), chance.choice([3, 30, 150])

    def text(n, t):
        data = line.format(us=round(1e6 * t), ms=round(1e3 * t), s=t, x=n % 17).encode()
        return mutated(chance, data) if chance.random() < share else data

    with contextlib.suppress(LinkError):
        found, notices, _ = hear(printed(text, rate, 5), chance.choice([0, 0.05]))
        for channel in found.channels:
            assert np.isfinite(channel.time).all() and (np.diff(channel.time) >= 0).all()
        assert all(gap.start <= gap.stop for gap in found.gaps)
        # No damaged number has thrown the clock far out unnoticed.
        assert found.stop < 60 or "unsteady_rate" in notices
        return True
    return False


@pytest.mark.filterwarnings("error")
def test_damaged_lines_give_rising_times_or_a_link_error():
    assert sum(map(check, range(25))) > 15
