"""The figures of a model engine's runs, and their sums as a student would do them."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from rigkit.arrays import Floats
from rigkit.experiments.course.engine_balancing.rig import EngineRig
from rigkit.experiments.course.engine_balancing.shaking import (
    QUANTITIES,
    Run,
    Vectors,
    amplitude,
    bed_factor,
    rod_factor,
)
from rigkit.experiments.oscillation.vectors import plain
from rigkit.experiments.readings import Take
from rigkit.experiments.shaft import RPM
from rigkit.figures import Plot, Series
from rigkit.results import Working
from rigkit.results.tables import label, unit_text, vector_text

_KINDS = (("Force", "N", False), ("Couple", "N·m", True))
_TURNS_DRAWN = 3


def waveforms(take: Take, rig: EngineRig, run: Run, theory: Vectors | None) -> list[Plot]:
    """A few turns of what the sensors felt, beside the two orders."""
    a, b = (take.signal(role) for role in rig.roles)
    time = a.time - a.delay
    forces = np.array([a.values, np.interp(time, b.time - b.delay, b.values)])
    forces -= forces.mean(axis=1, keepdims=True)
    angle = take.turns.angle(time)
    drawn = (angle >= 0) & (angle < _TURNS_DRAWN * math.tau) & take.turns.covers(time)
    arms = np.array([rig.bed.position_a.value, rig.bed.position_b.value]) - rig.reference
    turn = np.linspace(0, math.tau, 181)

    def wave(vectors: Vectors, couple: bool) -> Floats:
        waves = [plain(v) * np.exp(-1j * q.order * turn) for q, v in vectors.items() if q.is_couple == couple]
        return np.asarray(np.sum(waves, axis=0).real, dtype=float)

    plots = []
    for kind, unit, couple in _KINDS:
        felt = (arms if couple else np.ones(2)) @ forces[:, drawn]
        series = [
            Series("Sensors", *_folded(angle[drawn], felt), "trace", 6),
            Series("Orders 1 and 2, measured", np.degrees(turn), wave(run.shaking, couple), "line", 0),
        ]
        if theory:
            series.append(Series("Theory", np.degrees(turn), wave(theory, couple), "dashed", 1))
        title = f"Shaking {kind.lower()} at {run.speed.value * RPM:.0f} rpm"
        plots.append(Plot(title, "Shaft angle from the tacho's edge (°)", f"{kind} ({unit})", series))
    return plots


def _folded(angle: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Turn laid over turn, with a break in the line between them."""
    degrees = np.degrees(angle % math.tau)
    breaks = np.flatnonzero(np.diff(degrees) < 0) + 1
    return np.insert(degrees, breaks, np.nan), np.insert(values, breaks, np.nan)


def against_speed(runs: Sequence[Run], theory: Vectors) -> list[Plot]:
    speeds = np.array([run.speed.value for run in runs])
    grid, plots = np.linspace(0, 1.05 * speeds.max(), 40), []
    for kind, unit, couple in _KINDS:
        series = []
        for colour, quantity in enumerate(q for q in QUANTITIES if q.is_couple == couple):
            sizes = [amplitude(run.shaking[quantity]) for run in runs]
            name, y, u = label(quantity.name), [s.value for s in sizes], [s.u for s in sizes]
            series.append(Series(f"{name} (± 2u)", speeds * RPM, y, "points", colour, u))
            curve = abs(plain(theory[quantity])) * grid**2
            series.append(Series(f"{name}, theory", grid * RPM, curve, "dashed", colour))
        plots.append(Plot(f"{kind}s against speed", "Speed (rpm)", f"Amplitude ({unit})", series))
    return plots


def working(rig: EngineRig, run: Run, theory: Vectors) -> list[Working]:
    radius, rod, speed = rig.crank_radius.value, rig.rod_length.value, run.speed.value
    arms = [z.value - rig.reference for z in (rig.bed.position_a, rig.bed.position_b)]
    factor, n = rod_factor(radius, rod), rod / radius
    lines = [
        Working(
            "Crank pin's acceleration", "r ω²", f"{radius:g} × {speed:.2f}² = {radius * speed**2:.4g} m/s²"
        ),
        Working(
            "Secondary over primary",
            "s = (1 + 1/(4n²) + …)/n,  n = l/r",
            f"{factor:.4f} / {n:.4g} = {factor / n:.4f}",
        ),
    ]
    for quantity in QUANTITIES:
        name, unit, order = label(quantity.name), unit_text(quantity.unit), quantity.order
        a, b = (vector_text(plain(vector)) for vector in run.sensors[order])
        terms = f"{a} × ({arms[0]:.4g}) + {b} × ({arms[1]:.4g})" if quantity.is_couple else f"{a} + {b}"
        bed = plain(bed_factor(rig, quantity, run.speed))
        formula = "(A za + B zb)" if quantity.is_couple else "(A + B)"
        numbers = f"({terms}) × {abs(bed):.4f} ∠ {math.degrees(cmath.phase(bed)):z.2f}°"
        numbers += f" = {vector_text(plain(run.shaking[quantity]))} {unit}"
        formula += f"(1 − q²/(1 − 2iζq)),  q = {order}ω/ω_bed, from the {order}×"
        lines.append(Working(f"{name}, measured", formula, numbers))
        lines.append(
            _theory_line(rig, name, order, quantity.is_couple, f"{abs(plain(theory[quantity])):.4g} {unit}")
        )
    return lines


def _theory_line(rig: EngineRig, name: str, order: int, couple: bool, answer: str) -> Working:
    if rig.counterweights or any(cylinder.axis_angle.value for cylinder in rig.cylinders):
        return Working(f"{name}, theory", "|direct crank + mirror image of reverse crank|", answer)
    terms = []
    for cylinder in rig.cylinders:
        piston = cylinder.reciprocating_mass or rig.reciprocating_mass
        mass = (piston.value if piston else 0.0) + (rig.rotating_mass.value if order == 1 else 0.0)
        arm = f" × ({cylinder.position.value - rig.reference:.4g})" if couple else ""
        terms.append(
            f"{mass:.4g}{arm} ∠ {round(math.degrees(order * cylinder.crank_angle.value), 6) % 360:g}°"
        )
    lever = " z" if couple else ""
    formula = f"r ω² |Σ (m + m_rotating){lever} ∠ θ|" if order == 1 else f"s r ω² |Σ m{lever} ∠ 2θ|"
    return Working(f"{name}, theory", formula, f"{'s ' * (order - 1)}r ω² |{' + '.join(terms)}| = {answer}")
