"""Beams and shafts: bending, whirling and twisting.

Motion is small and elastic. A shaft whirls when it turns at one of its bending frequencies, so a
critical speed in rpm is 60 times that frequency in Hz.
"""

from rigkit.theory.shafts.beams import BeamLoad, beam_vibration
from rigkit.theory.shafts.torsion import Part, torsional_vibration
from rigkit.theory.shafts.whirl import shaft_whirl

__all__ = ["BeamLoad", "Part", "beam_vibration", "shaft_whirl", "torsional_vibration"]
