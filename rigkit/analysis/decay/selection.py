"""Choosing the model: each mode, baseline term and non-linearity must earn its place above the noise."""

import math
from dataclasses import replace

import numpy as np

from rigkit.analysis.decay.envelope import envelope
from rigkit.analysis.decay.fitting import Fit, project, refine, solve
from rigkit.analysis.decay.model import Law, Model
from rigkit.analysis.decay.spectra import Floor, best_pole
from rigkit.arrays import Floats

MAX_MODES, MAX_DEGREE, MAX_BENDS = 7, 6, 6
# Falls in chi-square that noise alone brings about once in a thousand fits. A mode's is the highest
# because it is the best of a search over every frequency.
MODE_GAIN, LAW_GAIN, TREND_GAIN = 36.0, 18.0, 13.0
# A term with less than this share of the main mode's energy cannot move it by anything that matters.
NEGLIGIBLE = 2e-5
# Modes within this share of the main one's frequency beat with it, and can pass for non-linearity.
NEAR = 0.3


def floor_of(fit: Fit, quantum: float) -> Floor:
    """The noise that a fit leaves."""
    return Floor(fit.t, fit.residual, len(fit.coefficients) + len(fit.model.parameters), quantum)


def is_near(pole: complex, main: complex) -> bool:
    """Whether two modes are close enough to beat."""
    return abs(pole.imag - main.imag) < NEAR * main.imag


def overlap(pole: complex, other: complex, span: float) -> bool:
    """Whether two modes merge into one peak of the spectrum of a stretch of length `span`."""
    return abs(pole.imag - other.imag) < max(abs(pole.real) + abs(other.real), math.pi / span)


def blank_law(fit: Fit) -> Law:
    """A law that changes nothing yet, paced to the main mode's fall."""
    size = np.abs(fit.waves[0]) ** 2
    mean_life = float(size @ (fit.t - fit.t[0]) / (size.sum() + 1e-300))
    return Law(float(fit.t[0]), fit.model.span, 0.5 / max(mean_life, 1.0))


def bend_gain(fit: Fit, order: int) -> tuple[float, int]:
    """What smooth changes to the main mode's amplitude and phase would gain, and how many they are."""
    shapes = blank_law(fit).shapes(fit.t, order)
    return fit.gain(np.vstack([shapes * fit.waves[0].real, shapes * fit.waves[0].imag]))


def grow(fit: Fit, quantum: float) -> Fit:
    """Add the most telling term until none is significant, then drop those made needless."""
    law_tried = False
    for _ in range(2 * MAX_MODES):
        fit = _with_trend(_main_first(fit), quantum)
        model, floor, main = fit.model, floor_of(fit, quantum), fit.model.poles[0]
        room = len(fit.t) > 3 * (len(fit.jacobian) + 4)
        least = NEGLIGIBLE * fit.energies[0]
        options = []
        pole, energy = best_pole(fit.t, fit.residual, 1.5 * math.tau / model.span, 0.98 * math.pi)
        bendable = not law_tried and (not model.law or len(model.law.bends) < MAX_BENDS)
        order = len(model.law.bends) + 2 if model.law else 3
        bend = bend_gain(fit, order)[0] if bendable and room else 0.0
        bent = bend > max(LAW_GAIN * floor(main), least / 20)
        # A close mode hides mostly inside the main one, so what shows of it is small.
        shows = energy > max(MODE_GAIN / 2 * floor(pole), least) or (bent and is_near(pole, main))
        if room and len(model.poles) < MAX_MODES and shows:
            trial = _main_first(refine(replace(model, poles=(*model.poles, pole)), fit.t, fit.y))
            after = floor_of(trial, quantum)
            if fit.misfit - trial.misfit > MODE_GAIN * after(pole) and _credible(trial, after):
                options.append((trial.misfit + LAW_GAIN / 2 * after(main), trial))
        rival = options and any(overlap(p, main, model.span) for p in options[0][1].model.poles[1:])
        if (bent or (rival and bendable)) and (not options or rival or is_near(pole, main) or bend > energy):
            trial = _with_law(fit)
            if fit.misfit - trial.misfit > LAW_GAIN * floor_of(trial, quantum)(main):
                options.append((trial.misfit, trial))
            else:
                law_tried = True
        if not options:
            break
        fit = min(options, key=lambda option: option[0])[1]
    return prune(fit, quantum)


def prune(fit: Fit, quantum: float) -> Fit:
    """Drop the modes, the law and the baseline terms that the samples no longer call for."""
    floor = floor_of(fit, quantum)
    for index in range(len(fit.model.poles) - 1, 0, -1):
        poles = fit.model.poles
        without = replace(fit.model, poles=poles[:index] + poles[index + 1 :])
        if project(without, fit.t, fit.y).misfit - fit.misfit < MODE_GAIN * floor(poles[index]):
            fit = refine(without, fit.t, fit.y)
    if fit.model.law:
        plain = refine(
            replace(fit.model, law=None, poles=(mean_pole(fit), *fit.model.poles[1:])), fit.t, fit.y
        )
        if plain.misfit - fit.misfit < LAW_GAIN * floor(fit.model.poles[0]):
            fit = plain
    while fit.model.degree:
        last, gram = len(fit.coefficients) - 1, fit.jacobian @ fit.jacobian.T
        variance = solve(gram, np.eye(len(gram))[last])[last] * fit.misfit / max(len(fit.t) - len(gram), 1)
        if fit.coefficients[last] ** 2 > 0.7 * TREND_GAIN * variance and fit.model.degree <= _top_degree(fit):
            break
        fit = refine(replace(fit.model, degree=fit.model.degree - 1), fit.t, fit.y)
    return _main_first(fit)


