"""Force and couple polygons, and the constructions of trial-mass balancing."""

import cmath
import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from rigkit.figures import Figure, Plot, Polar, Series, Vector
from rigkit.results.tables import unit_text
from rigkit.solving.curves import Axis
from rigkit.solving.pictures.case import worked
from rigkit.solving.problem import Problem
from rigkit.theory.balancing.masses import placed, size
from rigkit.theory.numerics import spaced
from rigkit.theory.vectors import resultant
from rigkit.units import NUMBER

# A name, an unbalance as a vector, and its position along the shaft.
Named = tuple[str, complex, float]


def unbalanced(problem: Problem) -> list[Figure]:
    return _both(_named(worked(problem)[0].masses), [], 0.0)


def balanced(problem: Problem) -> list[Figure]:
    given, found = worked(problem)
    added = [
        (name, cmath.rect(c.unbalance, c.angle or 0.0), plane.position)
        for name, c, plane in zip("AB", found.corrections, given.planes, strict=False)
    ]
    return _both(_named(given.masses), added, given.planes[0].position)


def laid_out(problem: Problem) -> list[Figure]:
    given, found = worked(problem)
    free, about = found.solutions[0].free, given.fixed[0].position
    added = [
        (name, cmath.rect(size(row, name), at.angle or 0.0), about if at.position is None else at.position)
        for name, row, at in zip("PQ", given.free, free, strict=True)
    ]
    return _both(_named(given.fixed), added, about, ", solution 1")[: 1 if free[0].position is None else 2]


def angled(problem: Problem) -> list[Figure]:
    given, found = worked(problem)
    first, plane = found.solutions[0], given.plane
    added = [
        (name, cmath.rect(size(row, name), at.angle or 0.0), row.position)
        for name, row, at in zip("PQ", given.free, first.free, strict=True)
    ]
    added.append(
        ("C", cmath.rect(first.correction.mass * plane.radius, first.correction.angle or 0), plane.position)
    )
    return _both(_named(given.fixed), added, plane.position, ", solution 1")


def driving_axle(problem: Problem) -> list[Figure]:
    given, found = worked(problem)
    share, half = given.balanced_fraction / given.axle_count, given.wheel_spacing / 2
    masses = [
        (
            str(n),
            cmath.rect((c.rotating_mass + share * c.reciprocating_mass) * given.crank_radius, c.crank_angle),
            c.position,
        )
        for n, c in enumerate(given.cylinders, 1)
    ]
    masses += [
        (f"rod {name}", u, z) for name, u, z in (_named(given.coupling_rods) if given.coupling_rods else [])
    ]
    wheels = [
        (name, cmath.rect(wheel.mass * given.balance_radius, wheel.angle or 0.0), z)
        for name, wheel, z in zip(("wheel 1", "wheel 2"), found.driving_wheels, (-half, half), strict=True)
    ]
    return _both(masses, wheels, -half)


def circles(problem: Problem) -> list[Figure]:
    """Each run puts the correction on a circle about its trial mass."""
    given, found = worked(problem)
    runs = [("as found", 0j, given.original_amplitude)]
    runs += [
        (f"run {n}", cmath.rect(r.mass or given.trial_mass, r.angle), r.amplitude)
        for n, r in enumerate(given.runs, 1)
    ]
    axis, series = Axis.in_unit("kg", [found.correction_mass, given.trial_mass]), []
    for number, (_, centre, amplitude) in enumerate(runs):
        colour = 2 + number % 5
        radius = amplitude / found.trial_effect * given.trial_mass
        rim = [centre + cmath.rect(radius, angle) for angle in spaced(0, math.tau, 181)]
        series += [_line("", rim, axis, "line", colour), _line("", [centre], axis, "points", colour)]
    correction = cmath.rect(found.correction_mass, found.correction_angle or 0.0)
    series.append(_line("Correction", [0j, correction], axis, "arrows", 1))
    notes = [(axis.scale * centre.real, axis.scale * centre.imag, name) for name, centre, _ in runs]
    labels = axis.label("Mass towards 0°"), axis.label("Mass towards 90°")
    return [Plot("The circles meet at the correction", *labels, series, equal_axes=True, notes=notes)]


def readings(problem: Problem) -> list[Figure]:
    given, found = worked(problem)
    axis = Axis.in_unit((problem.reading or NUMBER).unit, [reading.amplitude for reading in given.original])
    figures: list[Figure] = []
    for sensor, original in enumerate(given.original[:6]):
        named = [
            ("As found", original),
            *((f"Trial {n}", t.readings[sensor]) for n, t in enumerate(given.trials, 1)),
        ]
        named += [("Predicted", found.residuals[sensor])] * bool(found.residuals[sensor].amplitude)
        vectors = [Vector(name, axis.scale * r.amplitude, math.degrees(r.phase)) for name, r in named]
        figures.append(
            Polar(f"Sensor {sensor + 1}", unit_text(axis.unit), vectors, f"phase {given.phase_convention}")
        )
    return figures


def _named(masses: Any) -> list[Named]:
    return [(str(number), u, z) for number, (u, z) in enumerate(placed(masses), 1)]


def _both(masses: Sequence[Named], added: Sequence[Named], about: float, which: str = "") -> list[Figure]:
    """The force polygon and, unless every mass lies in one plane, the couple polygon."""
    forces = ([(name, u) for name, u, _ in side] for side in (masses, added))
    couples = [[(name, u * (z - about)) for name, u, z in side if z != about] for side in (masses, added)]
    figures: list[Figure] = [_polygon(f"Force polygon{which}", "m r", "kg*m", *forces)]
    if any(couples):
        figures.append(
            _polygon(f"Couple polygon about position {about:.4g} m{which}", "m r l", "kg*m^2", *couples)
        )
    return figures


def _polygon(title: str, product: str, unit: str, *sides: Sequence[tuple[str, complex]]) -> Plot:
    masses, added = sides
    corners = list(accumulate((vector for _, vector in (*masses, *added)), initial=0j))
    axis = Axis.in_unit(unit, [abs(corner) for corner in corners])
    series = [_line("Given masses", corners[: len(masses) + 1], axis, "arrows", 0)] if masses else []
    if added:
        series.append(_line("Balancing masses", corners[len(masses) :], axis, "arrows", 2))
    if resultant(vector for _, vector in (*masses, *added)):
        series.append(_line("Out of balance", [0j, corners[-1]], axis, "arrows", 1))
    middles = (
        (name, axis.scale * (tail + 0.4 * vector))
        for (name, vector), tail in zip((*masses, *added), corners, strict=False)
        if vector
    )
    notes = [(middle.real, middle.imag, name) for name, middle in middles]
    labels = axis.label(f"{product} towards 0°"), axis.label(f"{product} towards 90°")
    return Plot(title, *labels, series, equal_axes=True, notes=notes)


def _line(label: str, points: Sequence[complex], axis: Axis, style: Any, colour: int) -> Series:
    return Series(
        label, axis([point.real for point in points]), axis([point.imag for point in points]), style, colour
    )
