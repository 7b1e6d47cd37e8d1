"""The four-run construction, as a student would draw it and work it out."""

import cmath
import math

import numpy as np

from rigkit.experiments.balancing.influence import GRAM
from rigkit.experiments.balancing.rig import Plane
from rigkit.experiments.course.cradle_balancing.four_runs import FourRuns
from rigkit.experiments.course.cradle_balancing.rig import CradleRig
from rigkit.figures import Plot, Series
from rigkit.results import Working
from rigkit.results.tables import show
from rigkit.uncertainty import Measured


def circles(rig: CradleRig, plane: Plane, runs: FourRuns) -> Plot:
    """Each run puts the correction on a circle round its trial mass. Readings that close meet in a point."""
    trial = plane.trial_mass.value / GRAM
    centres = [0j, *(cmath.rect(trial, angle.value) for angle in rig.trial_angles)]
    names = ["As found", *(f"Trial at {math.degrees(angle.value):g}°" for angle in rig.trial_angles)]
    side = 1 if rig.scale_sense == "clockwise" else -1  # As on the drawing of the rotor, with 0° at the top.
    turn, series = np.exp(1j * np.linspace(0, math.tau, 181)), []
    for colour, (name, centre, amplitude) in enumerate(zip(names, centres, runs.amplitudes, strict=True)):
        circle = centre + trial * amplitude.value / runs.effect.value * turn
        series.append(Series(name, side * circle.imag, circle.real, "line", colour))
        series.append(Series("", [side * centre.imag], [centre.real], "points", colour))
    c = runs.correction.plain / GRAM
    series.append(Series("Correction", [0, side * c.imag], [0, c.real], "arrows", 6))
    title = f"Plane {plane.name}: the four circles should meet at the correction"
    return Plot(title, f"Mass towards {side * 90 % 360}° (g)", "Mass towards 0° (g)", series, equal_axes=True)


def working(rig: CradleRig, plane: Plane, runs: FourRuns) -> list[Working]:
    """By the three trial equations, which a pocket calculator can solve, and then by least squares."""
    angles = np.array([angle.value for angle in rig.trial_angles])
    x = np.array([trial.value / runs.amplitudes[0].value for trial in runs.amplitudes[1:]])
    p, a, b = np.linalg.solve(np.column_stack([np.ones(3), -np.cos(angles), -np.sin(angles)]), x**2)
    ratios = ", ".join(f"x({math.degrees(t):g}°) = {value:.4f}" for t, value in zip(angles, x, strict=True))
    lines = [
        ("amplitudes", "x = amplitude with the trial mass / amplitude as found", ratios),
        ("three equations", "x² = P − a cos θ − b sin θ", f"P = {p:.4f}, a = {a:.4f}, b = {b:.4f}"),
    ]
    if p > 1:
        e, trial = math.sqrt(p - 1), plane.trial_mass.value / GRAM
        answer = f"{trial:g} g / {e:.4f} = {trial / e:.2f} g at {math.degrees(math.atan2(b, a)) % 360:.1f}°"
        lines += [
            ("trial's effect", "e = √(P − 1)", f"√({p:.4f} − 1) = {e:.4f}"),
            ("by hand", "C = trial mass / e, at atan2(b, a)", answer),
            ("closure", "√(a² + b²)/2 should be e too", f"{math.hypot(a, b) / 2:.4f} against {e:.4f}"),
        ]
    best = f"{show(runs.correction.mass)} at {math.degrees(runs.correction.angle.value):.1f}°"
    lines.append(
        ("all four runs", "least squares on X = s |trial − C|, as in the four-run-balance solver", best)
    )
    return [Working(f"Plane {plane.name}: {name}", formula, numbers) for name, formula, numbers in lines]


def residual_working(plane: Plane, runs: FourRuns, residual: Measured) -> Working:
    trial, effect = plane.trial_mass.value, runs.effect.value
    amplitude = residual.value / trial * effect
    numbers = f"{trial / GRAM:g} g × {amplitude:.3g} / {effect:.4g} = {residual.value / GRAM:.3g} g"
    return Working(f"Plane {plane.name}: residual", "trial mass × check amplitude / trial effect", numbers)
