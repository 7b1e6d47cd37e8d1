"""The vector diagrams of a balancing run."""

import cmath
import math
from collections.abc import Mapping

from rigkit.experiments.balancing.influence import Run
from rigkit.experiments.balancing.rig import BalancingRig
from rigkit.experiments.readings import Readings
from rigkit.figures import Plot, Polar, Series, Vector
from rigkit.figures.shapes import PALETTE
from rigkit.results.tables import label, unit_text


def arrow(name: str, vector: complex) -> Vector:
    return Vector(name, abs(vector), math.degrees(cmath.phase(vector)) % 360)


def vector_diagrams(readings: Readings, rig: BalancingRig, runs: Mapping[str, Run]) -> list[Polar]:
    return [
        Polar(
            f"{label(role)}: 1× vibration",
            unit_text(readings.scaling(role).unit),
            [arrow(name, run.plain[sensor]) for name, run in runs.items()],
        )
        for sensor, role in enumerate(rig.roles)
    ]


def triangle(readings: Readings, rig: BalancingRig, runs: Mapping[str, Run]) -> list[Plot]:
    """The construction for one plane, drawn like the polar diagram: the correction must undo the original."""
    names = ("original", f"trial {rig.planes[0].name}")
    if len(rig.planes) > 1 or not all(name in runs for name in names):
        return []
    before, after = (runs[name].plain[0] for name in names)
    sides = {"Original": (0j, before), "With the trial mass": (0j, after), "Trial's effect": (before, after)}
    colours = [*map(list(runs).index, names), -1]
    series = [
        Series(name, [end.imag for end in ends], [end.real for end in ends], "arrows", colour % len(PALETTE))
        for (name, ends), colour in zip(sides.items(), colours, strict=True)
    ]
    unit = unit_text(readings.scaling(rig.roles[0]).unit)
    axes = (f"Part at {angle}°{f' ({unit})' if unit else ''}" for angle in (90, 0))
    return [
        Plot(
            f"{label(rig.roles[0])}: what the trial mass did", next(axes), next(axes), series, equal_axes=True
        )
    ]
