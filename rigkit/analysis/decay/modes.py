"""From a fitted release to its modes, each with a decrement and a frequency, or to a refusal."""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.decay.dependence import Dependence, dependence
from rigkit.analysis.decay.fitting import Fit
from rigkit.analysis.decay.noise import Scatter, scatters
from rigkit.analysis.decay.poles import log_slope, mean_pole, overlap
from rigkit.analysis.decay.refusals import Reason, Refusal
from rigkit.analysis.decay.ringdown import MAX_DECREMENT, MIN_CYCLES, Ringdown
from rigkit.analysis.decay.selection import floor_of
from rigkit.arrays import Complexes, Floats
from rigkit.uncertainty import Measured, correlated

# The best damped sine in a million samples of noise has an energy of about 35 noise variances.
DETECTED = 50.0
# A slight fall must be this many times its uncertainty; one to below a seventh need only be half that.
DECAYS_SIGMAS = 4.0
# A sensor's gain or a motor's drive may wander by this much, so a smaller fall shows no damping.
LEAST_FALL = 0.02
# And by this much, where the fall is not even straight.
WANDER = 0.08
# A further mode is reported from this share of the main one's energy, and this many noise variances.
MODE_SHARE, MODE_DETECTED = 1e-3, 150.0
COPY_SHARE = 0.02
# A fit that misses more than this share of the swing's energy, near its frequency, describes no decay.
MOST_MISSED = 0.15
# Pure air drag, the most that a real rig varies, leaves the decrement in doubt by about half this share.
MOST_DOUBT = 1.0


@dataclass(frozen=True, eq=False)
class Mode:
    """One mode in one release. The uncertainties are those of noise and misfit alone."""

    index: int
    decrement: Measured
    frequency: Measured
    amplitude: float
    energy: float


@dataclass(frozen=True, eq=False)
class Decay:
    """One release, measured. `tones` are the frequencies and amplitudes of sines that do not decay.

    Amplitudes are in the units of the scaled signal; `step` is the seconds in a unit of the fit's time.
    """

    ringdown: Ringdown
    step: float
    modes: list[Mode]
    tones: list[tuple[float, float]]
    dependence: Dependence
    noise: Scatter

    @property
    def stretch(self) -> Floats:
        """The first and last of the fitted times, counted as the samples count them."""
        return np.asarray(self.ringdown.fit.t[[0, -1]] * self.ringdown.block)

    @property
    def duration(self) -> float:
        return self.ringdown.fit.model.span * self.step

    @property
    def doubt(self) -> float:
        """The main decrement's uncertainty as a share of itself, with its spread over the stretch."""
        main = self.modes[0].decrement
        return math.hypot(main.u / main.value, self.dependence.decrement_spread)


def measure(ringdown: Ringdown, sample_step: float) -> Decay:
    """The modes of a release, the main one first. Raises a `Refusal` unless that one decays freely."""
    fit, step = ringdown.fit, sample_step * ringdown.block
    poles, span = [mean_pole(fit), *fit.model.poles[1:]], fit.model.span
    floor, noise = floor_of(fit, ringdown.quantum), scatters(fit, poles, ringdown.quantum)
    if fit.energies[0] < DETECTED * max(noise[0].level, floor.least / 2):
        raise Refusal(Reason.NOISE)
    sticks = fit.model.level and -poles[0].real * span > 1
    if not sticks and not _decays(poles[0], noise[0], span):
        growing = _decays(-poles[0].conjugate(), noise[0], span)
        raise Refusal(Reason.GROWING if growing else Reason.STEADY)
    if any(
        overlap(p, poles[0], span) and e > fit.energies[0] for p, e in zip(poles, fit.energies, strict=True)
    ):
        raise Refusal(Reason.STEADY)  # What decays is only a blemish on a larger swing that does not.
    missed = min(10 * (noise[0].effective - 2 * noise[0].level), 5 * fit.misfit)
    if missed > MOST_MISSED * fit.energies[0]:
        raise Refusal(Reason.IRREGULAR)
    modes, tones = [], []
    poles, waves = _merged(fit, poles)
    for index, (pole, scatter) in enumerate(zip(poles, noise, strict=True)):
        energy, amplitude = float(waves[index].real @ waves[index].real), float(abs(waves[index, 0]))
        if index and (energy < MODE_DETECTED * scatter.level or not _swings(pole, span)):
            continue
        if index and not _decays(pole, scatter, span):
            if abs(pole.real) * span < 0.5 and not _harmonic(pole, poles[0], span):
                tones.append((pole.imag / math.tau / step, float(np.abs(fit.waves[index]).mean())))
        elif not index or _own_mode(pole, poles[0], energy / fit.energies[0], span):
            decrement, frequency = _measured(pole, scatter, step)
            if index and pole != fit.model.poles[index]:
                moved = pole - fit.model.poles[index]
                decrement = decrement.widened(abs(moved.real) * math.tau / pole.imag, "residuals")
                frequency = frequency.widened(abs(moved.imag) / math.tau / step, "residuals")
            modes.append(Mode(index, decrement, frequency, amplitude, energy * ringdown.block))
    variance = noise[0].white if fit.model.level and fit.model.law else noise[0].effective
    decay = Decay(ringdown, step, modes, tones, dependence(fit, poles[0], variance), noise[0])
    crooked = fit.model.law or noise[0].effective > 3 * noise[0].white
    if crooked and -poles[0].real * span < WANDER:
        raise Refusal(Reason.STEADY)
    if decay.doubt > MOST_DOUBT:
        raise Refusal(Reason.IRREGULAR)
    return decay


