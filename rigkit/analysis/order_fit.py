"""The least-squares fit of one order, beside all else in the signal that would leak into it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rigkit.analysis.health import runs, sample_step
from rigkit.analysis.noise import level_step, robust_sigma, student
from rigkit.arrays import Complexes, Floats, Integers

# Other whole orders are fitted up to this one; higher ones are too far off to leak.
MAX_HARMONIC = 8
# Below this relative spread of speed, the response does not change enough with it to matter.
MIN_WANDER = 1e-3
# Noise is read at up to this many frequencies on each side, within this share of the order's own.
MAX_PROBES, PROBE_BAND = 16, 0.3
MAX_TONES = 5
# A tone closer to the order than this, in cycles per record, cannot be told from it.
MIN_SEPARATION = 0.7
# Noise passes this multiple of its median power in about one line in 100,000.
TONE_POWER = 20.0
# Normal noise does not reach this many σ; what does is an impulse.
IMPULSE_SIGMAS = 5.5
# A disturbance that lasts longer than this share of the record is a change in the vibration itself.
MAX_IMPULSE_SHARE = 0.12


@dataclass(frozen=True, eq=False)
class OrderFit:
    """The cosine and sine parts of an order, their covariance, and how far they move over the record."""

    vector: Floats
    covariance: Floats
    change: float = 0.0
    impulses: bool = False


class OrderModel:
    """An order and its harmonics, drift, and any steady tones such as mains hum.

    `angle` and `speed` are the shaft's at each of the times.
    """

    def __init__(self, time: Floats, angle: Floats, speed: Floats, order: float) -> None:
        self.angle = angle
        self.x = (time - time[0]) / (time[-1] - time[0]) - 0.5
        self.step = sample_step(time) / (time[-1] - time[0])
        self.carrier: Complexes = np.exp(1j * order * angle)
        self.cycles = order * float(angle[-1] - angle[0]) / math.tau
        self.probes = int(np.clip(PROBE_BAND * self.cycles, 3, MAX_PROBES))
        turns = self.cycles / order
        highest = 0.95 * math.pi / (sample_step(time) * speed.max())
        waves = [self.carrier]
        # Over less than two turns the other orders cannot be told from drift.
        others = range(1, int(min(MAX_HARMONIC, highest, len(time) / 8)) + 1) if turns > 1.9 else ()
        waves += [np.exp(1j * other * angle) for other in others if abs(other - order) * turns >= 1]
        if speed.std() > MIN_WANDER * speed.mean() and self.cycles > 6:
            # The response changes with speed; left out, that change would pass for noise.
            waves.append(self.carrier * (speed - speed.mean()) / speed.std())
        self.waves = len(waves)
        drift = np.polynomial.legendre.legvander(2 * self.x, int(np.clip(self.cycles / 4, 1, 5))).T
        self.fixed = np.vstack([*(part for wave in waves for part in (wave.real, wave.imag)), drift])

    def fit(self, values: Floats, clipping: Integers) -> OrderFit:
        """Fit the order. `clipping` is ±1 at samples whose true value lay beyond the one recorded."""
        if clipping.any():
            return self._unclipped(values, clipping)
        even = np.ones(len(values))
        tones, residual = self._find_tones(values, even)
        plain = self._estimate(values, even, tones)
        floor = max(level_step(values) / 2, 1e-4 * robust_sigma(values), 1e-12 * float(np.ptp(values)))
        if np.abs(residual).max() < IMPULSE_SIGMAS * max(robust_sigma(residual), floor):
            return plain
        for attempt in range(5):
            weights = _quiet_weights(residual, floor)
            if attempt in (2, 4):
                tones, _ = self._find_tones(values, weights)
            rows = self._rows(tones)
            residual = values - _solve(rows, values, weights)[0] @ rows
        if not self._stray(weights):
            return plain
        quiet = self._estimate(values, weights, tones)
        better = np.trace(quiet.covariance) < np.trace(plain.covariance)
        return replace(quiet, impulses=True) if better else plain

    def _rows(self, tones: list[float]) -> Floats:
        """Each tone, in cycles per record, brings a second pair of terms for error in its frequency."""
        waves = [np.exp(1j * math.tau * tone * self.x) for tone in tones]
        parts = [part for w in waves for part in (w.real, w.imag, self.x * w.real, self.x * w.imag)]
        return np.vstack([self.fixed, *parts]) if parts else self.fixed

    def _find_tones(self, values: Floats, weights: Floats) -> tuple[list[float], Floats]:
        """The tones that matter, and what is left of the signal once they too are fitted."""
        tones: list[float] = []
        residual = values - _solve(self.fixed, values, weights)[0] @ self.fixed
        while len(tones) < MAX_TONES and len(values) > 4 * (len(self.fixed) + 4 * len(tones)):
            tone = self._next_tone(residual * weights**2, tones)
            if tone is None:
                break
            tones = [*tones, tone]
            for _ in range(4):
                rows = self._rows(tones)
                terms = _solve(rows, values, weights)[0]
                a, b, c, d = terms[len(self.fixed) :].reshape(-1, 4).T
                shifts = np.clip((b * c - a * d) / (math.tau * (a * a + b * b) + 1e-300), -0.3, 0.3)
                moved = np.array(tones) + shifts
                if abs(moved[-1] - self.cycles) < MIN_SEPARATION:
                    return tones[:-1], residual
                if np.abs(shifts).max() < 0.005:
                    break
                tones = moved.tolist()
            residual = values - terms @ rows
        return tones, residual

    def _next_tone(self, residual: Floats, known: list[float]) -> float | None:
        """The spectral line that leaks most into the order, if any leaks enough to matter."""
        size = min(round(1 / self.step), 8 * len(residual))
        slots = np.rint((self.x + 0.5) * size).astype(np.int64)
        even = np.bincount(slots, residual * np.cos(math.pi * self.x) ** 2)
        length = 1 << (2 * size).bit_length()
        power = np.abs(np.fft.rfft(even, length)) ** 2
        cycles = np.arange(len(power)) * size / length
        width = min(round(32 * length / size), len(power))
        hop = max(width // 4, 1)
        medians = np.median(sliding_window_view(power, width)[::hop], axis=1)
        floor = np.interp(np.arange(len(power)), width / 2 + hop * np.arange(len(medians)), medians)
        distance = np.abs(cycles - self.cycles)
        lines = (power > TONE_POWER * floor) & (distance >= 1) & (cycles >= 1.5)
        lines &= (power > np.r_[np.inf, power[:-1]]) & (power >= np.r_[power[1:], np.inf])
        # A change in the order itself shows alike on both sides of it, and is no separate tone.
        lines &= (distance > 4) | (power > 4 * np.interp(2 * self.cycles - cycles, cycles, power))
        for tone in known:
            lines &= np.abs(cycles - tone) > 1
        leak = lines * power / np.maximum(math.pi * (distance - self.probes), 1) ** 2
        best = int(np.argmax(leak))
        if leak[best] <= 0.1 * floor[np.argmin(distance)]:
            return None
        left, top, right = np.log(power[best - 1 : best + 2] + 1e-300)
        return float(cycles[best] + cycles[1] * (left - right) / (2 * (left - 2 * top + right)))

    def _estimate(self, values: Floats, weights: Floats, tones: list[float]) -> OrderFit:
        """The fit, with the noise level that the residual shows just either side of the order."""
        rows = self._rows(tones)
        terms, inverse = _solve(rows, values, weights)
        residual = (values - terms @ rows) * weights
        # The probes differ slowly from the carrier, so short stretches can be summed first.
        starts = np.unique(np.searchsorted(self.x, np.arange(256) / 256 - 0.5))
        centres = np.add.reduceat(self.x, starts) / np.diff(np.r_[starts, len(values)])
        offsets = np.r_[-self.probes : 0, 1 : self.probes + 1]
        offsets = offsets[offsets > 0.5 - self.cycles]
        probes = np.exp(1j * math.tau * np.outer(centres, offsets))
        carrier = self.carrier * weights
        power = np.abs(np.add.reduceat(residual * carrier, starts) @ probes) ** 2
        overlap = np.array([np.add.reduceat(row * weights * carrier, starts) for row in rows]) @ probes
        # The fit has taken up some of the noise at each probe; this much of unit noise would be left.
        total = float(weights @ weights)
        left = np.maximum(total - np.sum(overlap.conj() * (inverse @ overlap), axis=0).real, 1e-6 * total)
        # Gaps and impulses make neighbouring probes see the same noise.
        filled = min(1.0, total**2 / float(np.sum(weights**4)) * self.step)
        freedom = min(2 * left.sum() / total * filled, len(values) - len(rows))
        covariance = inverse[:2, :2] * power.sum() / left.sum() * student(freedom) ** 2
        # A steady change in the order puts 1/2π of itself in the nearest probes, and ever less beyond.
        nearest = float(power[np.abs(offsets) == 1].mean())
        changes = nearest > TONE_POWER * np.median(power)
        return OrderFit(terms[:2], covariance, 2 * math.tau * math.sqrt(nearest) / total if changes else 0.0)

    def _stray(self, weights: Floats) -> bool:
        """Whether the impulses are brief and fall anywhere in the turn. If not, they are the vibration."""
        loud = weights < 0.5
        starts, stops = runs(loud)
        if not len(starts) or (stops - starts).max() > max(MAX_IMPULSE_SHARE * len(weights), 9):
            return False
        if len(starts) < 0.5 * (self.angle[-1] - self.angle[0]) / math.tau:
            return True
        bunching = max(abs(np.exp(1j * k * self.angle[loud]).mean()) for k in range(1, MAX_HARMONIC + 1))
        return bool(bunching < max(0.3, min(0.6, 2.5 / math.sqrt(len(starts)))))

    def _unclipped(self, values: Floats, clipping: Integers) -> OrderFit:
        """Restore the clipped peaks, then fit. Harmonics could mimic a flat top, so they join in last."""
        even = np.ones(len(values))
        recorded = _solve(self.fixed, values, even)[0]
        sizes = np.hypot(*recorded[: 2 * self.waves].reshape(-1, 2).T)
        main = np.r_[np.repeat(sizes > sizes.max() / 2, 2), np.ones(len(recorded) - 2 * self.waves, bool)]
        restored = _restored(self.fixed[main], values, clipping, values)
        tones, _ = self._find_tones(restored, even)
        fit = self._estimate(_restored(self._rows(tones), values, clipping, restored), even, tones)
        # The lost peaks are a guess, taken to be good to a third of what they add.
        doubt = (fit.vector - recorded[:2]) / 3
        return OrderFit(fit.vector, fit.covariance / np.mean(clipping == 0) ** 2 + np.outer(doubt, doubt))


def _restored(rows: Floats, values: Floats, clipping: Integers, start: Floats) -> Floats:
    """Replace each clipped sample by its expected value beyond the limit, until the fit settles."""
    from scipy.special import erfcx

    cut = clipping != 0
    side, restored, unseen = clipping[cut], start.copy(), 0.0
    terms, inverse = _solve(rows, restored, np.ones(len(values)))
    for _ in range(100):
        fitted = terms @ rows
        sigma = math.sqrt(np.mean((restored - fitted) ** 2) + unseen) + 1e-12 * float(np.ptp(values))
        beyond = side * (values[cut] - fitted[cut]) / sigma
        excess = math.sqrt(2 / math.pi) / erfcx(np.maximum(beyond, -20) / math.sqrt(2))
        restored[cut] = fitted[cut] + side * sigma * excess
        unseen = sigma**2 * float(np.sum(np.clip(1 + beyond * excess - excess**2, 0, 1))) / len(values)
        previous, terms = terms, inverse @ (rows @ restored)
        if np.abs(terms - previous).max() < 1e-4 * sigma:
            break
    return restored


def _solve(rows: Floats, values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The weighted least-squares terms, and their covariance for unit noise."""
    weighted = rows * weights
    normal = weighted @ weighted.T
    # The ridge lets terms that the record cannot tell apart show as a large variance, not an error.
    normal += 1e-12 * normal.max() * np.eye(len(rows))
    wanted = np.c_[weighted @ (values * weights), np.eye(len(rows))]
    solved = np.asarray(np.linalg.solve(normal, wanted), dtype=float)
    return solved[:, 0], solved[:, 1:]


def _quiet_weights(residual: Floats, floor: float) -> Floats:
    """One over the local size of the noise, wherever that is well above its usual size."""
    power = (residual - np.median(residual)) ** 2
    local = np.maximum(np.convolve(power, np.array([1, 2, 3, 2, 1]) / 9, "same"), power / 3)
    # Up to twice the usual σ is ordinary noise, and keeps its full weight.
    usual = (2 * max(robust_sigma(residual), floor)) ** 2
    weights: Floats = np.sqrt(usual / np.maximum(local, usual))
    return weights
