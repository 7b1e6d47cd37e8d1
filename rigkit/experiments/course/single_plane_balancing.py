"""Static balancing of a disc in its own bearings: a correction, a check run and a trim."""

from typing import ClassVar

from pydantic import Field

from rigkit.experiments.balancing.analysis import analyse
from rigkit.experiments.balancing.procedure import glance, locate, steps
from rigkit.experiments.balancing.rig import BalancingRig
from rigkit.experiments.definition import Experiment


class SinglePlaneRig(BalancingRig):
    """With a second sensor, the correction is the one that leaves the least vibration at the two."""

    PLANES: ClassVar[int] = 1
    REQUIRED: ClassVar[tuple[str, ...]] = ("bearing_a",)

    trims: int = Field(default=1, ge=0, le=5)


EXPERIMENT = Experiment("Single-plane balancing", "balancing", SinglePlaneRig, steps, analyse, locate, glance)
