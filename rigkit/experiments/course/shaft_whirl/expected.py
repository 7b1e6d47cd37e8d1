"""The three theories of the critical speed, why a rig may differ from them, and their sums by hand."""

import math

import numpy as np

from rigkit import units
from rigkit.experiments.course.shaft_whirl.rig import WhirlRig
from rigkit.experiments.course.shaft_whirl.whirls import Whirl
from rigkit.experiments.oscillation.sweep import RPM
from rigkit.results import Comparison, Working
from rigkit.theory.shafts.beams import FIRST_ROOT
from rigkit.uncertainty import Measured

# The deflection under a load W that is a from one end of the shaft, and b from the other.
_DEFLECTION = {
    "simply-supported": "W a² b² / (3 E I L)",
    "cantilever": "W a³ / (3 E I)",
    "fixed-fixed": "W a³ b³ / (3 E I L³)",
    "fixed-pinned": "W a³ b² (3L + b) / (12 E I L³)",
}
_TWO_BEARINGS = ("simply-supported", "fixed-pinned", "fixed-fixed")
# Another kind of support is named as a cause if its critical speed is within this share of the measured.
NEAR = 0.08


def comparisons(rig: WhirlRig, measured: Measured) -> list[Comparison]:
    exact, dunkerley, rayleigh = (
        units.shown(getattr(rig.theory, f"{name}_speed"), units.SHAFT_SPEED)
        for name in ("critical", "dunkerley", "rayleigh")
    )
    agrees = Comparison("", measured, exact).agrees
    causes = [] if agrees else _causes(rig, measured.value / exact.value)
    return [
        Comparison("critical_speed", measured, exact, "Critical speed: exact", causes),
        Comparison("dunkerley_speed", measured, dunkerley, "Critical speed: Dunkerley", causes, "lower"),
        Comparison("rayleigh_speed", measured, rayleigh, "Critical speed: Rayleigh", causes, "upper"),
    ]


def _causes(rig: WhirlRig, ratio: float) -> list[str]:
    why = (
        "bearings and pedestals that give lower it, as do collars or a coupling that the rig file leaves out"
        if ratio < 1
        else "bearings or a coupling that resist tilting raise it, as does a long hub that stiffens the shaft"
    )
    causes = [
        f"The critical speed implies {ratio**2:.3f} times the rig file's stiffness over mass: {why}. "
        f"Check the sizes too: a span {ratio ** (-2 / 3) - 1:+.1%} from the stated one would about do it."
    ]
    measured = ratio * rig.theory.critical_speed.value
    for supports in _TWO_BEARINGS if rig.supports in _TWO_BEARINGS else ():
        speed = rig.solved(supports=supports).critical_speed.value
        if supports != rig.supports and abs(speed / measured - 1) < min(NEAR, abs(1 / ratio - 1)):
            causes.append(f'With supports = "{supports}", theory would give {speed * RPM:.0f} rpm.')
    return causes


def working(rig: WhirlRig, whirl: Whirl) -> list[Working]:
    return [*_by_eye(whirl), *_dunkerley(rig), *_rayleigh(rig)]


def _by_eye(whirl: Whirl) -> list[Working]:
    fit, speeds = whirl.fit, whirl.read.speeds * RPM
    natural, ratio = fit.natural_speed.value * RPM, fit.damping_ratio.value
    peak, far = 1e3 * abs(fit.curve[whirl.peak]), 1e3 * fit.size.value
    return [
        Working(
            f"Peak of the Bode plot, probe {whirl.role[-1]}",
            "a sweep leaves it late, and a quick one low",
            f"{peak:.3f} mm at {speeds[whirl.peak]:.0f} rpm",
        ),
        Working(
            "Curve fit, to amplitude and phase",
            "R = e r² / √((1 − r²)² + (2ζr)²), r = N / Nc, when steady",
            f"Nc = {natural:.1f} rpm, ζ = {ratio:.4f}, e = {far:.4f} mm",
        ),
        Working(
            "Whirl if held at the critical speed",
            "e / 2ζ",
            f"{far:.4f} / (2 × {ratio:.4f}) = {far / (2 * ratio):.3f} mm",
        ),
    ]


def _dunkerley(rig: WhirlRig) -> list[Working]:
    theory, length, d = rig.theory, rig.length.value, rig.diameter.value
    bore, moment = rig.bore.value if rig.bore else 0.0, theory.second_moment.value
    rigidity, per_length = (
        rig.youngs_modulus.value * moment,
        rig.density.value * math.pi * (d**2 - bore**2) / 4,
    )
    fourth = f"({d:g}⁴ − {bore:g}⁴)" if bore else f"{d:g}⁴"
    root, own = FIRST_ROOT[rig.supports], 60 * theory.shaft_frequency.value
    lines = [
        Working(
            "Rigidity",
            "E I = E π d⁴ / 64",
            f"{rig.youngs_modulus.value:.4g} × π × {fourth} / 64 = {rigidity:.4g} N·m²",
        ),
        Working(
            "Shaft alone",
            "Ns = (60/2π) (βL)² √(E I / (ρ A L⁴))",
            f"9.549 × {root:.4f}² × √({rigidity:.4g} / ({per_length:.4g} × {length:g}⁴)) = {own:.1f} rpm",
        ),
    ]
    speeds = [own]
    for number, (disc, point) in enumerate(zip(rig.discs, theory.loads, strict=True), 1):
        a, sag = disc.position.value, point.deflection_alone.value
        speeds.append(60 * point.frequency_alone.value)
        given = f"W = {disc.mass.value * units.GRAVITY:.4g} N, a = {a:g} m, b = {length - a:g} m"
        lines.append(
            Working(
                f"Disc {number} alone",
                f"δ = {_DEFLECTION[rig.supports]}; N = (60/2π) √(g/δ)",
                f"{given}: δ = {1e3 * sag:.4f} mm, N = {speeds[-1]:.1f} rpm",
            )
        )
    terms = " + ".join(f"1/{speed:.1f}²" for speed in speeds)
    numbers = f"1 / √({terms}) = {theory.dunkerley_speed.value * RPM:.1f} rpm"
    return [*lines, Working("Dunkerley (too low)", "1/N² = 1/Ns² + Σ 1/Ni²", numbers)]


def _rayleigh(rig: WhirlRig) -> list[Working]:
    theory, formula = rig.theory, "N = (60/2π) √(g Σ m y / Σ m y²), y under all the weights"
    answer = f"{theory.rayleigh_speed.value * RPM:.1f} rpm"
    if rig.discs:
        m = np.array([disc.mass.value for disc in rig.discs])
        y = np.array([point.deflection.value for point in theory.loads])
        sags = ", ".join(f"{1e3 * sag:.4f}" for sag in y)
        by_hand = RPM * math.sqrt(units.GRAVITY * (m @ y) / (m @ y**2))
        answer = (
            f"y = {sags} mm. Over the discs, 9.549 × √(9.81 × {m @ y:.4g} / {m @ y**2:.4g}) = "
            f"{by_hand:.1f} rpm; with the shaft's own mass in the sums, {answer}"
        )
    exact = f"{theory.critical_speed.value * RPM:.1f} rpm"
    return [
        Working("Rayleigh (too high)", formula, answer),
        Working("Exact", "1/ω² is the largest eigenvalue of mass × influence coefficients", exact),
    ]
