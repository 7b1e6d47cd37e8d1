"""Judging a balance: against theory for known masses, and against the grades of ISO 21940-11."""

import cmath
from collections.abc import Sequence
from typing import Any

from rigkit import units
from rigkit.experiments.balancing.influence import Mass, as_mass
from rigkit.experiments.balancing.rig import RotorRig
from rigkit.results import Comparison, Value, Working
from rigkit.theory.balancing import Plane, RotatingMass, rotor_balance
from rigkit.uncertainty import Measured, propagate

# The balance quality grades: the greatest speed of the mass centre, e·ω, in mm/s.
GRADES = (0.4, 1.0, 2.5, 6.3, 16.0, 40.0, 100.0, 250.0, 630.0, 1600.0, 4000.0)
# A mirrored scale is blamed when it explains the readings this many times better, and when more is left
# than the share that weighing and placing by hand account for.
FAR_CLOSER, PLACING_ERRORS = 3.0, 0.08


def predicted(rig: RotorRig) -> list[Mass]:
    """The corrections that theory gives for the rig file's known masses."""

    def corrections(masses: Any, planes: Any) -> list[tuple[float, float]]:
        rotor = [RotatingMass(mass=m, radius=r, angle=a, position=z) for m, r, a, z in masses]
        found = rotor_balance(masses=rotor, planes=[Plane(*plane) for plane in planes]).corrections
        return [(c.real, c.imag) for c in (cmath.rect(c.mass, c.angle or 0.0) for c in found)]

    masses = [(k.mass, k.radius, rig.placed(k.angle), k.position or 0.0) for k in rig.known_masses]
    planes = [(plane.radius, plane.position or 0.0) for plane in rig.planes]
    return [as_mass(parts) for parts in propagate(corrections, masses, planes)]


def against_theory(
    rig: RotorRig, measured: Sequence[Mass], theories: Sequence[Mass], first_causes: Sequence[str]
) -> list[Comparison]:
    causes = [
        *first_causes,
        "A known or trial mass may not have the size, radius, angle or position that the rig file gives.",
    ]
    comparisons = []
    for plane, ours, theory in zip(rig.planes, measured, theories, strict=True):
        label = f"Plane {plane.name}, for the known masses"
        comparisons.append(Comparison(f"mass_{plane.name}", ours.mass, theory.mass, f"{label}: mass", causes))
        angles = [units.shown(mass.angle, units.ANGLE) for mass in (ours, theory)]
        comparisons.append(Comparison(f"angle_{plane.name}", angles[0], angles[1], f"{label}: angle", causes))
    return comparisons


def grade(rig: RotorRig, residuals: Sequence[Measured]) -> tuple[dict[str, Value], list[Working]]:
    """The finest grade that the residual unbalance meets with two standard uncertainties to spare.

    The mass centre is taken to lie midway, so that each plane is allowed an equal share.
    """
    if rig.rotor_mass is None:
        return {}, []
    speed = rig.service_speed or rig.speed
    unbalances = [residual.times(plane.radius) for residual, plane in zip(residuals, rig.planes, strict=True)]
    worst = max(unbalances, key=lambda unbalance: unbalance.value + 2 * unbalance.u)
    velocity = propagate(lambda u, w, m: len(unbalances) * u * w / m, worst, speed, rig.rotor_mass)
    met = next((f"G {g:g}" for g in GRADES if 1000 * (velocity.value + 2 * velocity.u) <= g), "none")
    numbers = (
        f"{len(unbalances)} × {1e6 * worst.value:.3g} g·mm × {speed.value:.4g} rad/s / "
        f"{1000 * rig.rotor_mass.value:g} g = {1000 * velocity.value:.3g} mm/s; with 2u added, within {met}"
    )
    working = Working("ISO 21940-11 grade", "e·ω = planes × largest U × ω / rotor mass", numbers)
    return {"residual_velocity": velocity.with_unit("m/s"), "balance_grade": met}, [working]


def check_shows_mirror(rig: RotorRig, corrections: Sequence[Mass], residuals: Sequence[Mass]) -> bool:
    """Whether the check run left just what a scale that runs the other way would leave."""
    left = unexplained = 0.0
    for plane, correction, residual in zip(rig.planes, corrections, residuals, strict=True):
        missed = correction.plain - _reflected(
            correction, 0.0 if plane.influence else plane.trial_angle.value
        )
        left, unexplained = left + abs(residual.plain), unexplained + abs(residual.plain - missed)
    return left > PLACING_ERRORS * sum(abs(c.plain) for c in corrections) and unexplained < left / FAR_CLOSER


def mirror_causes(rig: RotorRig, measured: Sequence[Mass]) -> list[str]:
    """A cause, if reflecting each correction about its trial angle would bring it far closer to theory."""
    direct = reflected = 0.0
    for plane, ours, theory in zip(rig.planes, measured, predicted(rig), strict=True):
        direct += abs(ours.plain - theory.plain)
        reflected += abs(_reflected(ours, plane.trial_angle.value) - theory.plain)
    mirrored = "The angles are theory's mirror image: the rig file's `scale` is the wrong way round."
    return [mirrored] if reflected < direct / FAR_CLOSER else []


def _reflected(mass: Mass, about: float) -> complex:
    return mass.plain.conjugate() * cmath.rect(1, 2 * about)
