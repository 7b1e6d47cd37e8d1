"""Finding each release: the stretches between one disturbance and the next."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rigkit.analysis.decay.envelope import HOPS, Envelope, envelope
from rigkit.analysis.decay.samples import Samples
from rigkit.analysis.decay.search import Candidate
from rigkit.arrays import Floats

# Windows are lengthened until the largest amplitude is this many times their noise.
CLEAR = 15.0
# A rise counts when it passes this many times the noise, and this share of the largest amplitude.
RISE_NOISES, RISE_SHARE = 5.0, 0.04
# A beat rises no faster than it fell, so its last crest lies within this many rise times.
LOOK_BACK = 4.5
# A release lifts the amplitude by this factor over all that was seen in that time.
JUMP = 1.4
# Or it doubles the amplitude within a window, this many times faster than it had fallen.
SUDDEN = 2.0
# A knock or a touch moves the amplitude from its forecast by this share, and this many usual errors.
KNOCK_SHARE, KNOCK_ERRORS = 0.1, 7.0
# The swing after a gap is the same swing if it is forecast to within this share.
FORECAST = 0.35


@dataclass(frozen=True)
class Release:
    """Where one free vibration may lie. It surely runs from `anchor` to `faded`."""

    earliest: float
    anchor: float
    faded: float
    latest: float
    size: float


def find_releases(samples: Samples, candidate: Candidate) -> list[Release]:
    """Every stretch in which a swing near the candidate's frequency runs undisturbed."""
    t, y = samples.t[~samples.spikes], samples.y[~samples.spikes]
    whole = envelope(t, y, candidate.omega)
    if not len(whole):
        return []
    wanted = (CLEAR * whole.noise() / math.sqrt(2 * candidate.energy / min(candidate.window, len(t)))) ** 2
    if (cycles := int(min(wanted, candidate.window * candidate.omega / math.tau / 16))) > 1:
        whole = envelope(t, y, candidate.omega, cycles)
    if not len(whole):
        return []
    noise = whole.noise()
    least = max(RISE_NOISES * noise, RISE_SHARE * float(np.abs(whole.z).max()))
    found = []
    for capture in _captures(whole):
        rises = list(_rises(np.abs(capture.z), least))
        for (_, first), (stop, _) in pairwise([*rises, (len(capture), 0)]):
            for part in _undisturbed(capture[first:stop], noise):
                # A window's worth of samples follows the last start, unless a disturbance is in it.
                closed = part.t[-1] == capture.t[-1]
                found.append(_release(part, noise, part.t[-1] + closed * 1.5 * part.window))
    return found


def _captures(whole: Envelope) -> Iterator[Envelope]:
    """Split at each gap of over a window across which the swing does not simply go on."""
    cuts = [0]
    for after in np.flatnonzero(np.diff(whole.t) > 1.5 * whole.window) + 1:
        before = whole[max(cuts[-1], after - 50 * HOPS) : after]
        wait = (whole.t[after] - before.t[-1]) / whole.window
        goes_on = wait < 3
        even = np.abs(before.t[HOPS:] - before.t[:-HOPS] - whole.window) < whole.window / 8
        if even.sum() >= 2 * HOPS and wait < len(before):
            old, new = before.z[:-HOPS][even], before.z[HOPS:][even]
            growth = np.vdot(old, new) / (np.vdot(old, old).real + 1e-300)
            forecast = before.z[-1] * min(abs(growth), 1.0) ** wait * np.exp(1j * np.angle(growth) * wait)
            goes_on = abs(whole.z[after] - forecast) < FORECAST * abs(forecast)
        if not goes_on:
            cuts.append(int(after))
    return (whole[first:stop] for first, stop in pairwise([*cuts, len(whole)]))


