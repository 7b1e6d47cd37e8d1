"""Checks that a channel is fit to measure from: not stuck, not at the end of its range, and unbroken."""

from typing import TypeAlias

import numpy as np

from rigkit.arrays import Floats, Integers, Mask
from rigkit.errors import InputError, MeasurementError
from rigkit.results import Caveat

Limits: TypeAlias = tuple[float, float] | None

# Converters stop a count or so short of their nominal limit; this is four counts of a 16-bit one.
LIMIT_MARGIN = 6e-5
# With more of the samples than this at a limit, too little of the signal is left to measure.
MAX_CLIPPED = 0.5
# The top level of a rounded sine holds up to 2.4 times the samples of the next. More is a flat top.
PILE_UP = 5.0
# A live channel that seldom repeats a reading does not hold one for this many samples and this share.
FROZEN_SAMPLES, FROZEN_SHARE = 20, 0.1
# One lost sample doubles a step; the jitter of a logger's time stamps stays below this.
GAP_STEPS = 1.8
# USB hands samples over in bursts, up to this many seconds apart.
MAX_BURST = 0.07
# Squares and their sums overflow beyond this, and no instrument reads so high.
MAX_READING = 1e100


def usable_samples(time: Floats, values: Floats, least: int, name: str = "") -> tuple[Floats, Floats]:
    """The samples that are numbers, as float arrays. Refuses fewer than `least`, or time out of order."""
    time, values = np.asarray(time, dtype=float), np.asarray(values, dtype=float)
    if time.ndim != 1 or time.shape != values.shape:
        raise InputError(
            f"{subject(name)} has {values.size} values for {time.size} times: give one for each."
        )
    present = np.isfinite(time) & (np.abs(values) < MAX_READING)
    if not present.all():
        time, values = time[present], values[present]
    if len(values) < least:
        raise MeasurementError(
            f"{subject(name)} has {len(values)} samples, and at least {least} are needed. Record for longer."
        )
    if np.any(np.diff(time) < 0) or (len(time) > 1 and time[-1] == time[0]):
        raise InputError(f"{subject(name)} has times that do not rise. Check which column holds the time.")
    return time, values


def check_channel(
    values: Floats, limits: Limits = None, name: str = "", *, allow_constant: bool = False
) -> list[Caveat]:
    """Refuse a channel that is saturated or stuck, and warn of one that is clipped."""
    if not len(values):
        raise MeasurementError(f"{subject(name)} has no samples. Check the wiring and the channel's name.")
    share = float(np.mean(clipped(values, limits) != 0))
    if share > MAX_CLIPPED:
        raise MeasurementError(
            f"{subject(name)} is saturated: {share:.0%} of its samples are at the end of its range. "
            "Choose a wider range or a lower gain, and check the wiring for an open or shorted lead."
        )
    if not allow_constant and values.min() == values.max():
        raise MeasurementError(
            f"{subject(name)} is stuck at {values[0]:.6g}. Check the sensor's wiring and power, "
            "and that the reading is within its range."
        )
    if not share:
        return []
    message = (
        f"{subject(name)} is clipped: {100 * share:.2g} % of its samples are at the end of its range. "
        "Choose a wider range or a lower gain."
    )
    return [Caveat("clipped", message)]


def check_not_frozen(values: Floats, name: str = "") -> None:
    """Refuse a channel that should be live throughout, but holds one reading for part of the record."""
    repeats = np.diff(values) == 0
    starts, stops = runs(repeats)
    if not len(starts):
        return
    longest = int(np.argmax(stops - starts))
    held = int(stops[longest] - starts[longest])
    others = len(repeats) - held
    # A coarse or slowly updated readout repeats itself all the time, and is not at fault.
    lively = others >= FROZEN_SAMPLES / 2 and repeats.sum() - held < others / 3
    if lively and held >= max(FROZEN_SAMPLES, FROZEN_SHARE * len(values)):
        raise MeasurementError(
            f"{subject(name)} is stuck at {values[starts[longest]]:.6g} for {held + 1} of its {len(values)} "
            "samples. Check for loose wiring or too narrow a range, or leave that part out."
        )


def clipped(values: Floats, limits: Limits = None) -> Integers:
    """1 for samples at the top of the range, −1 for those at the bottom, and 0 for the rest.

    A flat top counts too, since an amplifier can saturate before the converter does.
    """
    side = np.zeros(len(values), dtype=np.int64)
    if limits is not None:
        low, high = sorted(limits)
        margin = LIMIT_MARGIN * (high - low) if np.isfinite(high - low) else 0.0
        side[values >= high - margin] = 1
        side[values <= low + margin] = -1
    for sign in (1, -1):
        level = sign * values
        top = level == level.max()
        if top.sum() > PILE_UP and _piles_up(int(top.sum()), level[~top]):
            side[top] = sign
    return side


def _piles_up(at_top: int, below: Floats) -> bool:
    # Rounding merges levels that differ only by round-off.
    span = float(np.ptp(below)) if len(below) else 0.0
    counts = np.unique(np.round(below / (span or 1.0), 9), return_counts=True)[1]
    # A switch or a coarse readout has few levels, and no tails to judge by.
    return len(counts) >= 8 and at_top > max(PILE_UP * counts[-4:].max(), 0.002 * len(below))


def sample_step(time: Floats) -> float:
    """The usual time between samples, gaps aside."""
    steps = np.diff(time)
    return float(np.mean(np.delete(steps, find_gaps(time))))


def find_gaps(time: Floats) -> Integers:
    """The index of the last sample before each gap."""
    steps = np.diff(time)
    if not np.any(steps > 0):
        return np.zeros(0, dtype=np.int64)
    low, usual, high = np.quantile(steps[steps > 0], [0.1, 0.5, 0.75], method="lower")
    # Where the steps scatter anyway, a gap must stand clear of that scatter.
    gaps = np.flatnonzero(steps > max(GAP_STEPS * usual, high + 4 * (high - low)))
    return gaps[:0] if len(gaps) >= 8 and _keeps_pace(time, float(usual), float(steps.max())) else gaps


def _keeps_pace(time: Floats, usual: float, longest: float) -> bool:
    """Whether long steps come only from a coarse clock or from bursts: then they never add up to a loss."""
    index = np.arange(len(time))
    even = np.polyval(np.polyfit(index, time, 1), index)
    coarse, bursts = longest < 2.2 * usual, usual < (even[1] - even[0]) / 4 and longest < MAX_BURST
    return bool((coarse or bursts) and np.ptp(time - even) < (0.6 if coarse else 1.5) * longest)


def gap_warnings(time: Floats, treatment: str, name: str = "") -> list[Caveat]:
    """A warning if samples are missing, which ends with `treatment`: what was done about it."""
    gaps = find_gaps(time)
    if not len(gaps):
        return []
    lost = float(np.sum(time[gaps + 1] - time[gaps])) - len(gaps) * sample_step(time)
    count = "a gap" if len(gaps) == 1 else f"{len(gaps)} gaps"
    where = f"{time[gaps[0]] - time[0]:.3g} s in"
    return [Caveat("gap", f"{subject(name)} has {count}, from {where}, with {lost:.3g} s lost. {treatment}")]


def runs(mask: Mask) -> tuple[Integers, Integers]:
    """Where each unbroken run of True starts, and the index just past its end."""
    changes = np.flatnonzero(np.diff(np.r_[False, mask, False]))
    return changes[::2], changes[1::2]


def subject(name: str) -> str:
    """How a message begins that is about the channel `name`."""
    return f"Channel {name!r}" if name else "The signal"
