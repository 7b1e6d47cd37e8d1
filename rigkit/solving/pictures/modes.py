"""Mode shapes, with their nodes."""

from itertools import pairwise

import numpy as np

from rigkit.figures import Plot, Series
from rigkit.solving.curves import POINTS
from rigkit.solving.pictures.case import worked
from rigkit.solving.problem import Problem
from rigkit.theory.shafts import flexure
from rigkit.theory.shafts.beams import MODES, section
from rigkit.theory.shafts.torsion import joints

_MOST_MODES = 4


def bending(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    length, area = given.length, section(given.diameter, given.bore, given.width, given.depth)[0]
    loads = [(load.position / length, load.mass) for load in given.loads]
    places, masses = flexure.lumped(loads, (given.density * area + given.mass_per_length) * length)
    x = np.linspace(0, 1, POINTS)
    shapes = (
        flexure.influence(given.supports, x, places) @ flexure.modes(given.supports, places, masses, MODES)[1]
    )
    plots = []
    for number, (mode, shape) in enumerate(zip(found.modes, shapes.T, strict=False), 1):
        y = shape / shape[abs(shape).argmax()]
        inside = zip(x[1:-1].tolist(), y[1:-1].tolist(), strict=True)
        nodes = [a + (b - a) * p / (p - q) for (a, p), (b, q) in pairwise(inside) if (p < 0) != (q < 0)]
        at = places[: len(loads)]
        marks = Series("Masses", at * length, np.interp(at, x, y), "points", 2)
        line = Series("", x * length, y)
        plots.append(
            _mode(number, mode.frequency, "Deflection", line, marks, [node * length for node in nodes])
        )
    return plots


def twisting(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    chain = joints(given.parts, given.shear_modulus)
    stations = [joint for joint in chain if joint.inertia]
    # Between rotors the twist is straight against flexibility, and so bends at each change of diameter.
    ends = [
        [joint.flexibility] * (part.kind == "fixed")
        for joint, part in ((chain[0], given.parts[0]), (chain[-1], given.parts[-1]))
    ]
    known = [*ends[0], *(station.flexibility for station in stations), *ends[1]]
    name = (
        "Twist, referred to the first shaft" if any(part.kind == "gears" for part in given.parts) else "Twist"
    )
    plots = []
    for number, mode in enumerate(found.modes[:_MOST_MODES], 1):
        twists = [0.0] * len(ends[0]) + list(mode.shape) + [0.0] * len(ends[1])
        line = Series(
            "", [j.position for j in chain], np.interp([j.flexibility for j in chain], known, twists)
        )
        marks = Series("Rotors", [station.position for station in stations], mode.shape, "points", 2)
        plots.append(_mode(number, mode.frequency, name, line, marks, [node.position for node in mode.nodes]))
    return plots


def _mode(number: int, frequency: float, name: str, line: Series, marks: Series, nodes: list[float]) -> Plot:
    series = [Series("", [0.0, line.x[-1]], [0.0, 0.0], "dashed", 6), Series("", line.x, line.y, colour=0)]
    series += [marks] * bool(len(marks.x)) + [Series("Nodes", nodes, [0.0] * len(nodes), "points", 1)] * bool(
        nodes
    )
    notes = [(node, 0.0, f"{node:.4g} m") for node in nodes]
    return Plot(
        f"Mode {number}: {frequency:.4g} Hz", "Position along the shaft (m)", name, series, notes=notes
    )
