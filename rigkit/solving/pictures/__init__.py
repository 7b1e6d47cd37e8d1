"""The figure that a textbook draws for each subject."""

from collections.abc import Callable, Sequence

from rigkit.figures import Figure
from rigkit.solving.pictures import cycles, modes, polygons, responses, statics
from rigkit.solving.problem import Problem

PICTURES: dict[str, Callable[[Problem], Sequence[Figure]]] = {
    "inclined-plane": statics.effort_directions,
    "power-screw": statics.screw_efficiency,
    "rotor-unbalance": polygons.unbalanced,
    "rotor-balance": polygons.balanced,
    "balance-layout": polygons.laid_out,
    "balance-angles": polygons.angled,
    "locomotive-balance": polygons.driving_axle,
    "four-run-balance": polygons.circles,
    "field-balance": polygons.readings,
    "pivoted-cradle": responses.cradle,
    "forced-vibration": responses.forced,
    "support-motion": responses.support,
    "shaft-whirl": responses.whirl,
    "damped-vibration": responses.free_motion,
    "log-decrement": responses.peaks,
    "beam-vibration": modes.bending,
    "torsional-vibration": modes.twisting,
    "single-cylinder-balance": cycles.single_cylinder,
    "engine-balance": cycles.engine,
    "slider-crank-forces": cycles.slider_crank,
    "quick-return": cycles.ram,
    "cam-follower": cycles.cam,
    "flywheel": cycles.turning_moment,
    "four-bar": statics.linkage,
    **dict.fromkeys(
        ("watt-governor", "porter-governor", "proell-governor", "hartnell-governor"), statics.governor
    ),
}


def pictures(problem: Problem) -> Sequence[Figure]:
    """Empty where the subject has none."""
    return PICTURES[problem.name](problem) if problem.name in PICTURES else []
