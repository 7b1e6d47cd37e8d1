"""The steady response of sim://vibration to its exciter."""

import cmath
import math
from collections import defaultdict
from typing import Any

from benchmarks._planted import Pairs
from rigkit.results import Result
from rigkit.sim.catalogue import build
from rigkit.uncertainty import Measured


def pairs(result: Result, url: str) -> Pairs:
    plant: Any = build(url)[0].plant
    m, c, k = (plant.truth[name] for name in ("mass", "damping", "stiffness"))
    ratio = plant.truth["damping_ratio"]
    planted = {
        "natural_frequency": plant.truth["natural_frequency"],
        "damping_ratio": ratio,
        "half_power_damping_ratio": ratio,
        "resonance_amplitude": plant.unbalance / (2 * ratio * m),
    }
    found: dict[str, list[tuple[Measured, float]]] = defaultdict(list)
    for name, value in planted.items():
        found[name].append((result[name], value))
    for point in result["points"]:
        # The speed that was really held: the clock's error would move a point along the steep curve.
        speed = point["speed"].value * math.tau / 60 / (plant.step * plant.rate)
        stiffness = complex(k - m * speed**2, c * speed)
        found["amplitude"].append((point["amplitude"], plant.unbalance * speed**2 / abs(stiffness)))
        found["magnification"].append((point["magnification"], k / abs(stiffness)))
        found["phase"].append((point["phase"], math.degrees(cmath.phase(stiffness))))
        found["transmissibility"].append((point["transmissibility"], abs(complex(k, c * speed) / stiffness)))
    return found
