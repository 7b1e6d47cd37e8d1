"""Forced vibration by a rotating unbalance: magnification, phase, transmissibility and damping."""

from rigkit.experiments.course.forced_vibration.analysis import analyse
from rigkit.experiments.course.forced_vibration.procedure import glance, locate, steps
from rigkit.experiments.course.forced_vibration.rig import ForcedRig
from rigkit.experiments.definition import Experiment

EXPERIMENT = Experiment("Forced vibration", "vibration", ForcedRig, steps, analyse, locate, glance)
