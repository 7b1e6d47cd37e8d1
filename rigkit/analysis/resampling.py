"""Evenly spaced samples from a record with uneven time or gaps."""

import numpy as np

from rigkit.analysis import health
from rigkit.arrays import Floats
from rigkit.errors import MeasurementError
from rigkit.results import Caveat

# Times this close to an even grid, in steps, are even: the error at a tenth of the rate is under 1 %.
EVEN = 0.01
# A spline can bridge this many steps, provided that no more than this share of the samples is made up.
MAX_BRIDGE, MAX_MADE_UP = 3.5, 0.05
# More may be made up where no unbroken stretch holds this share of the record.
MAX_MADE_UP_IF_RIDDLED, LEAST_STRETCH = 0.4, 0.25


def evenly_sampled(
    time: Floats, values: Floats, least: int, name: str = ""
) -> tuple[float, Floats, list[Caveat]]:
    """The step and the values on an even grid, with warnings of what it took to get them there."""
    step = health.sample_step(time)
    gaps = health.find_gaps(time)
    widths = (time[gaps + 1] - time[gaps]) / step
    brief = widths < MAX_BRIDGE
    made_up = float(np.sum(widths[brief] - 1)) / len(time)
    riddled = np.diff(np.r_[0, gaps + 1, len(time)]).max() < LEAST_STRETCH * len(time)
    bridging = made_up <= (MAX_MADE_UP_IF_RIDDLED if riddled else MAX_MADE_UP)
    breaks = gaps[~brief] if bridging else gaps
    bounds = np.r_[0, breaks + 1, len(time)]
    longest = int(np.argmax(np.diff(bounds)))
    part = slice(bounds[longest], bounds[longest + 1])
    treatment = "The missing samples are interpolated."
    if len(breaks):
        treatment = f"Only the longest unbroken stretch, of {np.ptp(time[part]):.3g} s, is analysed."
    if bridging and made_up > MAX_MADE_UP:
        treatment += " So many are made up that what lies above a tenth of the sample rate is understated."
    warnings = health.gap_warnings(time, treatment, name)
    time, values = time[part], values[part]
    if len(time) < least or not np.ptp(time) or not np.ptp(values):
        raise MeasurementError(
            f"{health.subject(name)} has so many gaps that no stretch between them can be analysed. "
            "Record again at a lower rate, or with a better link."
        )

    index = np.arange(len(time))
    slope, start = np.polyfit(index, time - time[0], 1)
    unevenness = float(np.abs(time - time[0] - start - slope * index).max() / slope)
    if unevenness < EVEN:
        return float(slope), values, warnings
    bridged = bool(len(health.find_gaps(time)))
    step, resampled = _resampled(time, values)
    # Either the samples were taken unevenly, or only stamped so (in bursts, or by a coarse clock).
    # The wrong belief smears every line, which raises the floor of the spectrum.
    bursts = np.mean(np.diff(time) < slope / 8) > 0.25
    if bursts or (not bridged and _floor(values) < _floor(resampled)):
        step, resampled, action = (
            float(slope),
            values,
            "The samples themselves look even, and are taken as such.",
        )
    else:
        action = "It is resampled, which understates what lies above a quarter of the sample rate."
    if not (bridged and warnings):
        warnings.append(Caveat("uneven_time", f"{health.subject(name)} has unevenly spaced times. {action}"))
    return step, resampled, warnings


def _resampled(time: Floats, values: Floats) -> tuple[float, Floats]:
    from scipy.interpolate import CubicSpline

    grid = np.linspace(time[0], time[-1], round((time[-1] - time[0]) / health.sample_step(time)) + 1)
    step = float(grid[1] - grid[0])
    # A spline through samples that all but coincide would swing wildly, so those are averaged.
    group = np.cumsum(np.r_[0, np.diff(time) > step / 8])
    counts = np.bincount(group)
    if len(counts) < 2:
        return step, np.interp(grid, time, values)
    return step, CubicSpline(np.bincount(group, time) / counts, np.bincount(group, values) / counts)(grid)


def _floor(values: Floats) -> float:
    """The mean log power in the lower half of the spectrum, which interpolation does not smooth."""
    power = np.abs(np.fft.rfft((values - values.mean()) * np.hanning(len(values)))) ** 2
    return float(np.mean(np.log(power[1 : len(power) // 2] + 1e-300)))