def _merged(fit: Fit, poles: list[complex]) -> tuple[list[complex], Complexes]:
    """Lesser modes that overlap one another are one mode, not quite linear: the strongest takes the rest."""
    poles, waves = list(poles), fit.waves.copy()
    order = sorted(range(1, len(poles)), key=lambda index: -fit.energies[index])
    for rank, index in enumerate(order):
        parts = [k for k in order[rank + 1 :] if overlap(poles[k], poles[index], fit.model.span)]
        if parts and waves[index].any():
            waves[index] += waves[parts].sum(axis=0)
            waves[parts] = 0
            slow = waves[index] * np.exp(-1j * poles[index].imag * (fit.t - fit.t[0]))
            slope = log_slope(fit.t, np.abs(slow), np.unwrap(np.angle(slow)))
            poles[index] = slope + 1j * poles[index].imag
    return poles, waves


def _swings(pole: complex, span: float) -> bool:
    return pole.imag * span > MIN_CYCLES * math.tau and -pole.real * math.tau < MAX_DECREMENT / 2 * pole.imag


def _decays(pole: complex, scatter: Scatter, span: float) -> bool:
    rate, u = -pole.real, math.sqrt(abs(scatter.unit_covariance[0, 0]) * scatter.effective)
    return rate * span > LEAST_FALL and rate > DECAYS_SIGMAS * u * (0.6 if rate * span > 2 else 1.0)


def _own_mode(pole: complex, main: complex, share: float, span: float) -> bool:
    """Whether a lesser wave with this `share` of the main one's energy is a mode of the rig."""
    # Uneven sampling makes faint copies of the main mode, which die exactly as it does.
    copy = share < COPY_SHARE and abs(pole.real / main.real - 1) < 0.15 and pole.imag > 2 * main.imag
    return share > MODE_SHARE and not copy and not _harmonic(pole, main, span)


def _harmonic(pole: complex, main: complex, span: float) -> bool:
    """Whether this is what a non-linear spring, damper or sensor makes of the main mode."""
    order = round(pole.imag / main.imag)
    apart = abs(pole.imag - order * main.imag)
    return 2 <= order <= 9 and apart < max(abs(pole.real) + 0.002 * pole.imag, 1 / span)


def _measured(pole: complex, scatter: Scatter, step: float) -> tuple[Measured, Measured]:
    """The log decrement 2π·rate/omega and the frequency, with the errors that they share."""
    rate, omega = -pole.real, pole.imag
    values = [math.tau * rate / omega, omega / math.tau / step]
    slopes = np.array([[math.tau / omega, -values[0] / omega], [0.0, 1 / math.tau / step]])
    unit = slopes @ scatter.unit_covariance @ slopes.T
    # What a few per cent of widening adds is still noise; more is owed to residuals that are not white.
    plain = scatter.effective if scatter.effective < 1.5 * scatter.white else scatter.white
    noise = correlated(values, unit * plain, "noise")
    extra = correlated(values, unit * (scatter.effective - plain), "residuals")
    decrement, frequency = (
        Measured(a.value, "", {**a.parts, **b.parts}) for a, b in zip(noise, extra, strict=True)
    )
    return decrement, frequency.with_unit("Hz")
