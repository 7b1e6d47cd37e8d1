"""Rough measures of a swinging signal: how fast, how large, and which of several points move when."""

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import MeasurementError

# A signal whose steps are more than this share of its spread is noise, or has under eight samples a cycle.
ROUGH = 0.8
# If one cycle seems this many times as long as another, noise has made crossings of its own.
UNEVEN = 1.5
# Which points move is judged where the motion is this many times the noise, and this share of its greatest.
CLEAR, STRONG = 4.0, 0.05
# A spell is at least this many windows long.
MIN_WINDOWS = 2


def rough_frequency(time: Floats, values: Floats) -> float:
    """The frequency by counting rises through the mean. Refuses a signal that is not swinging."""
    if len(values) > 8 and np.diff(values).std() < ROUGH * values.std():
        # Only what is well clear of the mean counts, so that noise makes no crossing of its own.
        clear = np.flatnonzero(np.abs(values - values.mean()) > values.std() / 3)
        steps = np.flatnonzero(np.diff(np.sign(values[clear] - values.mean())) > 0)
        rises = (time[clear[steps]] + time[clear[steps + 1]]) / 2
        if len(rises) > 1 and np.diff(rises).max() < UNEVEN * np.diff(rises).min():
            return 1 / float(np.mean(np.diff(rises)))
    raise MeasurementError("Nothing is swinging.")


def swing_sizes(time: Floats, values: Floats, edges: Floats) -> Floats:
    """The standard deviation between each pair of edges; 0 where there are no samples."""
    present = np.isfinite(values)
    parts = np.split(values[present], np.searchsorted(time[present], edges))[1:-1]
    return np.array([part.std() if len(part) else 0.0 for part in parts])


def spells(sizes: Floats, edges: Floats, still: float) -> list[tuple[tuple[bool, ...], float, float]]:
    """The stretches in which the same points move: which they are, the start and the end.

    `sizes` has a row of `swing_sizes` for each point. One that moves less than the share `still` of
    the liveliest is at rest. A spell lasts until the next begins, so as to hold the tail of its decay.
    """
    if not sizes.any():
        return []
    # In a record that is never quiet, the least size is motion, not noise.
    noise = np.minimum([row[row > 0].min(initial=np.inf) for row in sizes], still * sizes.max())[:, None]
    motion = np.sqrt(np.clip(sizes**2 - (1.5 * noise) ** 2, 0, None))
    liveliest = motion.max(axis=0)
    judged = np.flatnonzero(liveliest > max(CLEAR * noise.max(), STRONG * liveliest.max()))
    found: list[tuple[tuple[bool, ...], list[int]]] = []
    for window in judged.tolist():
        moving = tuple((motion[:, window] > still * liveliest[window]).tolist())
        if found and found[-1][0] == moving:
            found[-1][1].append(window)
        else:
            found.append((moving, [window]))
    starts = [max(windows[0] - 1, 0) for _, windows in found] + [len(edges) - 1]
    return [
        (moving, float(edges[start]), float(edges[stop]))
        for (moving, windows), start, stop in zip(found, starts, starts[1:], strict=False)
        if len(windows) >= MIN_WINDOWS
    ]
