"""Streaming filters, whose output does not depend on how the input is cut into blocks.

They serve the eye and the trigger. Stored data are never filtered, and the estimators work on those.
"""

from typing import Any, Protocol

import numpy as np
from scipy import signal

from rigkit.arrays import Floats
from rigkit.errors import InputError

ORDER = 4
# Wide enough for the mains to wander by 1 %, and narrow enough to leave a shaft at 45 Hz alone.
NOTCH_QUALITY = 15.0
# The anti-alias filter of a decimator: its order, and its corner as a share of the new Nyquist frequency.
ANTI_ALIAS_ORDER = 8
ANTI_ALIAS_CORNER = 0.7


class Filter(Protocol):
    def __call__(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        """Filter the next block: one value, or one row of values, for each time."""

    def reset(self) -> None:
        """Forget the past, as is due after a gap."""


class Sections:
    """A recursive filter in second-order sections. It starts as if its first input had always been there."""

    def __init__(self, sections: Any, rate: float) -> None:
        self._sections, self._rate = np.asarray(sections, dtype=float), rate
        self._state: Any = None

    def __call__(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        if not len(values):
            return times, values
        if not np.isfinite(values).all():  # A sketch may print "nan", which would stay in the state for ever.
            known = np.isfinite(values).reshape(len(values), -1).all(axis=1)
            patchy = np.full(values.shape, np.nan)
            patchy[known] = self(times[known], values[known])[1]
            return times, patchy
        if self._state is None:
            self._state = np.multiply.outer(signal.sosfilt_zi(self._sections), values[0])
        filtered, self._state = signal.sosfilt(self._sections, values, axis=0, zi=self._state)
        return times, np.asarray(filtered, dtype=float)

    def reset(self) -> None:
        self._state = None

    def response(self, frequency: float) -> complex:
        """The gain and phase shift at a frequency in Hz."""
        return complex(signal.sosfreqz(self._sections, [frequency], fs=self._rate)[1][0])


class Decimator:
    """Keeps every `factor`th sample, after removing what would alias."""

    def __init__(self, factor: int, rate: float) -> None:
        if factor < 2:
            raise InputError(f"a decimation factor must be 2 or more, not {factor}.")
        self._factor, self._skip = factor, 0
        self._anti_alias = low_pass(ANTI_ALIAS_CORNER * rate / factor / 2, rate, ANTI_ALIAS_ORDER)

    def __call__(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        times, values = self._anti_alias(times, values)
        kept = slice(self._skip, None, self._factor)
        self._skip = (self._skip - len(times)) % self._factor
        return times[kept], values[kept]

    def reset(self) -> None:
        self._anti_alias.reset()
        self._skip = 0


class Chain:
    """Filters applied one after another."""

    def __init__(self, *filters: Filter) -> None:
        self._filters = filters

    def __call__(self, times: Floats, values: Floats) -> tuple[Floats, Floats]:
        for stage in self._filters:
            times, values = stage(times, values)
        return times, values

    def reset(self) -> None:
        for stage in self._filters:
            stage.reset()


def low_pass(corner: float, rate: float, order: int = ORDER) -> Sections:
    """A Butterworth filter, 3 dB down at `corner` Hz."""
    return Sections(signal.butter(order, _checked(corner, rate), "lowpass", fs=rate, output="sos"), rate)


def high_pass(corner: float, rate: float, order: int = ORDER) -> Sections:
    return Sections(signal.butter(order, _checked(corner, rate), "highpass", fs=rate, output="sos"), rate)


def band_pass(low: float, high: float, rate: float, order: int = ORDER) -> Sections:
    if low >= high:
        raise InputError(f"a pass band runs from low to high, not from {low:g} to {high:g} Hz.")
    band = [_checked(low, rate), _checked(high, rate)]
    return Sections(signal.butter(order, band, "bandpass", fs=rate, output="sos"), rate)


def mains_notch(mains: float, rate: float, harmonics: int = 3) -> Sections:
    """Removes hum at `mains` Hz, and those of its first harmonics that lie below half the rate."""
    _checked(mains, rate)
    lines = [n * mains for n in range(1, harmonics + 1) if n * mains < rate / 2]
    return Sections([np.concatenate(signal.iirnotch(line, NOTCH_QUALITY, fs=rate)) for line in lines], rate)


def _checked(frequency: float, rate: float) -> float:
    if not 0 < frequency < rate / 2:
        raise InputError(
            f"a filter at {frequency:g} Hz must lie between 0 and half the rate, {rate / 2:g} Hz."
        )
    return frequency
