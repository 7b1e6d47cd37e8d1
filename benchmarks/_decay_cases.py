"""Decays as labs really record them: each function spoils a randomly drawn rig in one way."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from benchmarks._decay_signals import FREQUENCY, coloured, held, pink, times, viscous
from rigkit.arrays import Floats


@dataclass(frozen=True)
class Case:
    """Samples of a viscous decay at `FREQUENCY`, released at t = 0. The `noise` is yet to be added."""

    t: Floats
    y: Floats
    decrement: float
    noise: float

    @property
    def turns(self) -> Floats:
        return FREQUENCY * self.t

    def plus(self, more: Floats) -> "Case":
        return replace(self, y=self.y + more)

    def noisy(self, random: Generator) -> "Case":
        return replace(self, y=self.y + random.normal(0, self.noise, len(self.t)), noise=0.0)


def between(random: Generator, low: float, high: float) -> float:
    """A draw that is uniform in its logarithm."""
    return math.exp(random.uniform(math.log(low), math.log(high)))


def plain(random: Generator, lead: float = 0.0, most: float = 0.8, lives: float = 0.0) -> Case:
    """A blow after `lead` cycles of rest, recorded for some time constants (`lives`)."""
    decrement, per_cycle = between(random, 0.02, most), between(random, 10, 60)
    t = times(lead + max((lives or between(random, 1.5, 8)) / decrement, 5), per_cycle) - lead / FREQUENCY
    phase = random.choice([-0.5, 0.5]) * math.pi if lead else random.uniform(0, math.tau)
    return Case(t, viscous(t, decrement, phase), decrement, between(random, 0.002, 0.03))


def lead_in(random: Generator) -> Case:
    return plain(random, between(random, 0.3, 100))


def held_aside(random: Generator) -> Case:
    """Drawn aside by an unsteady hand, held, and let go."""
    case, pull, hold = plain(random, 15), random.uniform(0.5, 5), random.uniform(0, 8)
    drawn = np.sin(np.clip((case.turns + pull + hold) / pull, 0, 1) * math.pi / 2) ** 2
    tremor = 0.02 * np.sin(random.uniform(1, 12) * case.turns) * (case.t < 0)
    return replace(case, y=drawn * (held(case.t, case.decrement) + tremor))


def pushed(random: Generator) -> Case:
    """A ragged force for a few cycles, as of a hand that sets the rig going."""
    case, length = plain(random, 10), random.uniform(0.5, 4)
    force = coloured(random, len(case.t), 0.2 / (case.turns[1] - case.turns[0]))
    y = np.convolve(force * (case.t < 0) * (case.turns > -length), _impulse_response(case))[: len(case.t)]
    return replace(case, y=y / np.abs(y[case.t > 0]).max())


def driven_first(random: Generator) -> Case:
    """Driven near resonance, from rest or for long, until the drive is switched off."""
    case, length = plain(random, 80, lives=4), between(random, 3, 80)
    ratio = 1 + random.uniform(-0.5, 0.5) * case.decrement / math.pi
    force = np.sin(math.tau * ratio * case.turns) * (case.t < 0) * (case.turns > -length)
    y = np.convolve(force, _impulse_response(case))[: len(case.t)]
    kept = case.turns > -length * random.uniform(0.5, 1.5)
    return replace(case, t=case.t[kept], y=y[kept] / np.abs(y[case.t > 0]).max())


def _impulse_response(case: Case) -> Floats:
    return viscous(case.t - case.t[0], case.decrement, -math.pi / 2)


def plucks(random: Generator) -> Case:
    """Several blows of unlike size, each before the last has quite died."""
    case = plain(random)
    starts = np.cumsum(np.maximum(random.uniform(1.5, 6, random.integers(3, 7)) / case.decrement, 4))
    t = times(starts[-1] - starts[0] + 2, 1 / case.turns[1]) + (starts[0] - 2) / FREQUENCY
    blows = (random.uniform(0.5, 1) * viscous(t - s / FREQUENCY, case.decrement, 1.57) for s in starts[:-1])
    return replace(case, t=t, y=sum(blows, np.zeros(len(t))))


def caught(random: Generator) -> Case:
    """Stopped by hand in mid-swing, after which the sensor is picked up."""
    case = plain(random, 3, 0.3, lives=4)
    late = np.maximum(case.turns - max(random.uniform(0.5, 2) / case.decrement, 4), 0)
    handling = coloured(random, len(late), 8) * random.uniform(0, 1.5) * (late > 2) * (late < 6)
    return replace(case, y=case.y * np.exp(-between(random, 1, 10) * late) + handling)


def clipped(random: Generator) -> Case:
    case = plain(random, 2, lives=6).noisy(random)
    return replace(case, y=np.clip(case.y, -random.uniform(0.3, 1.2), random.uniform(0.25, 0.7)))


def quantised(random: Generator) -> Case:
    case, step = plain(random, 2), between(random, 0.01, 0.15)
    y = case.y + random.normal(0, step * between(random, 0.05, 0.6), len(case.t))
    return replace(case, y=np.round(y / step + random.uniform()) * step, noise=0.0)


def drifting(random: Generator) -> Case:
    """A slope, the creep of a spring, and a slow wander."""
    case = plain(random, 2)
    x = (case.t - case.t[0]) / np.ptp(case.t)
    slope, creep, wander = random.normal(size=3)
    return case.plus(1000 + 2 * slope * x + 0.5 * creep * np.exp(-3 * x) + 0.1 * wander * np.sin(5 * x))


def spiky(random: Generator) -> Case:
    case = plain(random, 2)
    hit = random.uniform(size=len(case.t)) < between(random, 0.002, 0.03)
    return case.plus(hit * random.normal(0, between(random, 0.5, 100), len(hit)))


def humming(random: Generator) -> Case:
    """Mains and its third harmonic, up to as strong as the first swing."""
    case, size = plain(random, 4), between(random, 0.02, 1)
    angle = math.tau * random.uniform(49.9, 50.1) * case.t + random.uniform(0, math.tau)
    return case.plus(size * (np.sin(angle) + 0.2 * np.sin(3 * angle)))


def uneven(random: Generator) -> Case:
    """Sampled at uneven moments, which are recorded truly."""
    case = plain(random)
    t = np.cumsum(random.gamma(shape := between(random, 1, 30), case.t[1] / shape, len(case.t)))
    return replace(case, t=t, y=viscous(t, case.decrement))


def jittered(random: Generator) -> Case:
    """Sampled evenly, but stamped late by varying amounts."""
    case = plain(random)
    return replace(case, t=case.t + case.t[1] * random.uniform(0, random.uniform(0.1, 1), len(case.t)))


def gappy(random: Generator) -> Case:
    case = plain(random, 2, 0.4)
    kept = random.uniform(size=len(case.t)) > 0.02
    for start in random.uniform(0, case.t[-1], random.integers(1, 5)):
        kept &= (case.t < start) | (case.t > start + between(random, 0.01, 0.15) * case.t[-1])
    return replace(case, t=case.t[kept], y=case.y[kept])


def repeated_readings(random: Generator) -> Case:
    """Polled faster than the sensor updates, so that readings repeat."""
    case = plain(random, 2)
    t = np.arange(case.t[0], case.t[-1], (case.t[1] - case.t[0]) / random.uniform(1.2, 4))
    case = case.noisy(random)
    return replace(case, t=t, y=case.y[np.searchsorted(case.t, t, "right") - 1])


def distorted(random: Generator) -> Case:
    """A sensor that also feels the square of the motion, as a phone on a pendulum does."""
    case = plain(random, 2)
    return case.plus(between(random, 0.02, 0.4) * case.y**2)


def close_modes(random: Generator) -> Case:
    case = plain(random, 2, 0.15, lives=random.uniform(3, 6))
    apart = random.choice([-1, 1]) * between(random, case.decrement / 2, 0.25)
    other = viscous(case.t, case.decrement * random.uniform(1, 2), 1.57, FREQUENCY * (1 + apart))
    return case.plus(random.uniform(0.15, 0.75) * other)


def three_modes(random: Generator) -> Case:
    case = plain(random, 2, 0.4)
    for ratio in (random.uniform(1.4, 2.8), random.uniform(3.2, 4.5)):
        other = viscous(case.t, case.decrement * random.uniform(0.7, 2), 1.57, FREQUENCY * ratio)
        case = case.plus(random.uniform(0.2, 0.9) * other)
    return case


def red_noise(random: Generator) -> Case:
    case = plain(random)
    return replace(case.plus(case.noise * coloured(random, len(case.t), between(random, 1, 30))), noise=0.0)


def pink_noise(random: Generator) -> Case:
    case = plain(random)
    return replace(case.plus(case.noise * pink(random, len(case.t))), noise=0.0)


def brief(random: Generator) -> Case:
    """Two and a half to four cycles."""
    decrement, t = between(random, 0.1, 1.5), times(random.uniform(2.5, 4), between(random, 10, 200))
    return Case(
        t, viscous(t, decrement, random.uniform(0, math.tau)), decrement, between(random, 0.002, 0.02)
    )


def long_tail(random: Generator) -> Case:
    """A short ringing in a recording that was left running."""
    case = plain(random, between(random, 10, 500))
    t = np.arange(case.t[0], case.t[-1] + 500 / FREQUENCY, case.t[1] - case.t[0])
    wander = 0.05 * np.sin(t * random.uniform(0.1, 0.5))
    return replace(case, t=t, y=viscous(t, case.decrement, 1.57) + wander)


SPOILT: list[Callable[[Generator], Case]] = [
    plain, brief, lead_in, long_tail, held_aside, pushed, driven_first, plucks, caught, clipped, quantised,
    drifting, spiky, humming, uneven, jittered, gappy, repeated_readings, distorted, close_modes, three_modes,
]  # fmt: skip
COLOURED: list[Callable[[Generator], Case]] = [red_noise, pink_noise]
