"""What theory says of a cradle: the corrections for known masses, and how far a trial mass rocks it."""

import math
from typing import Any

from rigkit import units
from rigkit.experiments.balancing.influence import Mass, as_mass
from rigkit.experiments.balancing.quality import predicted
from rigkit.experiments.course.cradle_balancing.rig import Cradle, CradleRig
from rigkit.experiments.oscillation.motion import LINEAR, to_displacement
from rigkit.experiments.readings import Readings
from rigkit.results import Comparison, Working
from rigkit.theory.balancing import RotatingMass, pivoted_cradle
from rigkit.uncertainty import Measured, propagate

_CAUSES = (
    "The cradle is not as [cradle] says: check its stiffness, inertia and spring_position, the trial mass "
    "and the sensor's scale. Near resonance, a little error in these or in the speed counts for much. "
    "The corrections do not depend on [cradle].",
)


def corrections(rig: CradleRig) -> list[Mass]:
    """For the known masses, less sure by the bare rotor's own unbalance."""
    found = []
    for plane, mass in zip(rig.planes, predicted(rig), strict=True):
        own = rig.own_unbalance.value / plane.radius.value / math.sqrt(2)
        real, imag = (part.widened(own, "own unbalance") for part in mass.parts)
        found.append(as_mass((real, imag)))
    return found


def trial_effect(
    readings: Readings, rig: CradleRig, cradle: Cradle, number: int, speed: Measured, effect: Measured
) -> tuple[Comparison, list[Working]]:
    """The rocking that the trial mass alone gives in a plane, with the pivot in the other."""
    plane, here, pivot = rig.planes[number], rig.positions[number], rig.positions[1 - number]
    pivot = pivot.widened(rig.pivot_tolerance.value, "pivots")
    sizes = {"mass": plane.trial_mass, "radius": plane.radius, "position": here}
    theory, inertia, arm, zeta, natural = propagate(_rocking, sizes, dict(cradle), pivot, speed)
    factor = abs(to_displacement(readings, "motion", LINEAR, 1j * speed.value))
    measured = readings.calibrated("motion", effect).times(factor, units.LENGTH.unit)
    label = f"Plane {plane.name}: rocking by the trial mass alone"
    r, k = speed.value / natural.value, cradle.stiffness.value
    moment = plane.trial_mass.value * plane.radius.value
    lines = [
        Working(
            f"Cradle, balancing plane {plane.name}",
            "ωₙ = a √(k/I), ζ = c ωₙ/(2k), with I about the pivot and a the spring's arm",
            f"{arm.value:.4g} × √({k:g} / {inertia.value:.4g}) = {natural.value:.4g} rad/s, "
            f"ζ = {zeta.value:.3g}",
        ),
        Working(
            f"Theory, trial mass in plane {plane.name}",
            "X = m R L ω²/(k a √((1 − r²)² + (2ζr)²)), with r = ω/ωₙ and L between the planes",
            f"{moment:.4g} × {abs(here.value - pivot.value):g} × {speed.value:.4g}² / "
            f"({k:g} × {arm.value:.4g} × "
            f"{math.hypot(1 - r**2, 2 * zeta.value * r):.4g}) = {1000 * theory.value:.4g} mm",
        ),
    ]
    return Comparison(f"trial_effect_{plane.name}", measured, theory.with_unit("m"), label, _CAUSES), lines


def _rocking(trial: dict[str, float], cradle: dict[str, Any], pivot: float, speed: float) -> list[float]:
    inertia = cradle["inertia"] + cradle["mass"] * (cradle["centre_position"] - pivot) ** 2
    arm = abs(cradle["spring_position"] - pivot)
    zeta = cradle["damping"] * arm / (2 * math.sqrt(cradle["stiffness"] * inertia))
    found = pivoted_cradle(
        masses=[RotatingMass(angle=0.0, **trial)],
        speed=speed,
        pivot_position=pivot,
        cradle_inertia=inertia,
        stiffness=cradle["stiffness"],
        spring_arm=arm,
        damping_ratio=zeta,
    )
    return [found.amplitude, inertia, arm, zeta, found.resonant_speed]
