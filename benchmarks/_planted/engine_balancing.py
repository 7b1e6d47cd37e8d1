"""The harmonics of the exact shaking force and couple of sim://engine."""

import math
from typing import Any

import numpy as np

from benchmarks._planted import Pairs
from rigkit.results import Result
from rigkit.sim.catalogue import build

POINTS = 256


def pairs(result: Result, url: str) -> Pairs:
    plant: Any = build(url)[0].plant
    # The speed is the measured one made true by the planted error of the board's clock.
    speed = result["speed"].value * math.tau / 60 / (plant.step * plant.rate)
    angles = np.linspace(0, math.tau, POINTS, endpoint=False)
    shaking = plant.shaking(angles, np.full(POINTS, speed), np.zeros(POINTS))
    harmonics = np.fft.rfft(shaking, axis=0).conj() * 2 / POINTS
    measured = {comparison.name: comparison.measured for comparison in result.comparisons}
    found = {}
    for column, kind in enumerate(("force", "couple")):
        for order, name in enumerate((f"primary_{kind}", f"secondary_{kind}"), 1):
            found[name] = [(result[name], float(abs(harmonics[order, column])))]
            if phase := measured.get(f"{name}_phase"):
                found[f"{name}_phase"] = [(phase, float(np.angle(harmonics[order, column], deg=True)))]
    return found