def _rises(size: Floats, least: float) -> Iterator[tuple[int, int]]:
    """For each rise that is no beat: where the last swing ends, and where the new one may begin."""
    begun = False
    for trough, crest in _climbs(size, least):
        climb = (size[trough : crest + 1] - size[trough]) / max(size[crest] - size[trough], 1e-300)
        high = int(np.argmax(climb >= 0.75))
        onset = trough + int(np.flatnonzero(climb[: high + 1] <= 0.25)[-1])
        rise = trough + high - onset
        before = size[max(0, onset - math.ceil(LOOK_BACK * max(rise, 2))) : onset + 1].max()
        if not begun and size[:trough].max(initial=0) > max(size[trough] + least, size[crest] / JUMP):
            begun = True
            yield 0, 0
        fall = onset - np.flatnonzero(size[: onset + 1] >= (size[trough] + size[crest]) / 2).max(initial=0)
        if size[crest] > JUMP * before or (
            rise < HOPS and fall > SUDDEN * rise and size[crest] > 2 * size[trough]
        ):
            if not begun and onset > rise and size[:onset].max() > size[trough] + least:
                yield 0, 0
            begun = True
            yield max(onset - rise // 2, 0), max(onset - 1, 0)
    if not begun:
        yield 0, 0


def _climbs(size: Floats, least: float) -> Iterator[tuple[int, int]]:
    """Each trough and the crest after it, heedless of wiggles smaller than `least`."""
    turns = np.r_[0, np.flatnonzero(np.diff(np.sign(np.diff(size)))) + 1, len(size) - 1]
    trough, crest, low, high = 0, -1, math.inf, -math.inf
    for at, value in zip(turns.tolist(), size[turns].tolist(), strict=True):
        if crest >= 0 and value < high - least:
            yield trough, crest
            crest, low, high = -1, math.inf, -math.inf
        if crest < 0 and value < low:
            trough, low = at, value
        elif value > max(high, low + least):
            crest, high = at, value
    if crest >= 0:
        yield trough, crest


def _undisturbed(part: Envelope, noise: float) -> Iterator[Envelope]:
    """Split where a window breaks the recurrence that up to three free modes obey."""
    from scipy.ndimage import median_filter

    top = int(np.abs(part.z).argmax()) if len(part) else 0
    # The forecast begins once the rise is over, and steps a whole window at a time.
    begin = int(np.argmax(np.abs(part.z) > 0.5 * abs(part.z[top]))) + HOPS // 2 if len(part) else 0
    z, t = part.z[begin::HOPS], part.t[begin::HOPS]
    cuts = []
    if np.count_nonzero(np.abs(z) > max(RISE_NOISES * noise, 0.15 * np.abs(z).max(initial=0))) >= 10:
        rows = np.lib.stride_tricks.sliding_window_view(z, 4)
        even = np.abs(t[3:] - t[:-3] - 3 * part.window) < part.window / 8
        level = np.abs(rows).max(axis=1)
        usable, errors = even, np.zeros(len(rows))
        for _ in range(3 if even.sum() > 6 else 0):
            rule = np.linalg.lstsq(rows[usable, :3], rows[usable, 3], rcond=None)[0]
            errors = np.abs(rows[:, 3] - rows[:, :3] @ rule)
            usable = even & (errors <= np.quantile(errors[even], 0.8))
        usual = np.maximum(median_filter(errors, 21, mode="mirror"), noise)
        knocked = even & (errors > np.maximum(KNOCK_SHARE * level, KNOCK_ERRORS * usual))
        knocks = np.flatnonzero(knocked & (level > 0.1 * level.max()))
        cuts = (begin + HOPS * (knocks[np.diff(knocks, prepend=-9) > 4] + 3)).tolist()
    for first, stop in zip(
        [0, *(cut + HOPS for cut in cuts)], [*(cut - 1 for cut in cuts), None], strict=True
    ):
        if len(piece := part[first:stop]):
            yield piece


def _release(part: Envelope, noise: float, latest: float) -> Release:
    size = np.abs(part.z)
    top = int(size.argmax())
    first_high, last_high = np.flatnonzero(size >= 0.8 * size[top])[[0, -1]]
    last_half = np.flatnonzero(size >= 0.5 * size[top])[-1]
    # A level stretch before the fall is the rig still being driven.
    driven = last_half < len(size) - HOPS and last_high - first_high > 2 * (last_half - last_high) + 2 * HOPS
    # Noise may put the very top anywhere on a slow decay.
    anchor = last_high if driven else int(np.argmax(size >= size[top] - min(2 * noise, 0.05 * size[top])))
    anchor = min(anchor, max(len(size) - 2 * HOPS, 0)) if top >= len(size) - HOPS else anchor
    seen = np.flatnonzero(size >= min(max(RISE_NOISES * noise, 0.05 * size[top]), size[top]))[-1]
    faded = part.t[anchor] + 1.5 * (part.t[seen] - part.t[anchor]) + 3 * part.window
    return Release(part.t[0], part.t[anchor], min(faded, latest), latest, float(size[top]))
