"""Whirling of a shaft: a run-up through its first critical speed."""

from rigkit.experiments.course.shaft_whirl.analysis import analyse
from rigkit.experiments.course.shaft_whirl.procedure import glance, locate, steps
from rigkit.experiments.course.shaft_whirl.rig import WhirlRig
from rigkit.experiments.definition import Experiment

EXPERIMENT = Experiment("Shaft whirl", "whirl", WhirlRig, steps, analyse, locate, glance)
