"""Dynamic balancing in a pivoted cradle, from amplitudes alone.

Unbalance in the plane of the locked pivot cannot rock the cradle, so the other plane is balanced on
its own: one run as found, and three with a trial mass. Then the pivots are exchanged.
"""

from rigkit.experiments.course.cradle_balancing.analysis import analyse
from rigkit.experiments.course.cradle_balancing.procedure import glance, locate, steps
from rigkit.experiments.course.cradle_balancing.rig import CradleRig
from rigkit.experiments.definition import Experiment

EXPERIMENT = Experiment("Cradle balancing", "cradle", CradleRig, steps, analyse, locate, glance)
