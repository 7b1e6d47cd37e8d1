"""The result of the twists: each arrangement's mode, the node, and the modulus or inertias implied."""

import math
from collections.abc import Mapping

from rigkit import units
from rigkit.experiments.course.torsional_vibration.expected import comparisons
from rigkit.experiments.course.torsional_vibration.rig import BOTH, CALLED, FREE, A, B, TorsionRig
from rigkit.experiments.course.torsional_vibration.swings import Swing, read_swings, stiffness_basis
from rigkit.experiments.course.torsional_vibration.working import figures, working
from rigkit.experiments.readings import Readings
from rigkit.results import Caveat, Result, Value
from rigkit.uncertainty import Measured, propagate

_COLUMNS = ("natural_frequency", "log_decrement", "damping_ratio", "damping_type")
# The three frequencies of a sound rig fit together better than this share.
CONSISTENT = 0.005


def analyse(readings: Readings, rig: TorsionRig) -> Result:
    swings = read_swings(readings, rig)
    found: dict[str, Measured] = {}
    if BOTH in swings and (ratio := swings[BOTH].ratio):
        node = propagate(lambda length, ratio: length / (1 + ratio), rig.length, ratio)
        found |= {"amplitude_ratio": ratio, "node_position": node.with_unit("m")}
    assumed = ["The rod's own inertia is left out, and the rotors and clamps are rigid."]
    if "node_position" in found:
        assumed.append("The amplitude ratio is B's angle over A's, and the node is measured from A.")
    stiffness = None
    if basis := stiffness_basis(rig, swings):
        stiffness = propagate(
            lambda w, each: w**2 / sum(1 / x for x in each), swings[basis[0]].circular, basis[1]
        )
        modulus = propagate(lambda q, length, j: q * length / j, stiffness, rig.length, rig.polar_moment)
        found["implied_stiffness"] = stiffness.with_unit(units.TORSIONAL_STIFFNESS.unit)
        found["implied_shear_modulus"] = modulus.with_unit(units.MODULUS.unit)
        assumed.append("The implied stiffness and shear modulus take the rig file's inertias as right.")
    if inertias := _implied_inertias(rig, swings, rig.stiffness or stiffness):
        found |= {
            f"implied_inertia_{role[-1]}": x.with_unit(units.INERTIA.unit) for role, x in inertias.items()
        }
        taken = "the rig file's rod" if rig.stiffness else "the implied stiffness"
        assumed.append(f"An implied inertia takes {taken} as right.")
    rows = [
        {"free": CALLED[name], **{key: swing.decay[key] for key in _COLUMNS}}
        for name, swing in swings.items()
    ]
    results: dict[str, Value] = {**found, "arrangements": rows}
    compared = comparisons(rig, swings, found.get("node_position"))
    drawn, lines = figures(rig, swings, compared), working(rig, swings, found)
    return Result("", results, compared, _inconsistency(swings), drawn, lines, assumed)


def _inconsistency(swings: Mapping[str, Swing]) -> list[Caveat]:
    """Whatever the rod and the rotors, f² with both free is the sum of the two f² alone."""
    if len(swings) < len(FREE):
        return []
    off = propagate(
        lambda a, b, both: both / math.hypot(a, b) - 1, *(swings[name].frequency for name in FREE)
    )
    if abs(off.value) < max(CONSISTENT, 3 * off.u):
        return []
    cause = "a clamp or the frame gives" if off.value > 0 else "a rotor slips on the rod, or was changed"
    message = f"With both free, the frequency is {off.value:+.1%} from √(fA² + fB²). Perhaps {cause}."
    return [Caveat("inconsistent_frequencies", message)]


def _implied_inertias(
    rig: TorsionRig, swings: Mapping[str, Swing], stiffness: Measured | None
) -> dict[str, Measured]:
    """I = q / ω², where ω is the rotor's frequency alone, or the one it has on its side of the node."""
    found: dict[str, Measured] = {}
    for role, rotor in rig.rotors.items():
        other = B if role == A else A
        if stiffness is None or (rotor.stated_inertia and not rig.stiffness):
            continue
        if role in swings:
            found[role] = propagate(lambda q, w: q / w**2, stiffness, swings[role].circular)
        elif BOTH in swings and (ratio := swings[BOTH].ratio):
            ratio = ratio if role == A else propagate(lambda x: 1 / x, ratio)
            found[role] = propagate(
                lambda q, w, x: q * (1 + x) / w**2, stiffness, swings[BOTH].circular, ratio
            )
        elif BOTH in swings and other in swings:
            square = propagate(
                lambda w, alone: w**2 - alone**2, swings[BOTH].circular, swings[other].circular
            )
            if square.value > 3 * square.u:
                found[role] = propagate(lambda q, square: q / square, stiffness, square)
    return found
