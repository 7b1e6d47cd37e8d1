"""What theory says of the sweep, and why a rig may differ from it."""

import math
from collections.abc import Mapping
from typing import Any

from rigkit.experiments.course.forced_vibration.rig import ForcedRig
from rigkit.results import Comparison, Working
from rigkit.theory.vibration import forced_vibration
from rigkit.uncertainty import Measured, propagate


def given(rig: ForcedRig, measured_ratio: Measured) -> dict[str, Measured | None]:
    """The solver's inputs but for the frequency. Where the rig file gives no damping, the measured serves."""
    return {
        "mass": rig.moving_mass,
        "stiffness": rig.stiffness,
        "damping_coefficient": rig.damping_coefficient,
        "damping_ratio": None if rig.damping_coefficient else rig.damping_ratio or measured_ratio,
        "unbalanced_mass": rig.unbalanced_mass,
        "eccentricity": rig.eccentricity,
    }


def comparisons(
    rig: ForcedRig, found: Mapping[str, Measured], fastest: Mapping[str, Measured]
) -> tuple[list[Comparison], list[Working]]:
    """The resonance itself, and the fastest point, where the response hardly depends on the damping."""
    frequency = fastest["speed"].times(1 / 60)
    theory = propagate(forced_vibration, frequency=frequency, **given(rig, found["damping_ratio"]))
    natural, ratio = found["natural_frequency"], found["damping_ratio"]
    shift = (natural.value / theory.natural_frequency.value) ** 2
    why = (
        "the exciter, the sensor and cables add to the mass, and a mount that gives lowers the stiffness"
        if shift < 1
        else "a cable or a guide may add stiffness, or a mass that the rig file counts is not fitted"
    )
    tuning = f"The resonance implies {shift:.3f} times the rig file's stiffness over mass: {why}."
    compared = [
        Comparison("natural_frequency", natural, theory.natural_frequency.with_unit("Hz"), "", [tuning])
    ]
    mistuned = [] if compared[0].agrees else [tuning]

    def add(name: str, measured: Measured, expected: Measured, label: str, cause: str) -> None:
        compared.append(
            Comparison(name, measured, expected.with_unit(measured.unit), label, mistuned or [cause])
        )

    forcing = (
        "The amplitudes go with the unbalance over the mass: check unbalanced_mass, eccentricity (to the "
        "centre of that mass), the exciter's own unbalance and the motion sensor's calibration."
    )
    damping = (
        "There is more damping than the dashpot's: the guides, the exciter's cable or cold oil add to it."
        if ratio.value > theory.damping_ratio.value
        else "There is less damping than stated: the dashpot's oil may be warm or low, or its valve open."
    )
    if rig.damping_coefficient or rig.damping_ratio:
        add("damping_ratio", ratio, theory.damping_ratio, "ζ by curve fit", damping)
        cause = forcing if compared[-1].agrees else damping
        if half := found.get("half_power_damping_ratio"):
            add("half_power_damping_ratio", half, theory.damping_ratio, "ζ by half power", damping)
        add("resonance_amplitude", found["resonance_amplitude"], theory.resonance_amplitude, "", cause)
    at = f"at {fastest['speed'].value:.0f} rpm"
    add("amplitude", fastest["amplitude"], theory.amplitude, f"Amplitude {at}", forcing)
    if passed := fastest.get("transmissibility"):
        cause = (
            "Force may reach the floor by a path that the load cell does not see, such as a guide or a "
            "cable, or the cell's calibration or the stated unbalance may be wrong."
        )
        add("transmissibility", passed, theory.transmissibility, f"Transmissibility {at}", cause)
    return compared, _working(rig, theory, at)


def _working(rig: ForcedRig, theory: Any, at: str) -> list[Working]:
    m, k, u = rig.moving_mass.value, rig.stiffness.value, rig.unbalance.value
    r, z, force = theory.frequency_ratio.value, theory.damping_ratio.value, theory.force_amplitude.value
    d = 1 / theory.magnification_factor.value
    lines = [
        Working(
            "Theory: natural frequency",
            "fn = √(k/m) / 2π",
            f"√({k:g} / {m:g}) / 2π = {theory.natural_frequency.value:.4f} Hz",
        )
    ]
    if rig.damping_coefficient:
        numbers = f"{rig.damping_coefficient.value:g} / (2 √({k:g} × {m:g})) = {z:.5f}"
        lines.append(Working("Theory: damping ratio", "ζ = c / (2 √(k m))", numbers))
    return [
        *lines,
        Working(
            f"Theory: force {at}", "F = mu e ω²", f"{u:.4g} × {math.sqrt(force / u):.2f}² = {force:.4g} N"
        ),
        Working(
            "Theory: dynamic divisor",
            "D = √((1 − r²)² + (2ζr)²)",
            f"√((1 − {r:.4f}²)² + (2 × {z:.4f} × {r:.4f})²) = {d:.4f}",
        ),
        Working(
            "Theory: amplitude",
            "X = F / (k D)",
            f"{force:.4g} / ({k:g} × {d:.4f}) = {1e3 * theory.amplitude.value:.4g} mm",
        ),
        Working(
            "Theory: transmissibility",
            "T = √(1 + (2ζr)²) / D",
            f"√(1 + (2 × {z:.4f} × {r:.4f})²) / {d:.4f} = {theory.transmissibility.value:.4f}",
        ),
    ]
