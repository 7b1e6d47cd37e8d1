"""The modes of sim://torsion, its node, and what it is made of."""

from benchmarks._planted import Pairs
from rigkit.experiments.course.torsional_vibration.rig import CALLED
from rigkit.results import Result
from rigkit.sim import truth


def pairs(result: Result, url: str) -> Pairs:
    planted, arrangement = truth(url), {called: name for name, called in CALLED.items()}
    found = {
        name: [(row[name], planted[arrangement[row["free"]]][name]) for row in result["arrangements"]]
        for name in ("natural_frequency", "damping_ratio")
    }
    for name in ("node_position", "implied_shear_modulus", "implied_inertia_a", "implied_inertia_b"):
        if name in result.results:
            found[name] = [(result[name], planted[name.removeprefix("implied_")])]
    return found
