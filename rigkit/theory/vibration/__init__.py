"""Vibration with one degree of freedom.

Motion is small and is measured from the position of rest. ωₙ = √(k/m) and ζ = c/(2mωₙ). Where a
solver takes damping, give at most one of `damping_coefficient`, `damping_ratio` and `log_decrement`;
with none it is undamped. A frequency may be typed in Hz, rpm or rad/s.
"""

from rigkit.theory.vibration.damped import damped_vibration, equivalent_damping
from rigkit.theory.vibration.decay import Peak, log_decrement
from rigkit.theory.vibration.forced import forced_vibration, resonance_test, support_motion
from rigkit.theory.vibration.natural import (
    LeverDamper,
    LeverMass,
    LeverSpring,
    Spring,
    axial_vibration,
    lever_vibration,
    spring_mass,
)

__all__ = [
    "LeverDamper",
    "LeverMass",
    "LeverSpring",
    "Peak",
    "Spring",
    "axial_vibration",
    "damped_vibration",
    "equivalent_damping",
    "forced_vibration",
    "lever_vibration",
    "log_decrement",
    "resonance_test",
    "spring_mass",
    "support_motion",
]
