"""A mass on a spring and a viscous damper: the relations that every vibrating system here shares."""

import math

from rigkit.theory.solver import at_most_one, doubt, require

# Ratios this close to 1 are taken as 1: critical damping, or resonance.
EXACTLY = 1e-9
# Above this magnification a 1 % error in frequency moves the response by tens of per cent.
SHARP_RESONANCE = 20.0


def ratio_from_decrement(decrement: float) -> float:
    return decrement / math.hypot(math.tau, decrement)


def decrement_from_ratio(ratio: float) -> float | None:
    """None where the motion does not oscillate."""
    return math.tau * ratio / math.sqrt(1 - ratio**2) if ratio < 1 - EXACTLY else None


def ratio_given(
    critical: float, coefficient: float | None, ratio: float | None, decrement: float | None
) -> float:
    """The damping ratio, from whichever way the damping was stated; zero if it was not."""
    at_most_one(damping_coefficient=coefficient, damping_ratio=ratio, log_decrement=decrement)
    if coefficient is not None:
        return coefficient / critical
    return ratio_from_decrement(decrement) if decrement is not None else float(ratio or 0.0)


def magnification(frequency_ratio: float, damping_ratio: float) -> float:
    return 1 / math.hypot(1 - frequency_ratio**2, 2 * damping_ratio * frequency_ratio)


def transmissibility(frequency_ratio: float, damping_ratio: float) -> float:
    return math.hypot(1, 2 * damping_ratio * frequency_ratio) * magnification(frequency_ratio, damping_ratio)


def phase_lag(frequency_ratio: float, damping_ratio: float) -> float:
    """Of the displacement behind the force, from 0 to π."""
    return math.atan2(abs(2 * damping_ratio * frequency_ratio), 1 - frequency_ratio**2)


def require_steady_state(frequency_ratio: float, damping_ratio: float, name: str) -> None:
    """Refuse undamped resonance. `name` is the input that sets the forcing frequency."""
    require(
        damping_ratio > 0 or abs(frequency_ratio - 1) >= EXACTLY,
        f"{name} is at resonance with no damping, so the motion grows without limit: give a damping_ratio",
    )
    doubt(
        damping_ratio == 0 and magnification(frequency_ratio, 0.0) > SHARP_RESONANCE,
        "near_resonance",
        f"{name} is close to resonance, where damping sets the amplitude, and no damping was given.",
    )
