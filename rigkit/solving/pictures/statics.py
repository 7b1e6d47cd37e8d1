"""Planes, screws, linkages and governors in equilibrium."""

import cmath
import math
from dataclasses import replace

from rigkit.figures import Plot, Series
from rigkit.solving.curves import POINTS, Axis
from rigkit.solving.pictures.case import stepped, worked
from rigkit.solving.problem import Problem
from rigkit.theory.numerics import spaced
from rigkit.uncertainty import Measured


def effort_directions(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    low = min(given.effort_angle, found.friction_angle - math.pi / 3)
    angles = spaced(low, max(given.effort_angle, math.pi / 2 - given.incline_angle - 1e-6), POINTS)
    problem = problem.changed({("effort_angle",): Measured(given.effort_angle)})
    return stepped(
        problem, "effort_angle", angles, {"The effort is least at the friction angle": "effort_up"}
    )


def screw_efficiency(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    helices = spaced(1e-4, math.pi / 2 - found.friction_angle - 1e-4, POINTS)
    pitches = (math.tan(helix) * math.pi * given.mean_diameter / given.starts for helix in helices)
    rows = [problem.attempt({("pitch",): pitch}) for pitch in pitches]
    names = (
        {"efficiency": "With the collar", "thread_efficiency": "Thread alone"}
        if found.collar_torque
        else {"efficiency": ""}
    )
    degrees = [math.degrees(helix) for helix in helices]
    series = [
        Series(label, degrees, [row.get((name,), math.nan) for row in rows]) for name, label in names.items()
    ]
    series.append(Series("As given", [math.degrees(found.helix_angle)], [found.efficiency], "points", 6))
    return [Plot("Efficiency of the screw", "Helix angle (°)", "Efficiency", series)]


def linkage(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    panels = {
        "Through a turn of the crank": "rocker_angle coupler_angle transmission_angle",
        "": "crank_torque",
    }
    plots = stepped(problem, "crank_angle", spaced(0, math.tau, POINTS), panels)
    if given.crank_angle is None:
        return plots
    pin = cmath.rect(given.crank_length, given.crank_angle)
    joints = [
        0j,
        pin,
        pin + cmath.rect(given.coupler_length, found.coupler_angle),
        complex(given.frame_length),
    ]
    axis = Axis.in_unit("m", [abs(joint) for joint in joints])
    x, y = axis([joint.real for joint in joints]), axis([joint.imag for joint in joints])
    series = [Series("", x, y), Series("", x[::3], y[::3], "dashed", 6), Series("", x, y, "points", 1)]
    notes = list(zip(x, y, "ABCD", strict=True))
    return [
        Plot(found.kind.capitalize(), axis.label("x"), axis.label("y"), series, equal_axes=True, notes=notes),
        *plots,
    ]


def governor(problem: Problem) -> list[Plot]:
    given, found = worked(problem)
    kept = {path: value for path, value in problem.values.items() if path != ("lift",)}
    by_radius = replace(problem, values={**kept, ("radius",): Measured(found.radius)})
    least = given.rest_radius or 0.6 * found.radius
    radii = spaced(least, found.radius + max(0.2 * (found.radius - least), 0.1 * found.radius), POINTS)
    panels = {
        "Equilibrium speed": "speed rising_speed falling_speed",
        "Controlling force": "controlling_force",
    }
    return stepped(by_radius, "radius", radii, panels)
