"""Accuracy and ±2u coverage of steady readings, and the finding of plateaus, against a planted truth."""

import math
from collections.abc import Callable

import numpy as np

from benchmarks._coverage import covered, holds, rms
from benchmarks.rotor import coloured
from rigkit.analysis.steady import find_plateaus, is_settled, steady_value
from rigkit.arrays import Floats

TRIALS = 1500
LOAD, RATE = 100_000.0, 80.0  # counts, and samples a second
SIGMA = 0.005 * LOAD

Noise = Callable[[np.random.Generator], Floats]


def glitched(rng: np.random.Generator, words: list[float], share: float, burst: int = 1) -> Floats:
    """Noise in σ, with a share of the readings replaced by `words`, as an HX711 does."""
    noise = rng.normal(size=400)
    for start in rng.integers(0, 400, round(share * 400 / burst)):
        noise[start : start + burst] = (rng.choice(words) - LOAD) / SIGMA
    return noise


def rippled(rng: np.random.Generator) -> Floats:
    ripple: Floats = np.sin(math.tau * (rng.uniform(8, 30) * np.arange(400) / RATE + rng.random()))
    return rng.normal(size=400) + 2 * ripple


WORDS = [0.0, *(2.0**n - 1 for n in range(8, 24))]
NOISES: dict[str, Noise] = {
    "white, 400 samples": lambda rng: rng.normal(size=400),
    "white, 20 samples": lambda rng: rng.normal(size=20),
    "coloured (0.5), 40 samples": lambda rng: coloured(rng, 40, 0.5),
    "coloured (0.8), 400 samples": lambda rng: coloured(rng, 400, 0.8),
    "coloured (0.95), 400 samples": lambda rng: coloured(rng, 400, 0.95),
    "white and slow (0.98), 2000": lambda rng: rng.normal(size=2000) + 0.5 * coloured(rng, 2000, 0.98),
    "ripple of 2 sigma": rippled,
    "5 % spikes": lambda rng: glitched(rng, WORDS, 0.05),
    "5 % spikes in bursts of 5": lambda rng: glitched(rng, WORDS, 0.05, 5),
    "5 % spikes only 3 sigma out": lambda rng: glitched(rng, [LOAD - 3 * SIGMA], 0.05),
}


def means(label: str, noise: Noise) -> bool:
    errors, us, moves, drifts = [], [], [], 0
    for seed in range(TRIALS):
        values = np.rint(LOAD + SIGMA * noise(np.random.default_rng(seed)))
        steady = steady_value(np.arange(len(values)) / RATE, values)
        errors.append(steady.value.value / LOAD - 1)
        us.append(steady.value.u / LOAD)
        drifts += any(caveat.code == "drifting" for caveat in steady.warnings)
        if "spikes" in label:
            unspoilt = SIGMA * np.random.default_rng(seed).normal(size=400).mean() / LOAD
            moves.append(abs(errors[-1] - unspoilt))
    share, error = covered(np.array(errors), np.array(us)), rms(np.array(errors))
    moved = f"; spikes move it by at most {max(moves):.3%}" if moves else ""
    print(
        f"{label:30} error {error:.3%}, median u {np.median(us) / error:.2f} of it, covered {share:.1%}, "
        f"called drifting {drifts / TRIALS:.1%}{moved}"
    )
    return holds(share) and max(moves, default=0.0) < 1e-3


def settling() -> bool:
    time = np.arange(80) / RATE
    verdicts = []
    for to_go in (0.0, 5.0):
        noises = (np.random.default_rng(seed).normal(0, 0.2, 80) for seed in range(TRIALS))
        approach = 100 - to_go * np.exp((time[-1] - time) / 2.0)
        verdicts.append(np.mean([is_settled(time, approach + noise, 1.0) for noise in noises]))
    print(f"Called settled: {verdicts[0]:.1%} when it is, {verdicts[1]:.1%} with five tolerances to go")
    return bool(verdicts[0] > 0.97 and verdicts[1] < 0.01)


def plateaus() -> bool:
    trials, right, errors = TRIALS // 5, 0, []
    for seed in range(trials):
        rng = np.random.default_rng(seed)
        loads = np.cumsum(rng.uniform(5, 20, rng.integers(1, 9))) + 20
        if rng.random() < 0.5:
            loads = np.r_[loads, loads[-2::-1]]
        lag, parts = rng.uniform(0.5, 10), []
        for previous, load in zip(np.r_[loads[0], loads[:-1]], loads, strict=True):
            parts.append(load + (previous - load) * np.exp(-np.arange(rng.integers(100, 400)) / lag))
        values = np.concatenate(parts)
        values += 10 ** rng.uniform(-2, 0) * coloured(rng, len(values), rng.choice([0.0, 0.7]))
        values[rng.random(len(values)) < 0.02] = 0.0
        time = np.arange(len(values)) / 10
        found = find_plateaus(time, values)
        if len(found) == len(loads):
            right += 1
            for (start, stop), load in zip(found, loads, strict=True):
                inside = (time >= start) & (time <= stop)
                errors.append(steady_value(time[inside], values[inside]).value.value / load - 1)
    print(
        f"Stepped logs: every plateau found in {right / trials:.1%}, level error {rms(np.array(errors)):.2%}"
    )
    return right > 0.97 * trials


def main() -> bool:
    return all([*(means(label, noise) for label, noise in NOISES.items()), settling(), plateaus()])
