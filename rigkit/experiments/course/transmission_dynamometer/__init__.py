"""The power that a shaft passes on, by a belt, an epicyclic or a torsion dynamometer.

The dynamometer's lever or twist is the measurement. Theory is the torque of the brake that it
drives, referred to the motor's shaft, and the motor's rated curve.
"""

from rigkit.experiments.course.transmission_dynamometer.analysis import analyse, glance
from rigkit.experiments.course.transmission_dynamometer.procedure import locate, steps
from rigkit.experiments.course.transmission_dynamometer.rig import TransmissionRig
from rigkit.experiments.definition import Experiment

EXPERIMENT = Experiment(
    "Transmission dynamometer", "transmission", TransmissionRig, steps, analyse, locate, glance
)
