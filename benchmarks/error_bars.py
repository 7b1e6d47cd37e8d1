"""How often ±2u covers the planted correction and brake power. It must do so in 93 to 97 % of trials.

Each trial is a newly drawn rig. The loads of one brake share their errors, so each trial has one load.
RIGKIT_TRIALS sets their number: with 1000, chance moves a true 95.45 % by 0.66 (one σ).
"""

import math
import os
import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from benchmarks import _unlinked
from benchmarks._coverage import holds
from benchmarks._planted import Pairs, coverage, error, prony_brake, rope_brake, transmission_dynamometer
from benchmarks._planted._rotors import correction_pairs
from benchmarks._unlinked import Stage, cradle_runs, influence_runs, load_series
from rigkit.experiments.catalogue import Setup, example_rig_text, parse_setup
from rigkit.results import Result
from rigkit.uncertainty import Measured

_TRANSMISSION, _TYPES = "transmission-dynamometer", ("belt", "epicyclic", "torsion")
Case = tuple[Callable[[Any], list[Stage]], Callable[[Result, str], Pairs]]
CASES: dict[str, Case] = {
    "single-plane-balancing": (influence_runs, correction_pairs),
    "two-plane-balancing": (influence_runs, correction_pairs),
    "cradle-balancing": (cradle_runs, correction_pairs),
    "rope-brake": (lambda rig: load_series(rig, "hang"), rope_brake.pairs),
    "prony-brake": (lambda rig: load_series(rig, "tighten"), prony_brake.pairs),
    _TRANSMISSION: (
        lambda rig: load_series(rig, "tighten", f"couple type={_TYPES.index(rig.type)}"),
        transmission_dynamometer.pairs,
    ),
}


def _setup(name: str, seed: int) -> Setup:
    """The example rig file, with its loads and its types of dynamometer taken in turn."""
    text = example_rig_text(name).replace('type = "belt"', f'type = "{_TYPES[seed % len(_TYPES)]}"')
    if listed := re.search(r"^loads = \[(.*?)\]", text, re.MULTILINE):
        loads = listed[1].split(", ")
        text = text.replace(listed[0], f"loads = [{loads[seed % len(loads)]}]")
    return parse_setup(text, name)


def main() -> bool:
    trials, held = int(os.environ.get("RIGKIT_TRIALS", "1000")), True
    chosen = os.environ.get("RIGKIT_EXPERIMENTS", "").split() or CASES
    print(f"{trials} trials\n{'':44}within 2u  rms error/u")
    for name, (stages, pairs) in ((name, case) for name, case in CASES.items() if name in chosen):
        found: dict[str, list[tuple[Measured, float]]] = defaultdict(list)
        for seed in range(trials):
            setup = _setup(name, seed)
            url = f"sim://{setup.experiment.simulated_rig}?seed={seed}"
            result = _unlinked.analysed(setup, _unlinked.record(url, stages(setup.rig)))
            for quantity, values in pairs(result, url).items():
                found[quantity] += values
        for quantity, values in found.items():
            spread = math.sqrt(sum((error(m, t) / m.u) ** 2 for m, t in values) / len(values))
            print(f"{name:26}{quantity:18}{coverage(values):9.1%}{spread:13.2f}", flush=True)
            held &= holds(coverage(values))
    return held
