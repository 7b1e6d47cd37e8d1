"""Torsional modes of a chain of rotors, shafts and gears."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from rigkit.theory import sections
from rigkit.theory.kinds import (
    CircularFrequency,
    Frequency,
    Inertia,
    Length,
    Mass,
    Modulus,
    NonNegative,
    Number,
    Positive,
    Time,
    TorsionalStiffness,
)
from rigkit.theory.solver import Solution, needed, only_fields, require, solver

# The nodes to be listed grow as the square of the chain's length, and no real drive is this long.
MAX_PARTS = 200
_FIELDS = {
    "fixed": (),
    "rotor": ("inertia", "mass", "radius_of_gyration", "diameter"),
    "shaft": ("length", "diameter", "bore"),
    "gears": ("ratio", "input_inertia", "output_inertia"),
}


@dataclass(frozen=True)
class Part:
    kind: Literal["fixed", "rotor", "shaft", "gears"]
    inertia: Positive[Inertia] | None = None
    mass: Positive[Mass] | None = None
    radius_of_gyration: Positive[Length] | None = None
    length: Positive[Length] | None = None
    diameter: Positive[Length] | None = None
    bore: NonNegative[Length] | None = None
    ratio: Positive[Number] | None = None
    input_inertia: NonNegative[Inertia] | None = None
    output_inertia: NonNegative[Inertia] | None = None


@dataclass(frozen=True)
class Node:
    position: Length
    equivalent_position: Length


@dataclass(frozen=True)
class TorsionalMode:
    frequency: Frequency
    circular_frequency: CircularFrequency
    shape: tuple[Number, ...]
    nodes: tuple[Node, ...]


@dataclass(frozen=True)
class TorsionalVibration(Solution):
    natural_frequency: Frequency
    period: Time
    equivalent_length: Length
    referred_inertias: tuple[Inertia, ...]
    referred_stiffnesses: tuple[TorsionalStiffness, ...]
    modes: tuple[TorsionalMode, ...]


@dataclass
class Joint:
    """An end of a shaft: its distance and flexibility from the start of the chain, and the inertia there."""

    position: float = 0.0
    flexibility: float = 0.0
    inertia: float = 0.0


@solver
def torsional_vibration(
    *,
    shear_modulus: Positive[Modulus],
    parts: Sequence[Part],
    equivalent_diameter: Positive[Length] | None = None,
) -> TorsionalVibration:
    """Torsional frequencies, mode shapes and nodes of rotors on stepped or geared shafts.

    Inertias and stiffnesses q = G J/L are referred to the first shaft by the square of their speed
    over its speed. The modes then solve K a = ω² M a. For example:

        one rotor, fixed end:  ω² = q/I
        two free rotors:       ω² = q (1/I₁ + 1/I₂)

    A rotor has inertia, or mass with radius_of_gyration, or mass with diameter (a solid disc). A shaft
    has length, diameter and perhaps bore. Gears have ratio (speed before over speed after) and perhaps
    input_inertia and output_inertia. An end is free unless it is "fixed".

    Args:
        parts: in order, from one end to the other
        equivalent_diameter: of the uniform shaft that twists alike; by default the first shaft's

    >>> chain = [Part("fixed"), Part("shaft", length=1, diameter=0.01), Part("rotor", inertia=0.05)]
    >>> round(torsional_vibration(shear_modulus=80e9, parts=chain).natural_frequency, 3)
    6.308
    """
    import numpy as np

    chain = joints(parts, shear_modulus)
    stations = [joint for joint in chain if joint.inertia]
    require(len(chain) > 1, "parts needs a shaft")
    require(stations, "parts needs a rotor, or gears with inertia")
    fixed = [parts[0].kind == "fixed", parts[-1].kind == "fixed"]
    for held, end in zip(fixed, (chain[0], chain[-1]), strict=True):
        require(not (held and end.inertia), "parts needs a shaft between a fixed end and the nearest rotor")
        require(
            held or end.inertia, "parts has a loose shaft end: finish it with a rotor, or with kind=fixed"
        )

    points = chain[:1] * fixed[0] + stations + chain[-1:] * fixed[1]
    spans = [1 / (b.flexibility - a.flexibility) for a, b in pairwise(points)]
    root = np.sqrt([station.inertia for station in stations])
    twists = np.diff(np.eye(len(points)), axis=0)[:, int(fixed[0]) :][:, : len(stations)]
    # The singular values of √K M^-½ are the frequencies themselves, with no rigid rotation among them.
    with np.errstate(all="raise", under="ignore"):
        _, omegas, vectors = np.linalg.svd(np.sqrt(spans)[:, None] * twists / root, full_matrices=False)
        shapes = [(vector / root * root[0] / vector[0]).tolist() for vector in vectors[::-1]]

    first_shaft = next(part.diameter for part in parts if part.kind == "shaft")
    rigidity = shear_modulus * sections.polar_moment(equivalent_diameter or first_shaft or 0.0)
    flexibilities, positions = [j.flexibility for j in chain], [j.position for j in chain]
    modes = []
    for omega, shape in zip(omegas[::-1].tolist(), shapes, strict=True):
        nodes = (
            Node(float(np.interp(f, flexibilities, positions)), f * rigidity) for f in _nodes(stations, shape)
        )
        modes.append(TorsionalMode(omega / math.tau, omega, tuple(shape), tuple(nodes)))
    return TorsionalVibration(
        natural_frequency=modes[0].frequency,
        period=1 / modes[0].frequency,
        equivalent_length=flexibilities[-1] * rigidity,
        referred_inertias=tuple(station.inertia for station in stations),
        referred_stiffnesses=tuple(spans),
        modes=tuple(modes),
    )


def joints(parts: Sequence[Part], shear_modulus: float) -> list[Joint]:
    """The chain referred to the speed of its start."""
    require(len(parts) <= MAX_PARTS, f"parts may have {MAX_PARTS} rows at most")
    chain, speed = [Joint()], 1.0
    for number, part in enumerate(parts, 1):
        name, here = f"parts.{number}", chain[-1]
        only_fields(part, _FIELDS[part.kind], name)
        if part.kind == "fixed":
            require(number in (1, len(parts)), f"{name}: only the first or last part can be fixed")
        elif part.kind == "rotor":
            here.inertia += _inertia(part, name) * speed**2
        elif part.kind == "gears":
            here.inertia += (part.input_inertia or 0.0) * speed**2
            speed /= needed(part.ratio, f"{name}: gears need a ratio")
            here.inertia += (part.output_inertia or 0.0) * speed**2
        else:
            length = needed(part.length, f"{name}: a shaft needs a length")
            diameter, bore = needed(part.diameter, f"{name}: a shaft needs a diameter"), part.bore or 0.0
            require(bore < diameter, f"{name}.bore must be less than its diameter")
            stiffness = shear_modulus * sections.polar_moment(diameter, bore) / length * speed**2
            chain.append(Joint(here.position + length, here.flexibility + 1 / stiffness))
    return chain


def _inertia(rotor: Part, name: str) -> float:
    ways = [way for way in (rotor.inertia, rotor.radius_of_gyration, rotor.diameter) if way]
    require(
        len(ways) == 1 and bool(rotor.mass) != bool(rotor.inertia),
        f"{name}: give a rotor its inertia, or mass and radius_of_gyration, or mass and diameter",
    )
    return rotor.mass * ways[0] ** 2 / (8 if rotor.diameter else 1) if rotor.mass else ways[0]


def _nodes(stations: Sequence[Joint], shape: Sequence[float]) -> list[float]:
    """The flexibility from the start of the chain to each point that does not twist."""
    # A station at rest lies between opposite motions, so exactly one of its two spans changes sign.
    return [
        a.flexibility + before / (before - after) * (b.flexibility - a.flexibility)
        for (a, before), (b, after) in pairwise(zip(stations, shape, strict=True))
        if (before < 0) != (after < 0)
    ]
