"""Logs as another instrument would write them, from equations of motion that are integrated here."""

import numpy as np
from scipy.signal import lsim


def write_log(path, rate, columns):
    """A CSV file with a time column, and `columns` by heading."""
    count = len(next(iter(columns.values())))
    rows = np.column_stack([np.arange(count) / rate, *columns.values()])
    np.savetxt(path, rows, "%.7g", ",", header=",".join(["time (s)", *columns]), comments="")
    return path


def shaft_angle(rate, times, rpm):
    """The angle of a shaft whose speed runs straight between these figures."""
    time = np.arange(round(times[-1] * rate)) / rate
    return 0.3 + np.cumsum(np.interp(time, times, rpm)) * np.pi / 30 / rate


def tacho_volts(angle):
    return 5.0 * (angle % (2 * np.pi) < 1.0)


def unbalance_motion(rate, angle, natural, ratio, eccentricity):
    """x″ + 2ζωₙx′ + ωₙ²x = −e (cos θ)″, from rest."""
    centre = eccentricity * np.cos(angle)
    system = ([-1, 0, 0], [1, 2 * ratio * natural, natural**2])
    return lsim(system, centre - centre[0], np.arange(len(angle)) / rate)[1]


def noisy(values, sigma, seed=0):
    return values + np.random.default_rng(seed).normal(0, sigma, len(values))
