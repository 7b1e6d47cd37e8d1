"""What happens in one turn of a crank or cam."""

import cmath
import math
from dataclasses import replace
from itertools import accumulate
from typing import Any

from rigkit.figures import Plot, Series
from rigkit.solving.curves import POINTS
from rigkit.solving.pictures.case import stepped, worked
from rigkit.solving.problem import Problem
from rigkit.theory.numerics import spaced

_TURN = spaced(0, math.tau, POINTS)


def single_cylinder(problem: Problem) -> list[Plot]:
    return stepped(
        problem, "crank_angle", _TURN, {"Shaking force": "resultant_force force_along force_across"}
    )


def slider_crank(problem: Problem) -> list[Plot]:
    panels = {"Turning moment, with the piston's load held constant": "crank_torque"}
    return stepped(problem, "crank_angle", _TURN, panels | {"": "rod_force piston_effort side_thrust"})


def ram(problem: Problem) -> list[Plot]:
    return stepped(problem, "crank_angle", _TURN, {"Travel of the ram": "ram_position", "": "crank_torque"})


def cam(problem: Problem) -> list[Plot]:
    panels = {
        name: name.lower().replace(" ", "_")
        for name in ("Displacement", "Velocity", "Acceleration", "Pressure angle")
    }
    return stepped(problem, "cam_angle", spaced(0, math.tau, 2 * POINTS - 1), panels)


def engine(problem: Problem) -> list[Plot]:
    found, plots = worked(problem)[1], []
    degrees = [math.degrees(angle) for angle in _TURN]
    for name, unit in (("force", "N"), ("couple", "N·m")):
        primary, secondary = (
            _turning(getattr(found, f"{order}_{name}"), k) for k, order in ((1, "primary"), (2, "secondary"))
        )
        series = [
            Series(f"{order}, {axis}", degrees, values, style, colour)
            for colour, (order, vectors) in enumerate((("Primary", primary), ("Secondary", secondary)))
            for axis, style, values in _components(vectors)
            if max(map(abs, values), default=0) > 1e-6 * max(map(abs, vectors), default=0)
        ]
        title = f"Shaking {name}" + ("" if series else ": none")
        plots.append(
            Plot(
                title,
                "Shaft rotation (°)",
                f"{name.capitalize()} ({unit})",
                series or [Series("", [0, 360], [0, 0])],
            )
        )
    return plots


def turning_moment(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    swing = f"ΔE = {found.energy_fluctuation:.5g} J"
    if given.loops:
        levels = list(accumulate((loop.energy for loop in given.loops), initial=0.0))
        line = Series("", range(len(levels)), levels)
        bounds = [
            Series("", [0, len(levels) - 1], [level] * 2, "dashed", 6) for level in (min(levels), max(levels))
        ]
        series = [line, replace(line, style="points", colour=0), *bounds]
        return [
            Plot(
                f"Energy in the flywheel: {swing}",
                "Loops passed",
                "Energy above that at the start (J)",
                series,
            )
        ]
    if not given.torque_curve:
        return []
    angles = [math.degrees(point.angle) for point in given.torque_curve]
    series = [
        Series("Turning moment", angles, [point.torque for point in given.torque_curve]),
        Series(
            f"Mean, {found.mean_torque:.5g} N·m", [angles[0], angles[-1]], [found.mean_torque] * 2, "dashed"
        ),
    ]
    return [Plot(f"Turning moment: {swing}", "Crank angle (°)", "Torque (N·m)", series)]


def _turning(table: Any, order: int) -> list[complex]:
    """The sum of the direct and reverse cranks through a turn."""
    return [
        cmath.rect(table.direct, (table.direct_angle or 0.0) + order * angle)
        + cmath.rect(table.reverse, (table.reverse_angle or 0.0) - order * angle)
        for angle in (_TURN if table else ())
    ]


def _components(vectors: list[complex]) -> list[tuple[str, Any, list[float]]]:
    return [("x", "line", [v.real for v in vectors]), ("y", "dashed", [v.imag for v in vectors])]
