"""The steady operating points of sim://dynamometer."""

from benchmarks._planted import Pairs
from rigkit.results import Result
from rigkit.sim import truth


def pairs(result: Result, url: str) -> Pairs:
    planted, points = truth(url), result["points"]
    torques = [planted["torque_per_load"] * point["load"].value for point in points]
    powers = [t * planted["no_load_speed"] * (1 - t / planted["stall_torque"]) for t in torques]
    return {
        "torque": [(point["torque"], torque) for point, torque in zip(points, torques, strict=True)],
        "power": [(point["power"], power) for point, power in zip(points, powers, strict=True)],
    }
