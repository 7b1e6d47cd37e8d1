"""The steady operating points of sim://prony."""

from benchmarks._planted import Pairs
from benchmarks._planted._motors import clamp_torques, point_pairs
from rigkit.results import Result
from rigkit.sim.catalogue import build


def pairs(result: Result, url: str) -> Pairs:
    return point_pairs(result, url, clamp_torques(result, build(url)[0].plant))
