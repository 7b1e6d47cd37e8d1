"""The primary and secondary forces and couples of a motored model engine, from two force sensors."""

from rigkit.experiments.course.engine_balancing.analysis import analyse
from rigkit.experiments.course.engine_balancing.procedure import glance, locate, steps
from rigkit.experiments.course.engine_balancing.rig import EngineRig
from rigkit.experiments.definition import Experiment

EXPERIMENT = Experiment("Engine balancing", "engine", EngineRig, steps, analyse, locate, glance)
