"""The steady operating points of sim://transmission, at the motor's shaft."""

from typing import Any, get_args

from benchmarks._planted import Pairs
from benchmarks._planted._motors import clamp_torques, point_pairs
from rigkit.experiments.catalogue import parse_setup
from rigkit.experiments.course.transmission_dynamometer.rig import Type
from rigkit.results import Result
from rigkit.sim.catalogue import build


def pairs(result: Result, url: str) -> Pairs:
    plant: Any = build(url)[0].plant
    plant.act_couple(type=get_args(Type).index(parse_setup(result.rig_text, "the rig file").rig.type))
    coupling = plant.coupling
    return point_pairs(
        result, url, [coupling.drag + t / coupling.advantage for t in clamp_torques(result, plant)]
    )
