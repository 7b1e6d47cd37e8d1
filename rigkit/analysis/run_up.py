"""A mode's natural speed and damping from a run-up, at any rate of sweep.

The whirl takes time to build, so its peak comes late and low, and it beats afterwards. The curve that
is fitted is therefore no steady-state one, but the motion of a mode driven by the shaft's measured angle.
"""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.driven_mode import DrivenMode, likeness
from rigkit.analysis.noise import robust_sigma, student
from rigkit.analysis.resonance import rough_resonance
from rigkit.analysis.tacho import Turns
from rigkit.analysis.turn_vectors import TurnVectors
from rigkit.arrays import Complexes, Floats, Mask
from rigkit.errors import MeasurementError
from rigkit.uncertainty import Measured, correlated

MIN_TURNS = 30
# A peak that stands less than this many times above the scatter may be no resonance at all.
MIN_PEAK = 8.0
# The sweep must reach this many half-bandwidths beyond the natural speed on either side.
MIN_REACH = 1.5
# No rig follows a model more closely than this share of the reading.
LEAST_ERROR = 1e-4
# Another mode shows as a miss of this share of the peak, at a speed that is this many times more or less.
OTHER_PEAK, APART = 0.1, 1.25
SCATTER = "scatter about the curve"


@dataclass(frozen=True, eq=False)
class RunUp:
    """The fit. Vectors are complex, as in `rigkit.analysis.resonance`.

    Attributes
    ----------
    size, lag
        The mode's amplitude far above resonance, and the angle from the tacho's mark to its heavy spot.
    runout
        The part of the 1× that does not change with speed.
    curve
        The fitted 1× of each turn, less the run-out.
    misfit
        The rms distance of the readings from the curve round the peak, as a share of the peak.
    peak_u
        The standard uncertainty of the curve's height there.
    other_peak
        The speed at which the readings show another mode, if they do.
    """

    natural_speed: Measured
    damping_ratio: Measured
    size: Measured
    lag: float
    runout: complex
    curve: Complexes
    misfit: float
    peak_u: float
    other_peak: float | None


def fit_run_up(
    turns: Turns, read: TurnVectors, slow_roll: tuple[float, complex] | None = None, derivative: int = 0
) -> RunUp:
    """Fit one mode to the 1× of each turn of a sweep, up or down.

    `slow_roll` is a low speed and the 1× read at it, which fixes the run-out. Without it, the run-out
    is one more unknown. `derivative` is as for `DrivenMode`.
    """
    from scipy.optimize import least_squares

    z, speeds = read.vectors, read.speeds
    if len(z) < MIN_TURNS:
        raise MeasurementError(f"The sweep holds {len(z)} good turns, and {MIN_TURNS} are needed. Go slower.")
    mode = DrivenMode(turns, read, derivative)
    slow_speed, slow_vector = slow_roll or (0.0, 0j)
    # Higher modes are far above the sweep, where their response is a series in the square of the speed.
    others = [(speeds**power - slow_speed**power) / speeds.max() ** power for power in (2, 4)]
    others += [] if slow_roll else [np.ones(len(z))]

    def fitted(logs: Floats, weights: Floats) -> tuple[Complexes, Complexes]:
        natural, ratio = np.exp(logs).tolist()
        forced, free = mode.shapes(natural, ratio)
        rows = np.column_stack([forced - _steady(slow_speed / natural, ratio), free, *others])
        terms = np.linalg.lstsq(rows * weights[:, None], (z - slow_vector) * weights)[0]
        return rows, np.asarray(terms, dtype=complex)

    def misses(logs: Floats, weights: Floats) -> Floats:
        rows, terms = fitted(logs, weights)
        return np.asarray(((z - slow_vector - rows @ terms) * weights).view(float))

    weights = np.full(len(z), 1 / (float(np.abs(z - z.mean()).max()) or 1.0))
    bounds = np.log([speeds.min() / 2, 1e-4]), np.log([2 * speeds.max(), 0.7])
    starts = np.log(_starts(speeds, z - (slow_vector or z[np.argmin(speeds)]))).clip(*bounds)
    logs = min(starts, key=lambda start: float(np.sum(misses(start, weights) ** 2)))
    for last in (False, True):
        logs = least_squares(misses, logs, bounds=bounds, x_scale=[0.01, 1.0], args=(weights,)).x
        natural, ratio = np.exp(logs).tolist()
        rows, terms = fitted(logs, weights)
        whirl, left = rows @ terms - (0 if slow_roll else terms[-1]), z - slow_vector - rows @ terms
        weights = weights if last else 1 / _spread(np.abs(whirl), left)

    near = np.abs(whirl) > np.abs(whirl).max() / 2
    misfit = math.sqrt(np.mean(np.abs(left[near]) ** 2)) / float(np.abs(whirl).max())
    noise = float(np.std(np.diff(left)))
    _require_peak(speeds, natural, ratio, float(np.abs(terms[0] * rows[:, 0]).max()), noise)
    far = np.where(np.abs(np.log(speeds / natural)) > math.log(APART), np.abs(left), 0.0)
    stands_out = far.max() > max(OTHER_PEAK * np.abs(whirl).max(), MIN_PEAK * noise)

    slopes = [(fitted(logs + nudge, weights)[0] - rows) @ terms / nudge.sum() for nudge in 1e-7 * np.eye(2)]
    columns = [
        *slopes,
        *(part * row for row in (rows * [terms[0], *[1] * (len(terms) - 1)]).T for part in (1, 1j)),
    ]
    jacobian = np.array([(column * weights).view(float) for column in columns]).T
    covariance = np.linalg.pinv(jacobian.T @ jacobian, rcond=1e-30, hermitian=True)
    scales = np.array([natural, ratio, abs(terms[0])])
    # The fit takes up most of an error in the shaft's angle, so the misses do not show it.
    turned = covariance @ (jacobian.T * (1j * whirl * weights).view(float)).reshape(len(columns), -1, 2).sum(
        axis=2
    )
    covariance = covariance * _long_run_variance(left * weights, near) + turns.jitter**2 * turned @ turned.T
    found = correlated(scales.tolist(), covariance[:3, :3] * np.outer(scales, scales), SCATTER)
    top = int(np.argmax(np.abs(whirl)))
    rise = (np.array(columns)[:, top] * np.exp(-1j * np.angle(whirl[top]))).real
    # What the probe read at the slow roll held a little whirl too.
    runout = slow_vector - terms[0] * _steady(slow_speed / natural, ratio) if slow_roll else terms[-1]
    lag = -float(np.angle(terms[0]))
    peak_u, other = math.sqrt(rise @ covariance @ rise), float(speeds[np.argmax(far)]) if stands_out else None
    return RunUp(found[0], found[1], found[2], lag, complex(runout), z - left - runout, misfit, peak_u, other)


