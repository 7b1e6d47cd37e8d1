"""The figures of the twists, and their sums as a student would do them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rigkit.experiments.course.torsional_vibration.expected import expected
from rigkit.experiments.course.torsional_vibration.rig import BOTH, CALLED, FREE, A, B, TorsionRig
from rigkit.experiments.course.torsional_vibration.swings import Swing, stiffness_basis
from rigkit.figures import Figure, Plot, Series
from rigkit.results import Comparison, Working
from rigkit.uncertainty import Measured


def figures(rig: TorsionRig, swings: Mapping[str, Swing], compared: Sequence[Comparison]) -> list[Figure]:
    drawn: list[Figure] = []
    if BOTH in swings and (ratio := swings[BOTH].ratio):
        theory = next((c.theory.value for c in compared if c.name == "node_position"), None)
        drawn.append(_elastic_line(1e3 * rig.length.value, ratio.value, theory and 1e3 * theory))
    for name, swing in swings.items():
        drawn += [replace(figure, title=f"{CALLED[name]}. {figure.title}") for figure in swing.decay.figures]
    return drawn


def _elastic_line(length: float, ratio: float, theory: float | None) -> Plot:
    node = length / (1 + ratio)
    series = [
        Series("", [0, length], [0, 0], "trace", 6),
        Series("Measured", [0, length], [1, -ratio], "line", 0),
        Series("", [0, node, length], [1, 0, -ratio], "points", 0),
    ]
    if theory:
        series.append(Series("Theory", [0, length], [1, 1 - length / theory], "dashed", 1))
    notes = [(0.0, 1.0, "A"), (node, 0.0, f"node at {node:.0f} mm"), (length, -ratio, "B")]
    return Plot(
        "Twist along the rod, both rotors free",
        "Distance from A (mm)",
        "Angle / A's angle",
        series,
        notes=notes,
    )


def working(rig: TorsionRig, swings: Mapping[str, Swing], found: Mapping[str, Measured]) -> list[Working]:
    first = next(iter(swings))
    lines = [
        replace(line, quantity=f"{CALLED[first]}. {line.quantity}") for line in swings[first].decay.working
    ]
    lines += _given(rig)
    for name in swings:
        lines += _theory(rig, name)
    return lines + _implied(rig, swings, found)


def _given(rig: TorsionRig) -> list[Working]:
    j, length = rig.polar_moment.value, rig.length.value
    fourth = f"({rig.diameter.value:g}⁴ − {rig.bore.value:g}⁴)" if rig.bore else f"{rig.diameter.value:g}⁴"
    formula = "J = π (d⁴ − bore⁴) / 32" if rig.bore else "J = π d⁴ / 32"
    lines = [Working("Polar moment of the rod", formula, f"π × {fourth} / 32 = {j:.4g} m⁴")]
    if rig.shear_modulus and rig.stiffness:
        numbers = f"{rig.shear_modulus.value:.4g} × {j:.4g} / {length:g} = {rig.stiffness.value:.4g} N·m/rad"
        lines.append(Working("Stiffness of the rod", "q = G J / L", numbers))
    for role, rotor in rig.rotors.items():
        size, inertia = rotor.diameter or rotor.radius_of_gyration, rotor.stated_inertia
        if rotor.mass and size and inertia:
            formula, eighth = ("I = m D² / 8", " / 8") if rotor.diameter else ("I = m k²", "")
            numbers = f"{rotor.mass.value:g} × {size.value:g}²{eighth} = {inertia.value:.4g} kg·m²"
            lines.append(Working(f"Inertia of {role[-1].upper()}", formula, numbers))
    return lines


def _theory(rig: TorsionRig, name: str) -> list[Working]:
    theory, rotors = expected(rig, name), [rig.rotors[role] for role in FREE[name]]
    if not (theory and rig.stiffness):
        return []
    q, f = rig.stiffness.value, theory.frequency.value
    i = [f"{rotor.stated_inertia.value:.4g}" for rotor in rotors if rotor.stated_inertia]
    c = [f"{rotor.damping_coefficient.value:g}" for rotor in rotors if rotor.damping_coefficient]
    if theory.node:
        r = rig.length.value / theory.node.value - 1
        frequency = ("f = √(q (1/IA + 1/IB)) / 2π", f"√({q:.4g} × (1/{i[0]} + 1/{i[1]})) / 2π")
        drag, inertia = (f"({f' + {r:.4g}² × '.join(terms)})" for terms in (c, i))
        damping = (
            "ζ = (cA + r² cB) / (4π f (IA + r² IB)), r = IA / IB",
            f"{drag} / (4π × {f:.4f} × {inertia})",
        )
    else:
        frequency = ("f = √(q / I) / 2π", f"√({q:.4g} / {i[0]}) / 2π")
        damping = ("ζ = c / (4π f I)", f"{''.join(c)} / (4π × {f:.4f} × {i[0]})")
    lines = [Working(f"Theory: frequency, {CALLED[name]}", frequency[0], f"{frequency[1]} = {f:.4f} Hz")]
    if ratio := theory.damping_ratio:
        lines.append(
            Working(f"Theory: damping, {CALLED[name]}", damping[0], f"{damping[1]} = {ratio.value:.5f}")
        )
    if theory.node:
        numbers = f"{rig.length.value:g} × {i[1]} / ({i[0]} + {i[1]}) = {theory.node.value:.4f} m"
        lines.append(Working("Theory: node, from A", "L IB / (IA + IB)", numbers))
    return lines


def _implied(rig: TorsionRig, swings: Mapping[str, Swing], found: Mapping[str, Measured]) -> list[Working]:
    lines, length = [], rig.length.value
    if len(swings) == len(FREE):
        a, b, both = (swings[name].frequency.value for name in FREE)
        numbers = f"√({a:.4f}² + {b:.4f}²) = {math.hypot(a, b):.4f} Hz, against {both:.4f} Hz"
        lines.append(Working("Check that needs no rig file", "f with both free = √(fA² + fB²)", numbers))
    if node := found.get("node_position"):
        numbers = f"{length:g} / (1 + {found['amplitude_ratio'].value:.4f}) = {node.value:.4f} m"
        lines.append(Working("Node, from the amplitudes", "L / (1 + θB/θA)", numbers))
    if basis := stiffness_basis(rig, swings):
        name, q = basis[0], found["implied_stiffness"].value
        summed = " + ".join(f"1/{inertia.value:.4g}" for inertia in basis[1])
        numbers = f"(2π × {swings[name].frequency.value:.4f})² / ({summed}) = {q:.4g} N·m/rad"
        lines.append(Working(f"Implied stiffness, {CALLED[name]}", "q = (2π f)² / Σ(1/I)", numbers))
        modulus = found["implied_shear_modulus"].value / 1e9
        numbers = f"{q:.4g} × {length:g} / {rig.polar_moment.value:.4g} = {modulus:.2f} GPa"
        lines.append(Working("Implied shear modulus", "G = q L / J", numbers))
    for role in rig.rotors:
        if inertia := found.get(f"implied_inertia_{role[-1]}"):
            q = (rig.stiffness or found["implied_stiffness"]).value
            formula, numbers = _inertia_sum(role, swings, q)
            numbers += f" = {inertia.value:.4g} kg·m²"
            lines.append(Working(f"Implied inertia of {role[-1].upper()}", formula, numbers))
    return lines


def _inertia_sum(role: str, swings: Mapping[str, Swing], q: float) -> tuple[str, str]:
    squares = {name: f"(2π × {swing.frequency.value:.4f})²" for name, swing in swings.items()}
    if role in swings:
        return "I = q / (2π f)²", f"{q:.4g} / {squares[role]}"
    if ratio := swings[BOTH].ratio:
        other = ratio.value if role == A else 1 / ratio.value
        return "I = q (1 + θ_other/θ) / (2π f)²", f"{q:.4g} × (1 + {other:.4f}) / {squares[BOTH]}"
    alone = squares[B if role == A else A]
    return "I = q / ((2π f_both)² − (2π f_other)²)", f"{q:.4g} / ({squares[BOTH]} − {alone})"
