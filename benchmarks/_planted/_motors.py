"""Where a simulated motor settles under a block brake."""

from typing import Any

from benchmarks._planted import Pairs
from rigkit.experiments.catalogue import parse_setup
from rigkit.results import Result
from rigkit.sim import truth


def clamp_torques(result: Result, plant: Any) -> list[float]:
    """The torques at which the blocks really slipped, for the loads that were asked for."""
    torques = []
    for load in parse_setup(result.rig_text, "the rig file").rig.loads:
        plant.brake.tighten(load.value)
        torques.append(plant.brake.setting)
    return torques


def point_pairs(result: Result, url: str, torques: list[float]) -> Pairs:
    planted, points = truth(url), result["points"]
    powers = [t * planted["no_load_speed"] * (1 - t / planted["stall_torque"]) for t in torques]
    return {
        "torque": [(point["torque"], torque) for point, torque in zip(points, torques, strict=True)],
        "power": [(point["power"], power) for point, power in zip(points, powers, strict=True)],
    }
