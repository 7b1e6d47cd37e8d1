"""Giving the main mode a law by which its damping and frequency depend on amplitude."""

import math
from dataclasses import replace

import numpy as np

from rigkit.analysis.decay.envelope import envelope
from rigkit.analysis.decay.fitting import Fit, project, refine, solve
from rigkit.analysis.decay.model import Law, Model
from rigkit.analysis.decay.poles import (
    local_poles,
    mean_pole,
    overlapping,
    without_modes,
)

# A pendulum let go from 120° starts only 27 % below its frequency.
MOST_DETUNED = 0.3


def blank_law(fit: Fit) -> Law:
    """A law that changes nothing yet, paced to the main mode's fall."""
    size = np.abs(fit.waves[0]) ** 2
    mean_life = float(size @ (fit.t - fit.t[0]) / (size.sum() + 1e-300))
    return Law(float(fit.t[0]), fit.model.span, 0.5 / max(mean_life, 1.0))


def bend_gain(fit: Fit, order: int) -> tuple[float, int]:
    """What smooth changes to the main mode's amplitude and phase would gain, and how many they are."""
    shapes = blank_law(fit).shapes(fit.t, order)
    return fit.gain(np.vstack([shapes * fit.waves[0].real, shapes * fit.waves[0].imag]))


def lawful(fit: Fit) -> bool:
    """Whether a real rig could obey the fit's law: the swing never grows, and keeps near its frequency."""
    if fit.model.law is None:
        return True
    amplitude, _, omega = local_poles(fit, np.linspace(fit.t[0], fit.t[-1], 200))
    strayed = np.abs(omega[amplitude >= 0.3 * amplitude.max()] / mean_pole(fit).imag - 1).max()
    return bool(strayed < MOST_DETUNED and np.all(amplitude <= 1.05 * np.minimum.accumulate(amplitude)))


def with_law(fit: Fit) -> Fit:
    """The fit with a law, or with a suppler one, from the better of two starts."""
    fit = without_modes(fit, overlapping(fit))
    model = fit.model
    law = replace(model.law, bends=(*model.law.bends, 0.0, 0.0)) if model.law else blank_law(fit)
    if model.level and not model.law:
        return refine(replace(model, law=replace(law, bends=())), fit.t, fit.y)
    starts = [replace(model, law=law), *_tracked(fit, len(law.bends))]
    trial = refine(min(starts, key=lambda start: project(start, fit.t, fit.y).misfit), fit.t, fit.y)
    if model.law or lawful(trial):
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
