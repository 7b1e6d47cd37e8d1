"""Dynamic balancing of a rigid rotor in its own bearings, in two planes."""

from rigkit.experiments.balancing.analysis import analyse
from rigkit.experiments.balancing.procedure import glance, locate, steps
from rigkit.experiments.balancing.rig import BalancingRig
from rigkit.experiments.definition import Experiment

EXPERIMENT = Experiment("Two-plane balancing", "balancing", BalancingRig, steps, analyse, locate, glance)
