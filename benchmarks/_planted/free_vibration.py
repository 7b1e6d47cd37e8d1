"""The damping and frequency of sim://vibration."""

from benchmarks._planted import Pairs
from rigkit.results import Result
from rigkit.sim import truth


def pairs(result: Result, url: str) -> Pairs:
    planted = truth(url)
    return {name: [(result[name], planted[name])] for name in ("log_decrement", "damped_frequency")}
