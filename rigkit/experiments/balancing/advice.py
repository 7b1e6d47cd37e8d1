"""Corrections as the operator is given them: a table, and whether they are fit to be fitted."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any

from rigkit import units
from rigkit.experiments.balancing.influence import Mass
from rigkit.experiments.balancing.rig import RotorRig
from rigkit.experiments.bench import Bench
from rigkit.results import Caveat, Result, Value

# Corrections more uncertain than this share of the largest could, within 2u, make the rotor worse.
TOO_UNCERTAIN = 0.5
# A good first correction leaves far less than this share of the unbalance.
POOR_CORRECTION = 0.25
_DOUBTS = ("weak_trial", "planes_alike", "speeds_differ", "poor_correction", "couple_remains", "not_closed")
DO_NOT_FIT = ("too_uncertain", "mirrored")


def mass_rows(rig: RotorRig, masses: Sequence[Mass]) -> list[Mapping[str, Value]]:
    return [
        {
            "plane": plane.name,
            "mass": mass.mass,
            "angle": units.shown(mass.angle, units.ANGLE),
            "unbalance": mass.mass.times(plane.radius, units.UNBALANCE.unit),
        }
        for plane, mass in zip(rig.planes, masses, strict=True)
    ]


def row_vectors(rows: Sequence[Mapping[str, Any]]) -> list[complex]:
    """The masses of a result's table."""
    return [cmath.rect(row["mass"].value, math.radians(row["angle"].value)) for row in rows]


def too_uncertain(corrections: Sequence[Mass], why: str) -> list[Caveat]:
    doubt = max(math.hypot(c.parts[0].u, c.parts[1].u) for c in corrections)
    if doubt <= TOO_UNCERTAIN * max(c.mass.value for c in corrections):
        return []
    return [Caveat("too_uncertain", f"The corrections are too uncertain to fit: {why}.")]


def poor_correction(share_left: float) -> list[Caveat]:
    if share_left <= POOR_CORRECTION:
        return []
    message = (
        f"The check run still has {share_left:.0%} of the unbalance. Check that the masses are as "
        "asked, that nothing is loose, and that the speed is clear of any resonance."
    )
    return [Caveat("poor_correction", message)]


def may_fit(bench: Bench, result: Result) -> bool:
    """Tell the operator of the doubts about the corrections, and say whether they are still worth fitting."""
    for caveat in result.warnings:
        if caveat.code in (*_DOUBTS, *DO_NOT_FIT):
            bench.operator.announce(f"Warning: {caveat.message}")
    return not any(caveat.code in DO_NOT_FIT for caveat in result.warnings)
