"""Free vibration with damping."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rigkit.theory import oscillator
from rigkit.theory.kinds import (
    CircularFrequency,
    Damping,
    Energy,
    Force,
    Frequency,
    Length,
    Mass,
    NonNegative,
    Number,
    Positive,
    Stiffness,
    Time,
    Velocity,
)
from rigkit.theory.solver import Solution, exactly_one, require, solver

Regime = Literal["undamped", "underdamped", "critical", "overdamped"]
# Just short of critical damping, the ratio of one peak to the next is more than a float can hold.
_LARGEST_DECREMENT = math.log(sys.float_info.max)


@dataclass(frozen=True)
class State:
    time: Time
    displacement: Length
    velocity: Velocity


@dataclass(frozen=True)
class DampedVibration(Solution):
    regime: Regime
    natural_frequency: Frequency
    circular_frequency: CircularFrequency
    critical_damping: Damping
    damping_coefficient: Damping
    damping_ratio: Number
    damped_frequency: Frequency | None
    damped_circular_frequency: CircularFrequency | None
    damped_period: Time | None
    log_decrement: Number | None
    amplitude_ratio: Number | None
    time_constant: Time | None
    cycles_to_decay: Number | None
    time_to_decay: Time | None
    peak_displacement: Length | None
    response: tuple[State, ...] | None


@solver
def damped_vibration(
    *,
    mass: Positive[Mass],
    stiffness: Positive[Stiffness],
    damping_coefficient: NonNegative[Damping] | None = None,
    damping_ratio: NonNegative[Number] | None = None,
    log_decrement: NonNegative[Number] | None = None,
    decay_to: Number | None = None,
    initial_displacement: Length = 0.0,
    initial_velocity: Velocity = 0.0,
    times: Sequence[NonNegative[Time]] | None = None,
) -> DampedVibration:
    """Free motion of a mass, a spring and a viscous damper.

        m x″ + c x′ + k x = 0,  c_c = 2√(k m),  ζ = c/c_c
        ω_d = ωₙ √(1 − ζ²),  δ = 2πζ/√(1 − ζ²)

    amplitude_ratio = exp(δ) compares peaks one whole cycle apart.

    Args:
        decay_to: a fraction of the first amplitude, to find how long it takes to fall to it
        times: at which to give the displacement and velocity

    >>> damped_vibration(mass=2.0, stiffness=800.0, damping_coefficient=8.0).damping_ratio
    0.1
    """
    require(decay_to is None or 0 < decay_to < 1, "decay_to must be a fraction between 0 and 1")
    omega, critical = math.sqrt(stiffness / mass), 2 * math.sqrt(stiffness * mass)
    ratio = oscillator.ratio_given(critical, damping_coefficient, damping_ratio, log_decrement)
    decrement = oscillator.decrement_from_ratio(ratio)
    damped = None if decrement is None else omega * math.sqrt(1 - ratio**2)
    cycles = -math.log(decay_to) / decrement if decay_to and decrement else None
    start = (omega, ratio, initial_displacement, initial_velocity)
    return DampedVibration(
        regime=_regime(ratio),
        natural_frequency=omega / math.tau,
        circular_frequency=omega,
        critical_damping=critical,
        damping_coefficient=ratio * critical,
        damping_ratio=ratio,
        damped_frequency=damped / math.tau if damped else None,
        damped_circular_frequency=damped,
        damped_period=math.tau / damped if damped else None,
        log_decrement=decrement,
        amplitude_ratio=None if decrement is None or decrement > _LARGEST_DECREMENT else math.exp(decrement),
        time_constant=1 / (ratio * omega) if decrement else None,
        cycles_to_decay=cycles,
        time_to_decay=cycles * math.tau / damped if cycles and damped else None,
        peak_displacement=_peak(*start) if initial_displacement or initial_velocity else None,
        response=None if times is None else tuple(state_at(float(time), *start) for time in times),
    )


def _regime(ratio: float) -> Regime:
    if abs(ratio - 1) <= oscillator.EXACTLY:
        return "critical"
    return "overdamped" if ratio > 1 else "underdamped" if ratio else "undamped"


def state_at(time: float, omega: float, ratio: float, x0: float, v0: float) -> State:
    """The free motion from displacement `x0` and velocity `v0`."""
    rate, spread = ratio * omega, omega * math.sqrt(abs(1 - ratio**2))
    if _regime(ratio) == "critical":
        even = math.exp(-rate * time)
        odd = even * time
    elif ratio < 1:
        envelope = math.exp(-rate * time)
        even, odd = envelope * math.cos(spread * time), envelope * math.sin(spread * time) / spread
    else:  # Two exponentials, since cosh and sinh overflow long before the motion has died.
        slow, fast = math.exp(-(omega**2) / (rate + spread) * time), math.exp(-(rate + spread) * time)
        even, odd = (slow + fast) / 2, (slow - fast) / (2 * spread)
    return State(time, x0 * even + (v0 + rate * x0) * odd, v0 * even - (rate * v0 + omega**2 * x0) * odd)


def _peak(omega: float, ratio: float, x0: float, v0: float) -> float:
    """The greatest displacement: at the start, or where the mass first stops."""
    braking, spread = ratio * omega * v0 + omega**2 * x0, omega * math.sqrt(abs(1 - ratio**2))
    if _regime(ratio) == "critical":
        stop = v0 / braking if braking else 0.0
    elif ratio < 1:
        stop = math.atan2(v0 * spread, braking) % math.pi / spread
    else:
        stop = math.atanh(v0 * spread / braking) / spread if abs(v0 * spread) < abs(braking) else 0.0
    return max(abs(state_at(time, omega, ratio, x0, v0).displacement) for time in (0.0, max(stop, 0.0)))


@dataclass(frozen=True)
class EquivalentDamping(Solution):
    energy_per_cycle: Energy
    damping_coefficient: Damping
    loss_factor: Number | None
    amplitude_loss_per_cycle: Length | None


@solver
def equivalent_damping(
    *,
    amplitude: Positive[Length],
    frequency: Positive[Frequency],
    friction_force: NonNegative[Force] | None = None,
    hysteresis_constant: NonNegative[Stiffness] | None = None,
    energy_per_cycle: NonNegative[Energy] | None = None,
    stiffness: Positive[Stiffness] | None = None,
) -> EquivalentDamping:
    """The viscous damper that wastes as much in a cycle as dry friction, hysteresis or a measured loop.

        W = 4 F X (dry friction) or h X² (hysteresis),  c = W/(π ω X²)

    It holds at this amplitude and frequency only. Give one of the three kinds of loss.

    Args:
        energy_per_cycle: the area of a force-displacement loop

    >>> equivalent_damping(amplitude=0.01, frequency=4.0, friction_force=2.0).energy_per_cycle
    0.08
    """
    exactly_one(
        friction_force=friction_force,
        hysteresis_constant=hysteresis_constant,
        energy_per_cycle=energy_per_cycle,
    )
    loss = 4 * (friction_force or 0.0) * amplitude + (hysteresis_constant or 0.0) * amplitude**2
    loss += energy_per_cycle or 0.0
    return EquivalentDamping(
        energy_per_cycle=loss,
        damping_coefficient=loss / (math.pi * math.tau * frequency * amplitude**2),
        loss_factor=loss / (math.pi * stiffness * amplitude**2) if stiffness else None,
        amplitude_loss_per_cycle=loss / (stiffness * amplitude) if stiffness else None,
    )
