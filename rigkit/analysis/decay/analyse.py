"""From a recorded free vibration to its damping and frequency."""

import math

from numpy.typing import ArrayLike

from rigkit.analysis.decay.caveats import assumed, caveats, span
from rigkit.analysis.decay.combining import Combined, combine
from rigkit.analysis.decay.figures import figures
from rigkit.analysis.decay.peaks import read_peaks, textbook
from rigkit.analysis.decay.samples import Samples, prepare
from rigkit.analysis.decay.survey import survey
from rigkit.errors import InputError, MeasurementError
from rigkit.results import Result, Value
from rigkit.uncertainty import Measured, propagate

PERFECT_CLOCK = Measured(1.0)


def analyse_decay(
    time: ArrayLike,
    values: ArrayLike,
    *,
    name: str = "",
    unit: str = "",
    limits: tuple[float, float] | None = None,
    clock: Measured = PERFECT_CLOCK,
) -> Result:
    """Measure the damping and frequency of every free vibration in a signal, with no hint or window.

    Parameters
    ----------
    time, values
        The samples. Times are in seconds, and may be uneven and have gaps.
    name, unit
        Of the signal, for the figures and messages.
    limits
        The values at which the sensor saturates, where known.
    clock
        The true length of one second of `time`.

    Raises
    ------
    MeasurementError
        With the reason, if the signal holds no free decay.

    Examples
    --------
    >>> import numpy as np
    >>> t = np.arange(2000) / 500
    >>> x = np.exp(-t) * np.cos(2 * np.pi * 8 * t) + np.random.default_rng(1).normal(0, 0.01, len(t))
    >>> result = analyse_decay(t, x)
    >>> round(result["log_decrement"].value, 3), result["damping_type"]
    (0.125, 'viscous')
    """
    if not 0 < clock.value < math.inf:
        raise InputError(f"clock is {clock.value}. Give the true length of one second, which is about 1.")
    try:
        samples = prepare(time, values, limits)
        found = survey(samples)
    except (InputError, MeasurementError) as error:
        message = str(error)
        raise type(error)(f"{name}: {message}" if name else message[0].upper() + message[1:]) from None
    modes = combine(found.decays)
    if found.slower:
        lowest = min(mode.frequency.value for mode in modes)
        modes += [mode for mode in combine(found.slower) if mode.frequency.value < lowest / 1.5]
    main = modes[0]
    peaks = [read_peaks(samples, decay, mode) for decay, mode in main.sightings]
    by_hand, working = textbook(peaks[main.sightings.index(main.strongest)], unit)

    results = _quantities(main, clock)
    results["damping_type"] = main.dependence.kind
    if by_hand is not None:
        results["peak_ratio_decrement"] = by_hand
    if len(main.sightings) > 1:
        results["releases"] = _releases(samples, main, clock)
    if len(modes) > 1:
        results["modes"] = [
            _quantities(mode, clock)
            | {"amplitude": _rounded(mode.strongest[1].amplitude * samples.scale, unit)}
            for mode in modes
        ]
    return Result(
        f"Free vibration of {name}" if name else "Free vibration",
        results,
        warnings=caveats(samples, found, modes),
        figures=figures(samples, main, peaks, name, unit),
        working=working,
        assumed=assumed(samples, found, main),
    )


def _quantities(mode: Combined, clock: Measured) -> dict[str, Value]:
    """ζ = δ / √(4π² + δ²) and fn = fd / √(1 − ζ²), with the errors that they share."""

    def derived(delta: float, frequency: float, second: float) -> tuple[float, float, float]:
        root = math.hypot(math.tau, delta)
        return delta / root, frequency / second, frequency / second * root / math.tau

    ratio, damped, natural = propagate(derived, mode.decrement, mode.frequency, clock)
    return {
        "log_decrement": mode.decrement,
        "damping_ratio": ratio,
        "damped_frequency": damped.with_unit("Hz"),
        "natural_frequency": natural.with_unit("Hz"),
    }


def _releases(samples: Samples, main: Combined, clock: Measured) -> list[Value]:
    per_second = propagate(lambda second: 1 / second, clock)
    rows: list[Value] = []
    for decay, mode in main.sightings:
        start, stop = span(samples, decay)
        rows.append(
            {
                "start": Measured(start, "s"),
                "cycles": round((stop - start) * mode.frequency.value),
                "log_decrement": mode.decrement,
                "damped_frequency": mode.frequency.times(per_second),
            }
        )
    return rows


def _rounded(value: float, unit: str) -> Measured:
    """A size that is only a guide, to three figures."""
    return Measured(float(f"{value:.3g}"), unit)
