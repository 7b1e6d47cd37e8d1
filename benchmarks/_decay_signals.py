"""Free vibrations with a known truth, made from the equation of motion and sharing no code with rigkit.

Time runs in undamped or damped cycles of `FREQUENCY`, and the first amplitude is about one.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from rigkit.arrays import Floats

FREQUENCY = 8.0


def times(cycles: float, per_cycle: float) -> Floats:
    """Even sample times."""
    return np.arange(round(cycles * per_cycle)) / (per_cycle * FREQUENCY)


def viscous(t: Floats, decrement: float, phase: float = 0.0, frequency: float = FREQUENCY) -> Floats:
    """The textbook solution, from t = 0. Before that the rig is at rest."""
    turns = frequency * np.maximum(t, 0)
    return np.asarray(np.where(t >= 0, np.exp(-decrement * turns) * np.cos(math.tau * turns + phase), 0.0))


def held(t: Floats, decrement: float) -> Floats:
    """The displacement of a rig held at one until t = 0, then let go."""
    lag = math.atan(decrement / math.tau)
    return np.asarray(np.where(t >= 0, viscous(t, decrement, -lag) / math.cos(lag), 1.0))


def integrated(
    t: Floats,
    *,
    zeta: float = 0.0,
    friction: float = 0.0,
    drag: float = 0.0,
    cubic: float = 0.0,
    acceleration: bool = False,
) -> Floats:
    """x'' + 2ζx' + friction·sign(x') + drag·x'|x'| + x + cubic·x³ = 0, held at one until t = 0.

    It is integrated swing by swing, and sticks where the spring cannot overcome the friction.
    """
    from scipy.integrate import solve_ivp

    def force(x: Floats, v: Floats, way: float) -> Floats:
        return -2 * zeta * v - way * (friction + drag * v**2) - x - cubic * x**3

    def slope(_: float, state: Floats, way: float) -> Floats:
        return np.array([state[1], force(state[0], state[1], way)])

    def turned(_: float, state: Floats, way: float) -> float:
        return float(way * state[1])

    vars(turned).update(terminal=True, direction=-1)
    options: Any = {"method": "DOP853", "dense_output": True, "events": turned, "rtol": 1e-8, "atol": 1e-11}
    angle, now, x = math.tau * FREQUENCY * t, 0.0, 1.0
    out = np.full(len(t), 0.0 if acceleration else 1.0)
    while now < angle[-1] and abs(x + cubic * x**3) > max(friction, 1e-6):
        way = -math.copysign(1, x)
        swing = solve_ivp(slope, (now, now + 50), [x, 0.0], args=(way,), **options)
        assert swing.sol is not None
        during = (angle >= now) & (angle < swing.t[-1])
        now, x = float(swing.t[-1]), float(swing.y[0, -1])
        if during.any():
            position, velocity = swing.sol(angle[during])
            out[during] = force(position, velocity, way) if acceleration else position
        out[angle >= now] = 0.0 if acceleration else x
    return out


def coloured(random: Generator, count: int, memory: float) -> Floats:
    """First-order autoregressive noise of unit variance, correlated over `memory` samples."""
    from scipy.signal import lfilter

    keep, settle = math.exp(-1 / memory), round(10 * memory)
    white = random.normal(size=count + settle)
    return np.asarray(lfilter([math.sqrt(1 - keep**2)], [1, -keep], white)[settle:])


def pink(random: Generator, count: int) -> Floats:
    """Noise of unit variance whose power falls as 1/f."""
    spectrum = np.fft.rfft(random.normal(size=4 * count))
    noise = np.fft.irfft(spectrum / np.sqrt(np.maximum(np.arange(len(spectrum)), 4)))
    return np.asarray(noise[:count] / noise.std())


def efficient_weights(t: Floats, decrement: float, phase: float) -> Floats:
    """What each sample's noise adds to the decrement of an estimator that attains the Cramér-Rao bound.

    Size, phase, frequency and offset are unknown too. The bound is their norm times the noise.
    """
    turns = FREQUENCY * t
    cosine, sine = (np.exp(-decrement * turns) * f(math.tau * turns + phase) for f in (np.cos, np.sin))
    by_frequency = -turns * (decrement * cosine + math.tau * sine)
    slopes = np.array([-turns * cosine, by_frequency, cosine, sine, np.ones(len(turns))])
    return np.asarray(np.linalg.solve(slopes @ slopes.T, slopes)[0])
