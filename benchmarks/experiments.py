"""Every experiment against the truth planted in its simulated rig, through the real driver.

RIGKIT_SEEDS sets the number of seeds, and RIGKIT_EXPERIMENTS picks experiments by name.
"""

import math
import os
import statistics
import tempfile
from pathlib import Path

from benchmarks._planted import coverage, error, over_seeds
from rigkit.experiments.catalogue import experiment_names

NOMINAL_COVERAGE = 0.9545


def main() -> bool:
    seeds, held = int(os.environ.get("RIGKIT_SEEDS", "200")), True
    # Coverage may fall short of nominal by what chance allows for this many seeds, and no more.
    least = NOMINAL_COVERAGE - 3 * math.sqrt(NOMINAL_COVERAGE * (1 - NOMINAL_COVERAGE) / seeds)
    print(f"{seeds} seeds\n{'':54}median error  median truth  within 2u")
    for name in os.environ.get("RIGKIT_EXPERIMENTS", "").split() or experiment_names():
        with tempfile.TemporaryDirectory() as folder:
            found = over_seeds(name, range(seeds), Path(folder))
        for quantity, pairs in found.items():
            angle = pairs[0][0].unit == "deg"
            typical = statistics.median(abs(error(m, t)) / (1 if angle else abs(t) / 100) for m, t in pairs)
            truth = "" if angle else f"{statistics.median(t for _, t in pairs):.4g}"
            print(
                f"{name:26}{quantity:28}{typical:10.3f} {'°' if angle else '%'}"
                f"{truth:>14}{coverage(pairs):11.1%}"
            )
            held &= coverage(pairs) >= least
    return held
