"""Choosing the model: each mode, baseline term and non-linearity must earn its place above the noise."""

import math
from dataclasses import replace

import numpy as np

from rigkit.analysis.decay.fitting import Fit, project, refine, solve
from rigkit.analysis.decay.laws import bend_gain, lawful, with_law
from rigkit.analysis.decay.poles import (
    is_near,
    main_first,
    mean_pole,
    overlapping,
    strays,
    without_modes,
)
from rigkit.analysis.decay.spectra import Floor, best_pole

MAX_MODES, MAX_DEGREE, MAX_BENDS = 7, 6, 6
# Falls in chi-square that noise alone brings about once in a thousand fits. A mode's is the highest
# because it is the best of a search over every frequency.
MODE_GAIN, LAW_GAIN, TREND_GAIN = 36.0, 18.0, 13.0
# A term with less than this share of the main mode's energy cannot move it by anything that matters.
NEGLIGIBLE = 2e-5
# Two overlapping modes must gain this many times more over one non-linear mode than they leave unexplained.
CLEARLY = 5.0
# In fewer cycles than this a pair of modes has as many unknowns as the envelope has features.
PAIR_CYCLES = 6.0
# A term that can be spared is made up for within this many steps.
PRUNING_STEPS = 6


def floor_of(fit: Fit, quantum: float) -> Floor:
    """The noise that a fit leaves."""
    return Floor(fit.t, fit.residual, len(fit.coefficients) + len(fit.model.parameters), quantum)


def grow(fit: Fit, quantum: float) -> Fit:
    """Add the most telling term until none is significant, then drop those made needless."""
    law_tried = False
    for _ in range(2 * MAX_MODES):
        fit = _with_trend(main_first(fit), quantum)
        if len(fit.t) <= 2 * (len(fit.jacobian) + 4):
            break
        model, floor, main = fit.model, floor_of(fit, quantum), mean_pole(fit)
        least = NEGLIGIBLE * fit.energies[0]
        pole, energy = best_pole(fit.t, fit.residual, 1.5 * math.tau / model.span, 0.98 * math.pi)
        bendable = not law_tried and (
            not model.law or len(model.law.bends) < (2 if model.level else MAX_BENDS)
        )
        bend = bend_gain(fit, len(model.law.bends) + 2 if model.law else 3)[0] if bendable else 0.0
        # In a short stretch the misfit is itself most of the floor, so its share counts too.
        bent = bend > max(LAW_GAIN * min(floor(main), max(floor.least, fit.misfit / 60)), least / 20)
        sticking = bendable and model.level and not model.law
        options = []
        # A close mode hides mostly inside the main one, so what shows of it is small.
        shows = energy > max(MODE_GAIN / 2 * floor(pole), least) or (bent and is_near(pole, main))
        if (
            shows
            and not sticking
            and len(model.poles) < MAX_MODES
            and (trial := with_mode(fit, pole, quantum))
        ):
            options.append((trial.misfit + LAW_GAIN / 2 * floor_of(trial, quantum)(main), trial))
        if (bent or sticking) and (not options or is_near(pole, main) or bend > energy):
            trial = with_law(fit)
            # Where the swing sticks, friction is one term that is looked for, not the best of several.
            wanted = TREND_GAIN / 2 if sticking else LAW_GAIN
            if fit.misfit - trial.misfit > wanted * _law_noise(trial, quantum) and lawful(trial):
                options.append((trial.misfit, trial))
            else:
                law_tried = True
        if options:
            fit = min(options, key=lambda option: option[0])[1]
        elif not sticking:
            break
    return prune(fit, quantum)


def prune(fit: Fit, quantum: float) -> Fit:
    """Drop the modes, the law and the baseline terms that the samples no longer call for."""
    fit = without_modes(fit, [*strays(fit), *(overlapping(fit) if fit.model.law else [])])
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
        wanted = TREND_GAIN / 2 if model.level and not model.law else TREND_GAIN
        if simpler.misfit - fit.misfit > wanted * _law_noise(fit, quantum) and lawful(fit):
            break
        fit = simpler
    while fit.model.degree:
        last, gram = len(fit.coefficients) - 1, fit.jacobian @ fit.jacobian.T
        variance = solve(gram, np.eye(len(gram))[last])[last] * fit.misfit / max(len(fit.t) - len(gram), 1)
        if fit.coefficients[last] ** 2 > 0.7 * TREND_GAIN * variance and fit.model.degree <= _top_degree(fit):
            break
        fit = refine(replace(fit.model, degree=fit.model.degree - 1), fit.t, fit.y)
    return main_first(fit)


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


def with_mode(fit: Fit, pole: complex, quantum: float) -> Fit | None:
    """The fit with one more mode, if that is a mode and not a part of one misshapen decay.

    Peaks that stand apart in the spectrum are taken at their word. A pair that overlaps can mimic
    almost any smooth envelope, so it must do clearly better than one non-linear mode does.
    """
    trial = main_first(refine(replace(fit.model, poles=(*fit.model.poles, pole)), fit.t, fit.y))
    if trial.model.law and overlapping(trial):
        poles = (mean_pole(trial), *trial.model.poles[1:])
        trial = main_first(refine(replace(trial.model, poles=poles, law=None), fit.t, fit.y))
    floor, main = floor_of(trial, quantum), mean_pole(trial)
    if fit.misfit - trial.misfit < MODE_GAIN * floor(pole) or strays(trial) or not lawful(trial):
        return None
    if not (partners := overlapping(trial)):
        return trial
    cancelling = trial.energies.sum() > 5 * np.sum(trial.waves.real.sum(axis=0) ** 2)
    brief = main.imag * trial.model.span < PAIR_CYCLES * math.tau
    if cancelling or brief or any(partner.real * trial.model.span > 0.5 for partner in partners):
        return None
    if len(partners) <= len(overlapping(fit)):
        return trial
    rival = with_law(fit if fit.model.law else with_law(fit))
    left = bend_gain(trial, 7)[0]
    return trial if rival.misfit - trial.misfit > max(LAW_GAIN * floor(main), CLEARLY * left) else None


def _law_noise(fit: Fit, quantum: float) -> float:
    """What a law must stand out from. A swing seen to stop dead is not viscous, so colour is no excuse."""
    near = floor_of(fit, quantum)(mean_pole(fit))
    return min(near, max(fit.misfit / len(fit.t), quantum**2 / 12)) if fit.model.level else near