def _require_peak(speeds: Floats, natural: float, ratio: float, peak: float, scatter: float) -> None:
    low, high = float(speeds.min()), float(speeds.max())
    swept = f"from {low * 60 / math.tau:.0f} to {high * 60 / math.tau:.0f} rpm"
    if not peak > MIN_PEAK * scatter:
        raise MeasurementError(
            f"No critical speed shows {swept}. Sweep further, or check that the sensor sees the whirl."
        )
    if min(1 - low / natural, high / natural - 1) < MIN_REACH * ratio:
        remedy = "Go on to a higher speed" if natural > (low + high) / 2 else "Start at a lower speed"
        raise MeasurementError(f"The sweep {swept} does not pass right through a critical speed. {remedy}.")


def _steady(r: float, ratio: float) -> complex:
    return r**2 / complex(1 - r**2, 2 * ratio * r)


def _starts(speeds: Floats, z: Complexes) -> list[tuple[float, float]]:
    """Pairs of natural speed and damping to try. A quick sweep leaves its peak well behind the former."""
    peak = float(speeds[np.argmax(np.abs(z))])
    starts = [(peak * share, ratio) for share in np.linspace(0.85, 1.15, 13) for ratio in (0.01, 0.05)]
    try:
        return [*starts, rough_resonance(speeds, z)]
    except MeasurementError:
        return starts


def _spread(sizes: Floats, left: Complexes) -> Floats:
    """Each turn's σ: the sensor's noise, and a share of the whirl for the error in the shaft's angle."""
    small, large = sizes <= np.median(sizes), sizes > sizes.max() / 2
    noise = max(robust_sigma(left[small].view(float)), LEAST_ERROR * float(np.median(sizes)), 1e-300)
    beyond = np.mean(np.abs(left[large]) ** 2) / 2 - noise**2
    return np.sqrt(noise**2 + max(beyond / np.mean(sizes[large] ** 2), LEAST_ERROR**2) * sizes**2)


def _long_run_variance(left: Complexes, near: Mask) -> float:
    """The variance of one part of a weighted miss, raised for the likeness of each to the next.

    The turns round the peak decide the fit, so it is theirs that counts, if it is the greater.
    """
    found = []
    for part in (left, left[near]) if near.sum() >= MIN_TURNS / 3 else (left,):
        power, times = float(np.vdot(part, part).real) or 1e-300, likeness(part)
        found.append(power / (2 * len(part) - 4) * times * student(max(2 * len(part) / times, 3)) ** 2)
    return max(found)
