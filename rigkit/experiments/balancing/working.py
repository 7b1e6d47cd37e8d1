"""The sums of a balancing run, as a student would do them."""

import cmath
from collections.abc import Mapping, Sequence
from functools import partial

from rigkit import units
from rigkit.experiments.balancing.influence import GRAM, Influences, Mass, Run
from rigkit.experiments.balancing.rig import BalancingRig, RotorRig
from rigkit.results import Working
from rigkit.results.tables import label, vector_text
from rigkit.uncertainty import Measured


def working(
    rig: BalancingRig, runs: Mapping[str, Run], influences: Influences, corrections: Sequence[Mass]
) -> list[Working]:
    """Written in the rotor's own sense of angle, in which turning a mass turns its effect alike."""
    on_scale = partial(_on_scale, rig)
    original = [on_scale(vector) for vector in runs["original"].plain]
    lag = "phase" if rig.scale == "against rotation" else "−phase (the scale runs with the rotation)"
    lines = [Working("Original run", f"V = amplitude ∠ {lag}", _readings(original))]
    h: list[list[complex]] = [[] for _ in original]
    for plane, effects, (mass, angle) in zip(rig.planes, influences.effects, influences.trials, strict=True):
        trial = cmath.rect(mass.value / GRAM, angle.value)
        for i, (real, imag) in enumerate(effects):
            effect = on_scale(complex(real.value, imag.value))
            h[i].append(effect / trial)
            numbers = f"{vector_text(h[i][-1])} per g"
            if not plane.influence:
                after = on_scale(runs[f"trial {plane.name}"].plain[i])
                change = f"{vector_text(after)} − {vector_text(after - effect)}"
                per = f"/ ({vector_text(trial, ' g')})"
                numbers = f"({change}) {per} = ({vector_text(effect)}) {per} = {numbers}"
            source = (
                "from the rig file"
                if plane.influence
                else "= (reading with the trial − before it) / trial mass"
            )
            formula = f"H{i + 1}{plane.name} {source}"
            lines.append(Working(f"{label(rig.roles[i])}, from plane {plane.name}", formula, numbers))
    answers = [vector_text(correction.plain / GRAM, " g") for correction in corrections]
    names = [plane.name for plane in rig.planes]
    if len(original) > len(names):
        numbers = ", ".join(f"C{name} = {answer}" for name, answer in zip(names, answers, strict=True))
        return [*lines, Working("Correction", "C = −Σ conj(H) V / Σ |H|² (least squares)", numbers)]
    if len(names) == 1:
        numbers = f"−({vector_text(original[0])}) / ({vector_text(h[0][0])}) = {answers[0]}"
        return [*lines, Working("Correction", f"C = −V1 / H1{names[0]}", numbers)]
    (a, b), (v1, v2), determinant = names, original, h[0][0] * h[1][1] - h[0][1] * h[1][0]
    lines.append(Working("Determinant", f"D = H1{a} H2{b} − H1{b} H2{a}", vector_text(determinant)))
    tops = [
        (f"(H1{b} V2 − H2{b} V1) / D", h[0][1] * v2 - h[1][1] * v1),
        (f"(H2{a} V1 − H1{a} V2) / D", h[1][0] * v1 - h[0][0] * v2),
    ]
    for name, (formula, top), answer in zip(names, tops, answers, strict=True):
        numbers = f"({vector_text(top)}) / ({vector_text(determinant)}) = {answer}"
        lines.append(Working(f"Correction in plane {name}", f"C{name} = {formula}", numbers))
    return lines


def cancelling(
    rig: BalancingRig, title: str, vibration: Sequence[complex], masses: Sequence[Mass]
) -> Working:
    """The same sum once more, for other readings."""
    answers = (
        f"C{p.name} = {vector_text(m.plain / GRAM, ' g')}" for p, m in zip(rig.planes, masses, strict=True)
    )
    numbers = f"{_readings([_on_scale(rig, vector) for vector in vibration])}, so {', '.join(answers)}"
    return Working(title, "as for the correction, with the same H", numbers)


def stored_influence(rig: BalancingRig, speed: Measured, influences: Influences) -> list[Working]:
    """The lines for a rig file that is to balance this rotor again without trial runs."""
    lines = []
    for plane, coefficients in zip(rig.planes, influences.coefficients(), strict=True):
        rows = (
            f'{{ per_gram = "{size.with_unit("")}", phase = "{units.shown(phase, units.ANGLE)}" }}'
            for size, phase in coefficients
        )
        where = f'under its [[planes]], with speed = "{units.shown(speed, units.SHAFT_SPEED).value:.1f} rpm"'
        lines.append(
            Working(
                f"To skip plane {plane.name}'s trial next time", where, f"influence = [{', '.join(rows)}]"
            )
        )
    return lines


def theory_working(rig: RotorRig, predicted: Sequence[Mass]) -> list[Working]:
    """The corrections for the known masses: by moments about the other plane, or for one plane by forces."""
    lines, positions = [], [plane.position.value if plane.position else 0.0 for plane in rig.planes]
    for plane, here, other, answer in zip(rig.planes, positions, positions[::-1], predicted, strict=True):
        terms = [
            f"({vector_text(cmath.rect(1e6 * k.mass.value * k.radius.value, k.angle.value), ' g·mm')})"
            + (
                f" × {(other - k.position.value) / (other - here):.4g}"
                if other != here and k.position
                else ""
            )
            for k in rig.known_masses
        ]
        formula = "C = −Σ m r (z′ − z)/(z′ − z₀) / R, for this plane at z₀ and the other at z′"
        numbers = f"−[{' + '.join(terms)}] / {1000 * plane.radius.value:g} mm = "
        numbers += f"{vector_text(answer.plain / GRAM, ' g')}"
        lines.append(
            Working(f"Theory, plane {plane.name}", formula if other != here else "C = −Σ m r / R", numbers)
        )
    return lines


def _on_scale(rig: RotorRig, vector: complex) -> complex:
    return vector if rig.scale == "against rotation" else vector.conjugate()


def _readings(vectors: Sequence[complex]) -> str:
    return ", ".join(f"V{number} = {vector_text(vector)}" for number, vector in enumerate(vectors, 1))
