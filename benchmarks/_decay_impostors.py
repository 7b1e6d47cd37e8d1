"""Signals with no free decay in them. Each is a function of a time that runs from 0 to 1."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from benchmarks._decay_cases import between
from benchmarks._decay_signals import coloured, pink
from rigkit.arrays import Floats

Impostor = Callable[[Generator, Floats], Floats]


def recorded(kind: Impostor, seed: int) -> tuple[Floats, Floats]:
    """Times and values, of random length and with a sensor's noise."""
    random = np.random.default_rng([seed, *kind.__name__.encode()])
    x = np.linspace(0, 1, round(between(random, 100, 4000)))
    return 10 * x, kind(random, x) + random.normal(0, between(random, 0.001, 0.05), len(x))


def white_noise(random: Generator, x: Floats) -> Floats:
    return random.normal(size=len(x))


def red_noise(random: Generator, x: Floats) -> Floats:
    return coloured(random, len(x), between(random, 1, 100))


def pink_noise(random: Generator, x: Floats) -> Floats:
    return pink(random, len(x))


def random_walk(random: Generator, x: Floats) -> Floats:
    return np.cumsum(random.normal(size=len(x)))


def drifting_line(random: Generator, x: Floats) -> Floats:
    return x + random.uniform(-0.2, 0.2) * x**2


def steady_sine(random: Generator, x: Floats) -> Floats:
    return np.sin(math.tau * (between(random, 4, len(x) / 5) * x + random.uniform()))


def wandering_sine(random: Generator, x: Floats) -> Floats:
    return (1 + 0.02 * coloured(random, len(x), len(x) / 5)) * steady_sine(random, x)


def growing_sine(random: Generator, x: Floats) -> Floats:
    return np.exp(random.uniform(0.5, 3) * (x - 1)) * steady_sine(random, x)


def overdamped(random: Generator, x: Floats) -> Floats:
    """Let go from a displacement, or struck, at a damping ratio from 1 to 4."""
    zeta = between(random, 1.001, 4)
    slow, fast = -zeta + math.sqrt(zeta**2 - 1), -zeta - math.sqrt(zeta**2 - 1)
    angle = np.maximum(x - random.uniform(0, 0.3), 0) * between(random, 15, 60) * zeta
    y = np.exp(slow * angle) - random.choice([1, slow / fast]) * np.exp(fast * angle)
    return np.asarray(y / y.max())


IMPOSTORS: list[Impostor] = [
    white_noise, red_noise, pink_noise, random_walk, drifting_line, steady_sine, wandering_sine, growing_sine,
    overdamped,
]  # fmt: skip
