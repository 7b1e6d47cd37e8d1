"""Torsional vibration of one and two rotors: frequency, damping, the node, and what they imply."""

from rigkit.experiments.course.torsional_vibration.analysis import analyse
from rigkit.experiments.course.torsional_vibration.procedure import glance, locate, steps
from rigkit.experiments.course.torsional_vibration.rig import TorsionRig
from rigkit.experiments.definition import Experiment

EXPERIMENT = Experiment("Torsional vibration", "torsion", TorsionRig, steps, analyse, locate, glance)
