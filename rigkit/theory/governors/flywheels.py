"""How much a flywheel's speed swings in a cycle."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from rigkit.theory.inertia import rotor_inertia
from rigkit.theory.kinds import (
    CYCLE_ANGLE,
    Angle,
    Cycle,
    Energy,
    Inertia,
    Length,
    Mass,
    NonNegative,
    Number,
    Positive,
    Power,
    ShaftSpeed,
    Torque,
)
from rigkit.theory.solver import Solution, at_most_one, doubt, exactly_one, needed, require, solver, times

# Areas measured from a drawn diagram cancel to within this share of their total size.
LOOPS_CLOSE = 0.02
# Even crushers and presses are given flywheels that keep the swing under this share of the speed.
LARGE_SWING = 0.2


@dataclass(frozen=True)
class Loop:
    energy: Energy


@dataclass(frozen=True)
class TorquePoint:
    angle: Angle
    torque: Torque


@dataclass(frozen=True)
class Flywheel(Solution):
    energy_fluctuation: Energy
    speed_coefficient: Number
    max_speed: ShaftSpeed
    min_speed: ShaftSpeed
    kinetic_energy: Energy
    mean_torque: Torque | None
    power: Power | None
    work_per_cycle: Energy | None
    energy_coefficient: Number | None


@solver
def flywheel(
    *,
    inertia: Positive[Inertia] | None = None,
    mass: Positive[Mass] | None = None,
    radius_of_gyration: Positive[Length] | None = None,
    speed: Positive[ShaftSpeed],
    energy_fluctuation: NonNegative[Energy] | None = None,
    loops: Sequence[Loop] | None = None,
    torque_curve: Sequence[TorquePoint] | None = None,
    energy_coefficient: NonNegative[Number] | None = None,
    power: Positive[Power] | None = None,
    cycle: Cycle = "two-stroke",
) -> Flywheel:
    """Swing of energy and of speed in a flywheel over one cycle.

    ΔE is the range of the running integral of the torque less its mean:

        C_s = ΔE/(I ω²) = (ω_max − ω_min)/ω

    Give one of energy_fluctuation, loops, torque_curve and energy_coefficient.

    Args:
        inertia: or else give mass and radius_of_gyration
        speed: the mean
        loops: the areas between the turning moment and its mean, in order, positive above it
        torque_curve: one whole cycle, as points joined by straight lines
        energy_coefficient: ΔE over the work in a cycle; needs power
        cycle: with power; a steam engine counts as two-stroke

    >>> from math import pi
    >>> curve = [TorquePoint(0, 0), TorquePoint(pi / 2, 2000), TorquePoint(pi, 0)]
    >>> round(flywheel(inertia=40, speed=30, torque_curve=curve).energy_fluctuation)
    785
    """
    total = rotor_inertia(inertia, mass, radius_of_gyration)
    exactly_one(
        energy_fluctuation=energy_fluctuation,
        loops=loops,
        torque_curve=torque_curve,
        energy_coefficient=energy_coefficient,
    )
    at_most_one(power=power, torque_curve=torque_curve)
    mean = power / speed if power else None
    work = times(CYCLE_ANGLE[cycle], mean)
    if torque_curve is not None:
        work, mean, levels = _levels(torque_curve)
    elif loops is not None:
        require(loops, "loops is empty: give the area of each")
        levels = list(accumulate((loop.energy for loop in loops), initial=0.0))
        require(
            abs(levels[-1]) <= LOOPS_CLOSE * sum(abs(loop.energy) for loop in loops),
            f"loops add to {levels[-1]:.4g} J, not to zero: is one missing, or is a sign wrong?",
        )
    elif energy_coefficient is not None:
        levels = [0.0, energy_coefficient * needed(work, "energy_coefficient needs power")]
    else:
        levels = [0.0, energy_fluctuation or 0.0]
    swing = max(levels) - min(levels)
    share = swing / (total * speed**2)
    require(share < 2, "the shaft would stop in each cycle: inertia or speed is too small")
    doubt(
        share > LARGE_SWING, "large_swing", f"the speed swings by {share:.0%}, so the flywheel is too light."
    )
    return Flywheel(
        energy_fluctuation=swing,
        speed_coefficient=share,
        max_speed=speed * (1 + share / 2),
        min_speed=speed * (1 - share / 2),
        kinetic_energy=total * speed**2 / 2,
        mean_torque=mean,
        power=times(speed, mean),
        work_per_cycle=work,
        energy_coefficient=swing / work if work else None,
    )


def _levels(curve: Sequence[TorquePoint]) -> tuple[float, float, list[float]]:
    """The work, the mean torque, and the stored energy at each point and each crossing of the mean."""
    require(len(curve) > 1, "torque_curve needs at least two points")
    require(
        all(a.angle <= b.angle for a, b in pairwise(curve)), "the angles in torque_curve must not decrease"
    )
    work = sum((a.torque + b.torque) / 2 * (b.angle - a.angle) for a, b in pairwise(curve))
    require(work > 0, "torque_curve must do work: the area under it is not above zero")
    mean, levels = work / (curve[-1].angle - curve[0].angle), [0.0]
    for a, b in pairwise(curve):
        start, before, after, width = levels[-1], a.torque - mean, b.torque - mean, b.angle - a.angle
        if before * after < 0:
            levels.append(start + before**2 / (before - after) * width / 2)
        levels.append(start + (before + after) / 2 * width)
    return work, mean, levels