def mean_pole(fit: Fit) -> complex:
    """The main mode's pole; under a law, the slope of its logarithm, weighted as least squares would."""
    law, pole = fit.model.law, fit.model.poles[0]
    if law is None:
        return pole
    return log_slope(fit.t, law.amplitude(fit.t, -pole.real), law.phase(fit.t)) + 1j * pole.imag


def log_slope(t: Floats, size: Floats, phase: Floats) -> complex:
    """The pole of the plain decay that is nearest to a wave of this size and phase."""
    size = size + 1e-100
    lever = size**2 * (t - np.average(t, weights=size**2))
    return complex(lever @ (np.log(size) + 1j * phase) / (lever @ (t - t[0]) + 1e-300))


def _main_first(fit: Fit) -> Fit:
    """Of the modes near the first, put first the strongest that decays."""
    poles = list(fit.model.poles)
    if fit.model.law or len(poles) == 1:
        return fit
    decays = [-pole.real * fit.model.span > 0.02 for pole in poles]
    near = [index for index, pole in enumerate(poles) if is_near(pole, poles[0])]
    main = max(near, key=lambda index: fit.energies[index] * (1.0 if decays[index] else 0.01))
    poles.insert(0, poles.pop(main))
    return project(replace(fit.model, poles=tuple(poles)), fit.t, fit.y) if main else fit


def _top_degree(fit: Fit) -> int:
    """Any more, and the baseline could follow the swing itself."""
    return int(np.clip(fit.model.span * fit.model.poles[0].imag / math.tau / 1.5, 1, MAX_DEGREE))


def _with_trend(fit: Fit, quantum: float) -> Fit:
    for _ in range(MAX_DEGREE):
        now = fit.model.degree
        least = max(TREND_GAIN * max(fit.misfit / len(fit.t), quantum**2 / 12), NEGLIGIBLE * fit.energies[0])
        shapes = fit.model.trend(fit.t, min(now + 2, _top_degree(fit)))[now + 1 :]
        gain = fit.gain(shapes)[0] if len(shapes) else 0.0
        # While the swing itself is misshapen, a polynomial would only chase that.
        if gain < least or (not fit.model.law and gain < bend_gain(fit, 3)[0] / 3):
            break
        fit = refine(replace(fit.model, degree=now + len(shapes)), fit.t, fit.y)
    return fit


def _credible(fit: Fit, floor: Floor) -> bool:
    """Whether the modes are modes, and not several sines that share out one misshapen decay.

    Peaks that stand apart in the spectrum are taken at their word. Those that overlap must leave
    nothing but noise, since a pair of them can mimic almost any smooth envelope.
    """
    main = mean_pole(fit)
    if not any(overlap(pole, main, fit.model.span) for pole in fit.model.poles[1:]):
        return True
    if fit.model.law or fit.energies.sum() > 5 * np.sum(fit.waves.real.sum(axis=0) ** 2):
        return False
    gain, count = bend_gain(fit, 7)
    return gain < 3 * count * min(floor(main), 3 * floor.least)


def _with_law(fit: Fit) -> Fit:
    """The fit with a law, or with a suppler one, from the better of two starts."""
    main, *others = fit.model.poles
    apart = [pole for pole in others if not overlap(pole, mean_pole(fit), fit.model.span)]
    if len(apart) < len(others):
        fit = refine(replace(fit.model, poles=(main, *apart)), fit.t, fit.y)
    model = fit.model
    law = replace(model.law, bends=(*model.law.bends, 0.0, 0.0)) if model.law else blank_law(fit)
    starts = [replace(model, law=law), *_tracked(fit, len(law.bends))]
    return refine(min(starts, key=lambda start: project(start, fit.t, fit.y).misfit), fit.t, fit.y)


def _tracked(fit: Fit, bends: int) -> list[Model]:
    """A start that follows the measured phase, which may have strayed by many turns from a plain fit's."""
    omega = mean_pole(fit).imag
    cycles = fit.model.span * omega / math.tau
    track = envelope(fit.t, fit.residual + fit.waves[0].real, omega, 1 + int(cycles / 500))
    size = np.abs(track.z)
    if cycles < 10 or len(track) < 20 or not size.max() > 0:
        return []
    t, weight = track.t + track.window / 2, size * (size > 0.1 * size.max())
    line = np.vstack([np.ones(len(t)), t - t[0]]) * weight
    rate = -solve(line @ line.T, line @ (np.log(size + 1e-100) * weight))[1]
    law = Law(float(fit.t[0]), fit.model.span, max(rate, 1 / fit.model.span))
    rows = np.vstack([line, law.shapes(t, bends) * weight])
    _, shift, *found = solve(rows @ rows.T, rows @ (np.unwrap(np.angle(track.z)) * weight)).tolist()
    poles = (complex(-rate, omega + shift), *fit.model.poles[1:])
    return [replace(fit.model, poles=poles, law=replace(law, bends=tuple(found)))]
