"""What was really on a simulated rotor during a run."""

import cmath
import math
from typing import Any

from benchmarks._planted import Pairs
from rigkit.experiments.balancing.placement import Fitting, set_masses
from rigkit.experiments.catalogue import parse_setup
from rigkit.recordings.runfile import summarise_run
from rigkit.results import Result
from rigkit.sim.catalogue import build


def unbalance(result: Result, url: str, capture: str | None = None) -> list[complex]:
    """During a capture, or else as found: plane by plane, as a mass at the planes' radius."""
    masses = []
    if capture:
        masses = {c.name: c.details["masses"] for c in summarise_run(result.source).captures}[capture]
    rig = parse_setup(result.rig_text, "the rig file").rig
    plant: Any = build(url)[0].plant
    for command in set_masses(rig, [Fitting(*row) for row in masses]).commands:
        plant.act(command)
    return [complex(value) / plant.truth["radius"] for value in plant.unbalance[: len(rig.planes)]]


def share_left(result: Result, url: str, check: str = "check") -> float:
    return sum(map(abs, unbalance(result, url, check))) / sum(map(abs, unbalance(result, url)))


def correction_pairs(result: Result, url: str) -> Pairs:
    rows = list(zip(result["corrections"], unbalance(result, url), strict=True))
    return {
        "correction mass": [(row["mass"], abs(heavy)) for row, heavy in rows],
        "correction angle": [(row["angle"], math.degrees(cmath.phase(-heavy))) for row, heavy in rows],
    }
