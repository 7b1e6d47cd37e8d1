"""What each experiment should have found on its simulated rig.

The module named after an experiment has `pairs(result, url)`, which sets each measured value beside
the planted one, in the same unit.
"""

import importlib
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from rigkit.experiments.catalogue import find_experiment
from rigkit.experiments.session import run_experiment
from rigkit.results import Result
from rigkit.uncertainty import Measured

Pairs = Mapping[str, Sequence[tuple[Measured, float]]]


def simulate(experiment: str, seed: int, folder: Path, settings: str = "") -> tuple[Result, str]:
    """Run an experiment on its simulated rig. Returns the result and the rig's URL."""
    url = f"sim://{find_experiment(experiment).simulated_rig}?seed={seed}{settings and '&'}{settings}"
    return run_experiment(experiment, url, out=folder / f"{experiment}-{seed}.rig"), url


def over_seeds(experiment: str, seeds: Iterable[int], folder: Path, settings: str = "") -> Pairs:
    module = importlib.import_module(f"{__name__}.{experiment.replace('-', '_')}")
    found: dict[str, list[tuple[Measured, float]]] = defaultdict(list)
    for seed in seeds:
        result, url = simulate(experiment, seed, folder, settings)
        for name, pairs in module.pairs(result, url).items():
            found[name] += pairs
        Path(result.source).unlink()
    return dict(found)


def error(measured: Measured, truth: float) -> float:
    """Measured minus true; for angles, the short way round."""
    return math.remainder(measured.value - truth, 360) if measured.unit == "deg" else measured.value - truth


def coverage(pairs: Sequence[tuple[Measured, float]], k: float = 2.0) -> float:
    """The share of the values that lie within k standard uncertainties of the truth."""
    return sum(abs(error(measured, truth)) <= k * measured.u for measured, truth in pairs) / len(pairs)
