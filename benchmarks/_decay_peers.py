"""Other ways to a log decrement. Each is told the frequency, and gets the signal less its true offset."""

import contextlib
import io
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks._decay_signals import FREQUENCY
from rigkit.arrays import Floats

Peer = Callable[[Floats, Floats, Any], float]


def two_peaks(t: Floats, y: Floats, apart: int) -> float:
    """The textbook's ratio of the highest samples of two cycles, `apart` cycles from each other."""
    per_cycle = round(1 / (FREQUENCY * t[1]))
    first = int(y[:per_cycle].argmax())
    later = first + apart * per_cycle
    return math.log(y[first] / y[later - per_cycle // 4 : later + per_cycle // 4 + 1].max()) / apart


def sdypy_ema(t: Floats, y: Floats, setting: tuple[int, int]) -> float:
    """The setting is the model's order, and the cycles to which a short record is padded with zeros."""
    from sdypy import EMA

    order, cycles = setting
    size = max(len(t), round(cycles / (FREQUENCY * t[1])))
    response, frequencies = np.fft.rfft(y, size)[None, :] * t[1], np.fft.rfftfreq(size, t[1])
    model = EMA.Model(response, frequencies, lower=2, upper=30, pol_order_high=order, frf_form="receptance")
    model.get_poles(show_progress=False)
    model.select_closest_poles([FREQUENCY], f_window=2)
    return _decrement(float(model.nat_xi[0]))


def pydvma_sonogram(t: Floats, y: Floats, cycles: int) -> float:
    import pydvma

    rate = round(1 / t[1])
    data = pydvma.TimeData(t, y[:, None], pydvma.MySettings(fs=rate, channels=1, device_driver="mock"))
    segment = round(cycles * rate / FREQUENCY)
    found, q, *_ = pydvma.calculate_damping_from_sono(data, n_chan=0, nperseg=segment, peak_threshold=0.3)
    return _decrement(0.5 / float(q[np.abs(np.asarray(found) - FREQUENCY).argmin()]))


def _decrement(zeta: float) -> float:
    return math.tau * zeta / math.sqrt(1 - zeta**2)


def attempt(peer: Peer, t: Floats, y: Floats, setting: object) -> float:
    """The peer's decrement, or NaN where it gives none."""
    quiet = io.StringIO()
    with warnings.catch_warnings(), contextlib.redirect_stdout(quiet), contextlib.redirect_stderr(quiet):
        warnings.simplefilter("ignore")
        try:
            return peer(t, y, setting)
        except (ValueError, IndexError, ArithmeticError, RuntimeError, TypeError):
            return math.nan


# Each cell of the grid counts the best of these settings.
PEERS: dict[str, tuple[Peer, tuple[object, ...]]] = {
    "two peaks": (two_peaks, (1, 2, 3, 10, 20, 50, 200)),
    "sdypy-EMA": (sdypy_ema, ((20, 0), (60, 0), (20, 64), (60, 64))),
    "pydvma": (pydvma_sonogram, (1, 2, 4, 16)),
}
