"""What one guided run achieves on the default simulated rigs, through the real driver, over 50 seeds."""

import statistics
import tempfile
from pathlib import Path

from benchmarks._planted import error, over_seeds

SEEDS = range(50)
MAX_POWER_ERROR, MIN_REMOVED = 0.005, 0.95


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        powers = over_seeds("rope-brake", SEEDS, Path(folder))["power"]
        shares = over_seeds("two-plane-balancing", SEEDS, Path(folder))["share of unbalance left"]
    errors = [abs(error(measured, planted)) / planted for measured, planted in powers]
    removed = [1 - planted for _, planted in shares]
    print(f"Error of brake power: median {statistics.median(errors):.2%}, worst {max(errors):.2%}")
    print(f"Unbalance removed: median {statistics.median(removed):.1%}, least {min(removed):.1%}")
    return statistics.median(errors) < MAX_POWER_ERROR and statistics.median(removed) >= MIN_REMOVED
