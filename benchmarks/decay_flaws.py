"""Whether the decay's error bar stays honest on flawed recordings, and whether what is no decay is refused.

RIGKIT_SEEDS sets the trials of each kind; the coloured noises get five times as many.
"""

import os
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from benchmarks._coverage import covered, holds
from benchmarks._decay_cases import COLOURED, SPOILT, Case
from benchmarks._decay_impostors import IMPOSTORS, recorded
from rigkit.analysis.decay import analyse_decay
from rigkit.arrays import Floats
from rigkit.errors import MeasurementError

# A result is confidently wrong when it is off by this many u, and by this share too.
WRONG_US, WRONG_SHARE = 5.0, 0.02


def trials_of(kind: Callable[[Generator], Case], count: int) -> Floats:
    """Print one row. Returns each error and u as a share of the truth, or NaN if it was refused."""
    found = np.full((2, count), np.nan)
    for seed in range(count):
        random = np.random.default_rng([seed, *kind.__name__.encode()])
        case = kind(random).noisy(random)
        try:
            measured = analyse_decay(case.t, case.y)["log_decrement"]
        except MeasurementError:
            continue
        found[:, seed] = measured.value / case.decrement - 1, measured.u / case.decrement
    row(kind.__name__.replace("_", " "), found)
    return found


def row(label: str, found: Floats) -> tuple[float, float]:
    """The share within 2u, and the share that was refused or confidently wrong."""
    errors, us = found[:, np.isfinite(found[0])]
    wrong = np.count_nonzero(np.abs(errors) > np.maximum(WRONG_US * us, WRONG_SHARE))
    refused, share = found.shape[1] - len(errors), covered(errors, us)
    print(f"{label:20}{found.shape[1]:7}{np.median(np.abs(errors)):14.2%}{share:11.1%}{refused:9}{wrong:7}")
    return share, (refused + wrong) / found.shape[1]


def gets_a_number(t: Floats, y: Floats) -> bool:
    try:
        analyse_decay(t, y)
    except MeasurementError:
        return False
    return True


def main() -> bool:
    count = int(os.environ.get("RIGKIT_SEEDS", "100"))
    print(f"{'':20} trials  median error  within 2u  refused  wrong")
    held = True
    for label, kinds, trials in (("ALL FLAWS", SPOILT, count), ("ALL COLOURED", COLOURED, 5 * count)):
        share, failed = row(label, np.hstack([trials_of(kind, trials) for kind in kinds]))
        held &= holds(share) and failed < 0.01
    print(f"\nNo decay, yet given a number, of {count} each")
    fooled = []
    for kind in IMPOSTORS:
        fooled.append(sum(gets_a_number(*recorded(kind, seed)) for seed in range(count)))
        print(f"{kind.__name__.replace('_', ' '):20}{fooled[-1]:7}", flush=True)
    return held and sum(fooled) < 0.02 * count * len(fooled)
