"""Turning a correction into something that can be done to the rotor, and saying it."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from rigkit.experiments.balancing.rig import RotorRig
from rigkit.experiments.operator import Action, command
from rigkit.figures import RotorPlane, Vector

# What a laboratory balance and a protractor can do.
MASS_STEP, ANGLE_STEP = 1e-5, math.radians(1)


class Fitting(NamedTuple):
    """A mass in kg (negative: material to take away) at an angle in rad, in the plane with this index."""

    plane: int
    mass: float
    angle: float
    purpose: str = "correction"


def trial_fitting(rig: RotorRig, plane: int) -> Fitting:
    return Fitting(
        plane, rig.planes[plane].trial_mass.value, rig.planes[plane].trial_angle.value, "trial mass"
    )


def fittings(rig: RotorRig, plane: int, correction: complex, purpose: str = "correction") -> list[Fitting]:
    """A correction as one mass, or as two shared between the neighbouring holes."""
    sign = -1 if rig.planes[plane].correct_by == "removing" else 1
    mass, angle = cmath.polar(sign * correction)
    if holes := rig.planes[plane].holes:
        pitch = math.tau / holes
        before = math.floor(angle / pitch) * pitch
        shares = [(math.sin(before + pitch - angle), before), (math.sin(angle - before), before + pitch)]
        parts = [(mass * share / math.sin(pitch), hole) for share, hole in shares]
    else:
        parts = [(mass, round(angle / ANGLE_STEP) * ANGLE_STEP)]
    rounded = [(round(mass / MASS_STEP) * MASS_STEP, angle) for mass, angle in parts]
    return [Fitting(plane, sign * mass, angle % math.tau, purpose) for mass, angle in rounded if mass]


def describe(rig: RotorRig, fitting: Fitting) -> str:
    plane = rig.planes[fitting.plane]
    amount = f"{1000 * abs(fitting.mass):.2f} g {'added' if fitting.mass > 0 else 'taken away'}"
    where = f"{round(math.degrees(fitting.angle), 1) % 360:g}°, radius {1000 * plane.radius.value:g} mm"
    return f"plane {plane.name}: {amount} at {where} ({fitting.purpose})"


def drawings(rig: RotorRig, masses: Sequence[Fitting]) -> list[RotorPlane]:
    """Each plane's face, with its masses."""
    return [
        RotorPlane(
            f"Plane {plane.name}",
            [
                Vector(
                    f.purpose.capitalize() if f.mass > 0 else "Take away",
                    1000 * abs(f.mass),
                    math.degrees(f.angle),
                )
                for f in masses
                if f.plane == number
            ],
            rig.rotation,
            rig.scale_sense,
            plane.holes or 0,
        )
        for number, plane in enumerate(rig.planes)
    ]


def set_masses(rig: RotorRig, masses: Sequence[Fitting], *, known: bool = True, first: str = "") -> Action:
    """Ask for the rotor to carry these masses and no others, beside the known ones if `known`.

    `first` is what else to do while it is at rest, ending in "and ".
    """
    lines, commands = [], [command("clear", discs=len(rig.planes))]
    for item in rig.known_masses if known else ():
        mass, radius, angle = (x.value for x in (item.mass, item.radius, item.angle))
        along = {"position": item.position.value} if item.position else {}
        place = f"{1000 * along['position']:g} mm along the shaft" if along else f"plane {rig.planes[0].name}"
        where = f"{math.degrees(angle):g}°, radius {1000 * radius:g} mm"
        lines.append(f"{place}: {1000 * mass:g} g at {where} (known unbalance)")
        commands.append(command("fit", mass=mass, angle=angle, radius=radius, **along))
    for fitting in masses:
        lines.append(describe(rig, fitting))
        radius = rig.planes[fitting.plane].radius.value
        commands.append(
            command("fit", plane=fitting.plane, mass=fitting.mass, angle=fitting.angle, radius=radius)
        )
    if lines:
        listed = "".join(f"\n  - {line}" for line in lines)
        task = f"make the rotor carry these masses and no others:{listed}\nAngles count {rig.angles_from}."
    else:
        task = "take every added mass off the rotor."
    prompt = f"When you see the shaft at rest, {first}{task} Then close the guard: the motor starts next."
    return Action(prompt, commands, at_rest=True, figures=drawings(rig, masses) if masses else ())
