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
# Two overlapping modes must gain this many times more over one non-linear mode than they leave unexplained.
CLEARLY = 5.0
# A term that can be spared is made up for within this many steps.
PRUNING_STEPS = 6
# A pendulum let go from 120° starts only 27 % below its frequency.
MOST_DETUNED = 0.3


def floor_of(fit: Fit, quantum: float) -> Floor:
    """The noise that a fit leaves."""
    return Floor(fit.t, fit.residual, len(fit.coefficients) + len(fit.model.parameters), quantum)


def is_near(pole: complex, main: complex) -> bool:
    """Whether two modes are close enough to beat."""
    return abs(pole.imag - main.imag) < NEAR * main.imag


def overlap(pole: complex, other: complex, span: float) -> bool:
    """Whether two modes merge into one peak of the spectrum of a stretch of length `span`."""
    return abs(pole.imag - other.imag) < max(2 * abs(pole.real) + abs(other.real), math.pi / span)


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
        if len(fit.t) <= 2 * (len(fit.jacobian) + 4):
            break
        model, floor, main = fit.model, floor_of(fit, quantum), mean_pole(fit)
        least = NEGLIGIBLE * fit.energies[0]
        pole, energy = best_pole(fit.t, fit.residual, 1.5 * math.tau / model.span, 0.98 * math.pi)
        bendable = not law_tried and (not model.law or len(model.law.bends) < MAX_BENDS)
        bend = bend_gain(fit, len(model.law.bends) + 2 if model.law else 3)[0] if bendable else 0.0
        # In a short stretch the misfit is itself most of the floor, so its share counts too.
        bent = bend > max(LAW_GAIN * min(floor(main), max(floor.least, fit.misfit / 60)), least / 20)
        options = []
        # A close mode hides mostly inside the main one, so what shows of it is small.
        shows = energy > max(MODE_GAIN / 2 * floor(pole), least) or (bent and is_near(pole, main))
        if shows and len(model.poles) < MAX_MODES and (trial := _with_mode(fit, pole, quantum)):
            options.append((trial.misfit + LAW_GAIN / 2 * floor_of(trial, quantum)(main), trial))
        if bent and (not options or is_near(pole, main) or bend > energy):
            trial = _with_law(fit)
            if fit.misfit - trial.misfit > LAW_GAIN * floor_of(trial, quantum)(main) and _lawful(trial):
                options.append((trial.misfit, trial))
            else:
                law_tried = True
        if not options:
            break
        fit = min(options, key=lambda option: option[0])[1]
    return prune(fit, quantum)


def prune(fit: Fit, quantum: float) -> Fit:
    """Drop the modes, the law and the baseline terms that the samples no longer call for."""
    fit = _without(fit, [*_strays(fit), *(_overlapping(fit) if fit.model.law else [])])
    floor = floor_of(fit, quantum)
    for index in range(len(fit.model.poles) - 1, 0, -1):
        poles = fit.model.poles
        without = replace(fit.model, poles=poles[:index] + poles[index + 1 :])
        if project(without, fit.t, fit.y).misfit - fit.misfit < MODE_GAIN * floor(poles[index]):
            fit = refine(without, fit.t, fit.y)
    while law := fit.model.law:
        main = mean_pole(fit)
        if law.bends:
            poles = (complex(fit.model.poles[0].real, main.imag), *fit.model.poles[1:])
            model = replace(fit.model, poles=poles, law=replace(law, bends=law.bends[:-2]))
        else:
            model = replace(fit.model, poles=(main, *fit.model.poles[1:]), law=None)
        simpler = refine(model, fit.t, fit.y, PRUNING_STEPS)
        if simpler.misfit - fit.misfit > TREND_GAIN * floor(main) and _lawful(fit):
            break
        fit = simpler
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


