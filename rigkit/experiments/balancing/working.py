"""The vector diagrams of a balancing run, and its sums as a student would do them."""

import cmath
import math
from collections.abc import Mapping, Sequence

from rigkit.experiments.balancing.influence import GRAM, Influences, Mass, Run
from rigkit.experiments.balancing.rig import BalancingRig, RotorRig
from rigkit.experiments.readings import Readings
from rigkit.figures import Polar, Vector
from rigkit.results import Working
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


def working(
    rig: BalancingRig, runs: Mapping[str, Run], influences: Influences, corrections: Sequence[Mass]
) -> list[Working]:
    """Written in the rotor's own sense of angle, in which turning a mass turns its effect alike."""
    sense = 1 if rig.scale == "against rotation" else -1

    def on_scale(vector: complex) -> complex:
        return vector if sense > 0 else vector.conjugate()

    original = [on_scale(vector) for vector in runs["original"].plain]
    formula = (
        "V = amplitude ∠ phase" if sense > 0 else "V = amplitude ∠ −phase (the scale runs with the rotation)"
    )
    lines = [
        Working("Original run", formula, ", ".join(f"V{i} = {_text(v)}" for i, v in enumerate(original, 1)))
    ]
    h: list[list[complex]] = [[] for _ in original]
    for plane, effects, (mass, angle) in zip(rig.planes, influences.effects, influences.trials, strict=True):
        trial = cmath.rect(mass.value / GRAM, angle.value)
        for i, (real, imag) in enumerate(effects):
            effect = on_scale(complex(real.value, imag.value))
            h[i].append(effect / trial)
            numbers = f"({_text(effect)}) / ({_text(trial, ' g')}) = {_text(h[i][-1])} per g"
            formula = f"H{i + 1}{plane.name} = (reading with the trial − reading before it) / trial mass"
            lines.append(Working(f"{label(rig.roles[i])}, from plane {plane.name}", formula, numbers))
    answers = [_text(correction.plain / GRAM, " g") for correction in corrections]
    names = [plane.name for plane in rig.planes]
    if len(original) > len(names):
        numbers = ", ".join(f"C{name} = {answer}" for name, answer in zip(names, answers, strict=True))
        return [*lines, Working("Correction", "C = −Σ conj(H) V / Σ |H|² (least squares)", numbers)]
    if len(names) == 1:
        numbers = f"−({_text(original[0])}) / ({_text(h[0][0])}) = {answers[0]}"
        return [*lines, Working("Correction", f"C = −V1 / H1{names[0]}", numbers)]
    (a, b), (v1, v2), determinant = names, original, h[0][0] * h[1][1] - h[0][1] * h[1][0]
    lines.append(Working("Determinant", f"D = H1{a} H2{b} − H1{b} H2{a}", _text(determinant)))
    tops = [
        (f"(H1{b} V2 − H2{b} V1) / D", h[0][1] * v2 - h[1][1] * v1),
        (f"(H2{a} V1 − H1{a} V2) / D", h[1][0] * v1 - h[0][0] * v2),
    ]
    for name, (formula, top), answer in zip(names, tops, answers, strict=True):
        numbers = f"({_text(top)}) / ({_text(determinant)}) = {answer}"
        lines.append(Working(f"Correction in plane {name}", f"C{name} = {formula}", numbers))
    return lines


def theory_working(rig: RotorRig, predicted: Sequence[Mass]) -> list[Working]:
    """The corrections for the known masses: by moments about the other plane, or for one plane by forces."""
    lines, positions = [], [plane.position.value if plane.position else 0.0 for plane in rig.planes]
    for plane, here, other, answer in zip(rig.planes, positions, positions[::-1], predicted, strict=True):
        terms = [
            f"({_text(cmath.rect(1e6 * k.mass.value * k.radius.value, k.angle.value), ' g·mm')})"
            + (
                f" × {(other - k.position.value) / (other - here):.4g}"
                if other != here and k.position
                else ""
            )
            for k in rig.known_masses
        ]
        formula = "C = −Σ m r (z′ − z)/(z′ − z₀) / R, for this plane at z₀ and the other at z′"
        numbers = (
            f"−[{' + '.join(terms)}] / {1000 * plane.radius.value:g} mm = {_text(answer.plain / GRAM, ' g')}"
        )
        lines.append(
            Working(f"Theory, plane {plane.name}", formula if other != here else "C = −Σ m r / R", numbers)
        )
    return lines


def _text(vector: complex, unit: str = "") -> str:
    return f"{abs(vector):.4g}{unit} ∠ {math.degrees(cmath.phase(vector)) % 360:.1f}°"
