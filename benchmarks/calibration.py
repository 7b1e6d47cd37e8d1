"""Guided calibrations against the parts planted in sim://calibration, and how often a point is doubted."""

import os
import tempfile
from pathlib import Path

import numpy as np

from benchmarks._coverage import covered, holds, rms
from rigkit.calibration.doubts import doubtful
from rigkit.calibration.line import fit_line
from rigkit.calibration.points import Point
from rigkit.experiments.calibrating.calibrate import calibrate
from rigkit.sim import truth

CASES = [
    ("load-cell", "torque_arm", "slope", "torque_arm_slope"),
    ("accelerometer", None, "slope", "acceleration_slope"),
    ("spring", None, "stiffness", "stiffness"),
]
LOADS = np.array([0, 10, 20, 30, 40, 30, 20, 10, 0.0])
TABLES = 2000


def main() -> bool:
    seeds, held = int(os.environ.get("RIGKIT_SEEDS", "200")), True
    print(f"{seeds} seeds      RMS error  within 2u  with a warning")
    for kind, channel, name, planted in CASES:
        rows = []
        with tempfile.TemporaryDirectory() as folder:
            for seed in range(seeds):
                port = f"sim://calibration?seed={seed}"
                result = calibrate(kind, port=port, channel=channel, out=Path(folder, f"{seed}.toml"))
                found, true = result[name], truth(port)[planted]
                warned = any(caveat.code != "spikes" for caveat in result.warnings)
                rows.append((found.value / true - 1, found.u / true, warned))
        errors, u, warned_ones = np.array(rows).T
        print(f"{kind:15}{rms(errors):9.3%}{covered(errors, u):11.1%}{warned_ones.mean():11.1%}")
        held &= holds(covered(errors, u))
    false_alarms, found_slips = _doubted(0.0), _doubted(0.01)
    print(f"Of {TABLES} tables that scatter by 0.05 % of the span, a point is doubted in {false_alarms:.1%};")
    print(f"with one point off by 1 % of the span, that point is doubted in {found_slips:.1%}.")
    return held and false_alarms <= 0.01


def _doubted(slip: float) -> float:
    random, count = np.random.default_rng(1), 0
    for _ in range(TABLES):
        readings, index = LOADS + random.normal(0, 0.02, len(LOADS)), int(random.integers(len(LOADS)))
        readings[index] += slip * np.ptp(LOADS)
        found = doubtful(
            [Point(*pair) for pair in zip(LOADS, readings, strict=True)], fit_line(LOADS, readings)
        )
        count += index in found if slip else bool(found)
    return count / TABLES
