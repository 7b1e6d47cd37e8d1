"""The stretches of a log over which a shaft was held at one speed."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.tacho import Turns
from rigkit.arrays import Floats, Integers, Mask

# Speed is averaged over this long, since a sampled tacho times each turn only to the nearest sample.
AVERAGE = 1.0  # s
# A hold keeps within one of these shares of its speed: the first for a good drive, the last for a hand.
BANDS = (0.0015, 0.003, 0.006, 0.012)
# A wider band is taken only if its holds fill this many times more of the log.
CLEARLY_MORE = 1.5
MIN_SECONDS, MIN_TURNS = 2.0, 6
# A stretch that gains this share of the band's width from its first half to its second is a slow ramp.
RAMP = 0.35


@dataclass(frozen=True)
class Hold:
    start: float
    stop: float
    speed: float


def mean_speeds(turns: Turns) -> Floats:
    """The speed at each pulse, as the mean over about a second."""
    early, late = (np.clip(turns.times + side * AVERAGE / 2, *turns.times[[0, -1]]) for side in (-1, 1))
    return (turns.angle(late) - turns.angle(early)) / (late - early)


def find_holds(turns: Turns) -> list[Hold]:
    """Each hold, in order. Steps of speed down to a few tenths of a per cent are told apart."""
    speeds = mean_speeds(turns)
    best: list[Hold] = []
    for band in BANDS:
        holds = _within(turns, speeds, band)
        if _filled(holds) > CLEARLY_MORE * _filled(best):
            best = holds
    return best


def _filled(holds: list[Hold]) -> float:
    return sum(hold.stop - hold.start for hold in holds)


def _reaches(level: Floats, broken: Mask, width: float) -> Integers:
    """For each sample, how far back the levels keep within `width` of each other with no break."""
    values, found, first = level.tolist(), [], 0
    # The samples that may yet be the lowest, and the highest, of such a stretch.
    lows, highs = deque[int](), deque[int]()
    for last, value in enumerate(values):
        if broken[last]:
            first, lows, highs = last, deque(), deque()
        for queue, sign in ((lows, 1), (highs, -1)):
            while queue and sign * values[queue[-1]] >= sign * value:
                queue.pop()
            queue.append(last)
        while values[highs[0]] - values[lows[0]] > width:
            first = (lows if lows[0] < highs[0] else highs).popleft() + 1
        found.append(first)
    return np.array(found, dtype=np.int64)


def _within(turns: Turns, speeds: Floats, band: float) -> list[Hold]:
    """The longest stretch that keeps within ±`band`, then the longest of what is left, and so on."""
    times, level = turns.times, np.log(speeds)
    reach = _reaches(level, np.isin(times, [start for start, _ in turns.spans]), 2 * band)
    holds = []
    while (lengths := times - times[reach]).max() >= MIN_SECONDS:
        last = int(np.argmax(lengths))
        first = int(reach[last])
        reach[first : last + 1] = np.arange(first, last + 1)
        reach[last + 1 :] = np.maximum(reach[last + 1 :], last + 1)
        early, late = (float(np.median(half)) for half in np.array_split(level[first : last + 1], 2))
        speed = math.exp(late)
        # The average reaches into the next change of speed before it shows it.
        start, stop = float(times[first]), float(times[last]) - AVERAGE / 2
        if abs(late - early) < RAMP * 2 * band and (stop - start) * speed >= MIN_TURNS * math.tau:
            holds.append(Hold(start, stop, speed))
    return sorted(holds, key=lambda hold: hold.start)
