"""The steady operating points of sim://dynamometer."""

from benchmarks._planted import Pairs
from benchmarks._planted._motors import point_pairs
from rigkit.results import Result
from rigkit.sim import truth


def pairs(result: Result, url: str) -> Pairs:
    per_load = truth(url)["torque_per_load"]
    return point_pairs(result, url, [per_load * point["load"].value for point in result["points"]])
