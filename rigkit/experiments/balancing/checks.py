"""What the check runs show: the unbalance that is left, its grade, and the trims."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rigkit.experiments.balancing import quality
from rigkit.experiments.balancing.advice import mass_rows, poor_correction
from rigkit.experiments.balancing.influence import NO_EFFECT, Influences, Mass, Run
from rigkit.experiments.balancing.placement import Fitting, fittings
from rigkit.experiments.balancing.rig import BalancingRig
from rigkit.experiments.balancing.working import cancelling
from rigkit.results import Caveat, Value, Working
from rigkit.uncertainty import Measured, propagate


@dataclass(frozen=True)
class Checks:
    """`trims` are those that went on between the check runs; `next_trim` is what the last one calls for."""

    results: Mapping[str, Value] = field(default_factory=dict)
    warnings: Sequence[Caveat] = ()
    working: Sequence[Working] = ()
    trims: Sequence[Fitting] = ()
    next_trim: Sequence[Fitting] = ()


def judge(
    rig: BalancingRig, runs: Mapping[str, Run], influences: Influences, corrections: Sequence[Mass]
) -> Checks:
    left = {name: influences.cancel(run.vectors) for name, run in runs.items() if name.startswith("check")}
    if not left:
        return Checks()
    *earlier, last = residuals = list(left.values())
    shares = {name: _share(masses, corrections) for name, masses in left.items()}
    share = list(shares.values())[-1]
    graded, grade_working = quality.grade(rig, [residual.mass for residual in last])
    results = {"share_of_unbalance_left": share, **graded, "trim_corrections": mass_rows(rig, last)}
    if earlier:
        results["checks"] = [{"run": name, "share_of_unbalance_left": each} for name, each in shares.items()]
    lines = [
        *(cancelling(rig, f"Trim after {name}", runs[name].plain, masses) for name, masses in left.items()),
        *grade_working,
    ]
    if quality.check_shows_mirror(rig, corrections, residuals[0]):
        message = (
            f"The check run shows that the rotor's angles do not count {rig.angles_from}, so the angles "
            "here are mirrored. Change `scale` in the rig file, and analyse the run again with --rig."
        )
        return Checks(results, [Caveat("mirrored", message)], lines)
    trims = [f for masses in earlier for f in trim_fittings(rig, [mass.plain for mass in masses])]
    clear = [mass.plain if mass.mass.value > NO_EFFECT * mass.mass.u else 0j for mass in last]
    return Checks(results, poor_correction(share.value), lines, trims, trim_fittings(rig, clear))


def trim_fittings(rig: BalancingRig, residuals: Sequence[complex]) -> list[Fitting]:
    return [f for plane, residual in enumerate(residuals) for f in fittings(rig, plane, residual, "trim")]


def _share(after: Sequence[Mass], before: Sequence[Mass]) -> Measured:
    def share(*masses: Sequence[tuple[float, float]]) -> float:
        after, before = (sum(math.hypot(*parts) for parts in each) for each in masses)
        return after / (before or math.inf)

    found: Measured = propagate(share, [m.parts for m in after], [m.parts for m in before])
    return found
