"""What theory says of each arrangement, and why a rig may differ from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rigkit.experiments.course.torsional_vibration.rig import BOTH, CALLED, FREE, A, B, TorsionRig
from rigkit.experiments.course.torsional_vibration.swings import Swing
from rigkit.results import Comparison
from rigkit.theory.shafts import Part, torsional_vibration
from rigkit.uncertainty import Measured, propagate

_NODE = (
    "The node divides the rod in the inverse ratio of the inertias. Check those, the two sensors' gains, and "
    "that the rod has one diameter throughout."
)


@dataclass(frozen=True)
class Expected:
    """`node` is measured from rotor A."""

    frequency: Measured
    damping_ratio: Measured | None
    node: Measured | None


def expected(rig: TorsionRig, arrangement: str) -> Expected | None:
    """Theory for one arrangement, if the rig file says enough for it."""
    rotors = [rig.rotors[role] for role in FREE[arrangement]]
    inertias, drags = [r.stated_inertia for r in rotors], [r.damping_coefficient for r in rotors]
    if not (rig.shear_modulus and all(inertias)):
        return None
    rod = {"length": rig.length, "diameter": rig.diameter, "bore": rig.bore}
    return Expected(*propagate(_solved, rig.shear_modulus, rod, inertias, drags if all(drags) else None))


def _solved(
    modulus: float, rod: Mapping[str, float], inertias: Sequence[float], drags: Sequence[float] | None
) -> tuple[float, float | None, float | None]:
    ends = [*(Part("rotor", inertia=inertia) for inertia in inertias), Part("fixed")]
    mode = torsional_vibration(shear_modulus=modulus, parts=[ends[0], Part("shaft", **rod), ends[1]]).modes[0]
    ratio = None
    if drags:
        drag, inertia = (
            sum(x * a**2 for x, a in zip(xs, mode.shape, strict=True)) for xs in (drags, inertias)
        )
        ratio = drag / (2 * inertia * mode.circular_frequency)
    return mode.frequency, ratio, mode.nodes[0].position if mode.nodes else None


def comparisons(rig: TorsionRig, swings: Mapping[str, Swing], node: Measured | None) -> list[Comparison]:
    theories = {name: theory for name in swings if (theory := expected(rig, name))}
    cause, found = _tuning(swings, theories), []
    for name, theory in theories.items():
        swing, called = swings[name], CALLED[name]
        frequency = theory.frequency.with_unit("Hz")
        found.append(
            Comparison(f"{name}_frequency", swing.frequency, frequency, f"Frequency, {called}", [cause])
        )
        if ratio := theory.damping_ratio:
            why = _damping(swing, ratio) if found[-1].agrees else cause
            measured = swing.decay["damping_ratio"]
            found.append(
                Comparison(f"{name}_damping_ratio", measured, ratio, f"Damping ratio, {called}", [why])
            )
    if node and (wanted := _node(rig, swings, theories)):
        found.append(Comparison("node_position", node, wanted.with_unit("m"), "Node, from A", [_NODE]))
    return found


def _node(rig: TorsionRig, swings: Mapping[str, Swing], theories: Mapping[str, Expected]) -> Measured | None:
    if BOTH in theories:
        return theories[BOTH].node
    inertias = [rotor.stated_inertia for rotor in rig.rotors.values()]
    if not all(inertias):
        return None
    found: Measured = propagate(lambda length, a, b: length * b / (a + b), rig.length, *inertias)
    return found


def _tuning(swings: Mapping[str, Swing], theories: Mapping[str, Expected]) -> str:
    """Tells a wrong rod, which moves every frequency alike, from one wrong rotor."""
    shifts = {
        name: propagate(lambda ours, theirs: (ours / theirs) ** 2, swings[name].frequency, theory.frequency)
        for name, theory in theories.items()
    }
    if not shifts:
        return ""
    worst = max(shifts, key=lambda name: abs(shifts[name].value - 1))
    shift = shifts[worst].value
    gaps = [other.minus(shifts[worst]) for name, other in shifts.items() if name != worst]
    if any(abs(gap.value) > 3 * gap.u for gap in gaps):
        # With both free, the shift lies between those of the two alone.
        rotor = worst if worst != BOTH else B if A in shifts else A
        factor = f" by a factor of about {1 / shift:.3f}" if worst != BOTH else ""
        return (
            f"The frequencies are not off alike, so look at rotor {rotor[-1].upper()}: its inertia differs "
            f"from the rig file's{factor}. A hub, a sensor and its bracket add to it."
        )
    rod = (
        "Check the free length, the modulus, and above all the diameter, which counts to the fourth power. "
        "A chuck or hub that gives makes the rod seem longer."
    )
    if gaps:
        return f"Every frequency implies {shift:.3f} times the rig file's G J / L, so look at the rod. {rod}"
    return f"The frequency implies {shift:.3f} times the rig file's stiffness over inertia. {rod}"


def _damping(swing: Swing, theory: Measured) -> str:
    kind = swing.decay.results.get("damping_type")
    if kind in ("dry friction", "air drag"):
        return f"The decay has the shape of {kind}, which the viscous theory leaves out."
    if swing.decay["damping_ratio"].value > theory.value:
        return "There is more damping than stated: look at the bearings, the sensors' leads and the clamps."
    return "There is less damping than stated: the oil in a damper or the bearings may be warm or low."
