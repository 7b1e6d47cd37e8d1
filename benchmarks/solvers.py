"""The solvers under random input, and the ±2u coverage of `compare --fit`."""

import itertools
import math
import tempfile
from pathlib import Path

import numpy as np

from benchmarks._coverage import covered, rms
from benchmarks._solver_fuzz import mangled_case, mangled_table
from rigkit.solving.compare import compare

CASES, TABLES, TRIALS = 12_000, 400, 1000
FRICTION = 0.15
JACK = {"mean_diameter": "30 mm", "pitch": "5 mm", "lever_length": "100 mm"}


def fits(folder: Path, count: int, noise: str) -> bool:
    """A screw jack's efforts, from the balance of forces on a wedge, with 2 % of noise."""
    loads, slope = np.linspace(50, 400, count), 5 / (30 * math.pi)
    efforts = loads * 0.15 * (FRICTION + slope) / (1 - FRICTION * slope)
    spread = 0.02 * (efforts if noise == "growing" else np.full(count, efforts.mean()))
    heading = f"Effort (± {spread[0]:.4f} N)" if noise == "stated" else "Effort (N)"
    errors, us, agreed = [], [], []
    for seed in range(TRIALS):
        read = efforts + spread * np.random.default_rng(seed).normal(size=count)
        lines = [f"Load (N),{heading}", *(f"{w:.3f},{p:.3f}" for w, p in zip(loads, read, strict=True))]
        (folder / "jack.csv").write_text("\n".join(lines), encoding="utf-8")
        result = compare(
            "power-screw", folder / "jack.csv", JACK, friction_coefficient=0.1, fit="friction_coefficient"
        )
        errors.append(result["friction_coefficient"].value - FRICTION)
        us.append(result["friction_coefficient"].u)
        agreed += [bool(comparison.agrees) for comparison in result.comparisons]
    share, error = covered(np.array(errors), np.array(us)), rms(np.array(errors))
    print(
        f"{count:2} rows, {noise:7} noise: error {error / FRICTION:.2%}, "
        f"median u {np.median(us) / error:.2f} of it, "
        f"covered {share:.1%}, rows agreeing {np.mean(agreed):.1%}"
    )
    return share >= 0.93


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        held = [fits(folder, *kind) for kind in itertools.product((4, 8), ("stated", "even", "growing"))]
        solved = sum(mangled_case(seed, thorough=True) for seed in range(CASES))
        compared = sum(mangled_table(seed, folder) for seed in range(TABLES))
    print(f"Answered {solved} of {CASES} mangled cases and {compared} of {TABLES} tables; refused the rest.")
    return all(held)
