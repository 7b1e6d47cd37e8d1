"""From a recorded free vibration to its damping and frequency."""

import math

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import MeasurementError
from rigkit.figures import Plot, Series
from rigkit.results import Result, Value, Working
from rigkit.uncertainty import Measured, correlated, propagate

EXACT = Measured(1.0)


def analyse_decay(
    time: Floats,
    values: Floats,
    *,
    name: str = "",
    unit: str = "",
    limits: tuple[float, float] | None = None,
    clock: Measured = EXACT,
) -> Result:
    """Fit a damped sine to each stretch between long gaps, and combine them."""
    from scipy.optimize import curve_fit

    def model(t: Floats, rate: float, omega: float, a: float, b: float, c: float) -> Floats:
        return np.asarray(np.exp(-rate * t) * (a * np.cos(omega * t) + b * np.sin(omega * t)) + c)

    step = float(np.median(np.diff(time)))
    cuts = np.flatnonzero(np.diff(time) > 100 * step) + 1
    series = [Series(name or "signal", time, values, "trace")]
    rows: list[dict[str, Value]] = []
    fits, ratios = [], []
    for t, y in zip(np.split(time, cuts), np.split(values, cuts), strict=True):
        y0 = y - np.median(y)
        first = int(np.argmax(-np.sign(y0[np.argmax(abs(y0))]) * y0))
        if limits is not None and len(hit := np.flatnonzero((y <= limits[0]) | (y >= limits[1]))):
            first = max(first, int(hit[-1]) + 1)
        start, t, y, y0 = float(t[min(first, len(t) - 1)]), t[first:], y[first:], y0[first:]
        if len(t) < 20:
            raise MeasurementError("There are too few cycles after the release. Record for longer.")
        omega = math.tau * (1 + int(np.argmax(abs(np.fft.rfft(y0, 4 * len(y)))[1:]))) / (4 * len(y) * step)
        best, covariance = curve_fit(model, t - start, y, [0.02 * omega, omega, y0[0], 0, np.median(y)])
        if not best[0] > 5 * math.sqrt(covariance[0, 0]):
            raise MeasurementError("The signal does not decay. Pluck the rig and let it swing freely.")
        rate, turn = correlated(best[:2], covariance[:2, :2])
        fits.append((propagate(lambda r, w: math.tau * r / w, rate, turn), turn.times(1 / math.tau, "Hz")))
        cycles = int((t[-1] - start) * best[1] / math.tau)
        rows.append(
            {
                "start": Measured(start, "s"),
                "cycles": cycles,
                "log_decrement": fits[-1][0],
                "damped_frequency": fits[-1][1],
            }
        )
        series.append(
            Series("", t, best[4] + math.hypot(*best[2:4]) * np.exp(-best[0] * (t - start)), colour=1)
        )
        later = t > start + 0.75 * math.tau / best[1]
        ratios.append((float(abs(y[0] - best[4])), float(np.max(np.sign(y0[0]) * (y[later] - best[4])))))

    def combined(each: list[tuple[float, float]], second: float) -> dict[str, float]:
        delta, frequency = (float(x) for x in np.mean(each, axis=0))
        return {
            "log_decrement": delta,
            "damping_ratio": delta / math.hypot(math.tau, delta),
            "damped_frequency": frequency / second,
            "natural_frequency": frequency / second * math.hypot(1, delta / math.tau),
        }

    found = propagate(combined, fits, clock)
    results: dict[str, Value] = {k: v.with_unit("Hz" if "freq" in k else "") for k, v in found.items()}
    x0, x1 = ratios[0]
    results |= {"damping_type": "unclear", "peak_ratio_decrement": Measured(math.log(x0 / x1))}
    if len(rows) > 1:
        results["releases"] = rows
    return Result(
        "Free vibration",
        results,
        figures=[Plot("Decay", "Time (s)", unit, series)],
        working=[Working("Log decrement", "δ = ln(x0 / x1)", f"ln({x0:.4g} / {x1:.4g})")],
    )
