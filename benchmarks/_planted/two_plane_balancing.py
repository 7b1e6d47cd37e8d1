"""The unbalance of sim://balancing, as its masses were really placed."""

from benchmarks._planted import Pairs
from benchmarks._planted._rotors import correction_pairs, share_left
from rigkit.results import Result


def pairs(result: Result, url: str) -> Pairs:
    left = (result["share_of_unbalance_left"], share_left(result, url))
    return {**correction_pairs(result, url), "share of unbalance left": [left]}
