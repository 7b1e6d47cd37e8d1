"""The first mode of sim://whirl."""

import math

from benchmarks._planted import Pairs
from rigkit.results import Result
from rigkit.sim import truth


def pairs(result: Result, url: str) -> Pairs:
    planted = truth(url)
    return {
        "critical_speed": [(result["critical_speed"], planted["critical_speed"] * 60 / math.tau)],
        "damping_ratio": [(result["damping_ratio"], planted["damping_ratio"])],
        "eccentricity": [(result["eccentricity"], planted["eccentricity"])],
    }