def local_poles(fit: Fit, t: Floats) -> tuple[Floats, Floats, Floats]:
    """The main mode's amplitude, rate and omega at each of the times."""
    pole, size = fit.model.poles[0], abs(fit.sizes[0])
    if (law := fit.model.law) is None:
        ones = np.ones(len(t))
        return size * np.exp(pole.real * (t - fit.model.origin)), -pole.real * ones, pole.imag * ones
    a = np.maximum(law.amplitude(t, -pole.real), 1e-9)
    omega = pole.imag + law.phase(t + 0.5) - law.phase(t - 0.5)
    return size * a, law.friction / a - pole.real + law.drag * a, omega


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
    cycles = fit.model.span * mean_pole(fit).imag / math.tau
    return 0 if fit.model.level else int(np.clip(cycles / 1.5, 1, MAX_DEGREE))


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


def _with_mode(fit: Fit, pole: complex, quantum: float) -> Fit | None:
    """The fit with one more mode, if that is a mode and not a part of one misshapen decay.

    Peaks that stand apart in the spectrum are taken at their word. A pair that overlaps can mimic
    almost any smooth envelope, so it must do clearly better than one non-linear mode does.
    """
    trial = _main_first(refine(replace(fit.model, poles=(*fit.model.poles, pole)), fit.t, fit.y))
    if trial.model.law and _overlapping(trial):
        poles = (mean_pole(trial), *trial.model.poles[1:])
        trial = _main_first(refine(replace(trial.model, poles=poles, law=None), fit.t, fit.y))
    floor, main = floor_of(trial, quantum), mean_pole(trial)
    if fit.misfit - trial.misfit < MODE_GAIN * floor(pole) or _strays(trial) or not _lawful(trial):
        return None
    if not (partners := _overlapping(trial)):
        return trial
    cancelling = trial.energies.sum() > 5 * np.sum(trial.waves.real.sum(axis=0) ** 2)
    if cancelling or any(partner.real * trial.model.span > 0.5 for partner in partners):
        return None
    if len(partners) <= len(_overlapping(fit)):
        return trial
    rival = _with_law(fit if fit.model.law else _with_law(fit))
    left = bend_gain(trial, 7)[0]
    return trial if rival.misfit - trial.misfit > max(LAW_GAIN * floor(main), CLEARLY * left) else None


def _overlapping(fit: Fit) -> list[complex]:
    """The lesser modes that merge with the main one."""
    main = mean_pole(fit)
    return [pole for pole in fit.model.poles[1:] if overlap(pole, main, fit.model.span)]


def _strays(fit: Fit) -> list[complex]:
    """The lesser modes that do not swing, and could only be making up for the main one."""
    return [
        pole
        for pole in fit.model.poles[1:]
        if abs(pole.real) > pole.imag / 2 or pole.imag * fit.model.span < math.tau
    ]


def _lawful(fit: Fit) -> bool:
    """Whether a real rig could obey the fit's law: the swing never grows, and keeps near its frequency."""
    if fit.model.law is None:
        return True
    amplitude, _, omega = local_poles(fit, np.linspace(fit.t[0], fit.t[-1], 200))
    strayed = np.abs(omega[amplitude >= 0.3 * amplitude.max()] / mean_pole(fit).imag - 1).max()
    return bool(strayed < MOST_DETUNED and np.all(amplitude <= 1.05 * np.minimum.accumulate(amplitude)))


def _without(fit: Fit, unwanted: list[complex]) -> Fit:
    if not unwanted:
        return fit
    poles = (fit.model.poles[0], *(pole for pole in fit.model.poles[1:] if pole not in unwanted))
    return refine(replace(fit.model, poles=poles), fit.t, fit.y)


def _with_law(fit: Fit) -> Fit:
    """The fit with a law, or with a suppler one, from the better of two starts."""
    fit = _without(fit, _overlapping(fit))
    model = fit.model
    law = replace(model.law, bends=(*model.law.bends, 0.0, 0.0)) if model.law else blank_law(fit)
    starts = [replace(model, law=law), *_tracked(fit, len(law.bends))]
    trial = refine(min(starts, key=lambda start: project(start, fit.t, fit.y).misfit), fit.t, fit.y)
    if model.law or _lawful(trial):
        return trial
    return refine(replace(model, law=replace(law, bends=())), fit.t, fit.y)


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
