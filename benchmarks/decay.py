"""The log decrement's error against the Cramér-Rao bound, beside the peers, and the time that it takes.

RIGKIT_SEEDS sets the trials in each cell of the grid. The peers, which are slow, get the first ten.
"""

import itertools
import math
import os
import statistics
import time

import numpy as np

from benchmarks._coverage import covered, holds, rms
from benchmarks._decay_peers import PEERS, attempt
from benchmarks._decay_signals import efficient_weights, times, viscous
from rigkit.analysis.decay import analyse_decay
from rigkit.arrays import Floats
from rigkit.errors import MeasurementError

DECREMENTS, PER_CYCLE, NOISES = (0.005, 0.03, 0.15, 0.6, 1.5), (8, 40, 200), (0.003, 0.02, 0.1)
OFFSET, MOST_SAMPLES = 0.3, 10_000
PEER_TRIALS = 10
WITHIN, MILLISECONDS = 1.15, 100.0


def cell(decrement: float, per_cycle: int, noise: float, trials: int) -> tuple[float, Floats, Floats]:
    """Print one row. Returns the RMS error over the bound, and each error and u, in bounds."""
    t = times(min(max(3 / decrement, 5), MOST_SAMPLES / per_cycle), per_cycle)
    rows, signals = [], []
    for seed in range(trials):
        random = np.random.default_rng([seed, per_cycle, round(1e4 * noise), round(1e4 * decrement)])
        phase, hiss = random.uniform(0, math.tau), random.normal(0, noise, len(t))
        signals.append(viscous(t, decrement, phase) + hiss)
        weights = efficient_weights(t, decrement, phase)
        try:
            found = analyse_decay(t, signals[-1] + OFFSET)["log_decrement"]
            error, u = found.value - decrement, found.u
        except MeasurementError:
            error = u = math.nan
        rows.append((error, u, weights @ hiss, noise * np.linalg.norm(weights)))
    errors, us, ideal, bounds = np.array(rows).T
    given = np.isfinite(errors)
    # The ideal estimator's errors on the same noise have the bound as their RMS, less the luck of the draw.
    ratio = rms(errors[given]) / rms(ideal[given])
    line = (
        f"{decrement:6}{per_cycle:5}{noise:7.1%}{rms(bounds) / decrement:9.3%}{ratio:8.2f}{(~given).sum():8}"
    )
    for peer, settings in PEERS.values():
        tried = [[attempt(peer, t, y, setting) for y in signals[:PEER_TRIALS]] for setting in settings]
        answers = [x[np.isfinite(x)] for x in np.array(tried) if np.isfinite(x).mean() >= 0.5]
        best = min((rms(x - decrement) for x in answers), default=math.nan)
        line += f"{best / rms(ideal[:PEER_TRIALS]):11.1f}" if answers else f"{'none':>11}"
    print(line, flush=True)
    return ratio, errors / bounds, us / bounds


def milliseconds(decrement: float, per_cycle: int) -> float:
    """The median CPU time for 10,000 samples."""
    t, spent = times(MOST_SAMPLES / per_cycle, per_cycle), []
    for seed in range(9):
        y = viscous(t, decrement, seed) + np.random.default_rng(seed).normal(0, 0.02, len(t))
        start = time.process_time()
        analyse_decay(t, y)
        spent.append(1e3 * (time.process_time() - start))
    return statistics.median(spent)


def main() -> bool:
    trials = int(os.environ.get("RIGKIT_SEEDS", "200"))
    print(f"RMS error of the log decrement as a multiple of the bound, over {trials} trials a row")
    print(" delta rate  noise    bound  rigkit refused" + "".join(f"{name:>11}" for name in PEERS))
    ratios, errors, us = zip(
        *(cell(*point, trials) for point in itertools.product(DECREMENTS, PER_CYCLE, NOISES)), strict=True
    )
    error, u = np.concatenate(errors), np.concatenate(us)
    given = np.isfinite(error)
    share = covered(error[given], u[given])
    print(f"In all {rms(error[given]):.3f} times the bound, at worst {max(ratios):.2f} (target {WITHIN})")
    print(f"Within 2u: {share:.1%} (target 93 to 97 %). Refused: {(~given).sum()} of {len(given)}")
    spent = [milliseconds(*point) for point in ((0.005, 8), (0.005, 200), (0.03, 40), (0.15, 200), (1.5, 40))]
    print(f"10,000 samples take {min(spent):.0f} to {max(spent):.0f} ms (target {MILLISECONDS:.0f})")
    return max(ratios) <= WITHIN and holds(share) and given.mean() > 0.995 and max(spent) < MILLISECONDS
