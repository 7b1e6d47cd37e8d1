"""Friction clutches.

`torque` is the torque at which the clutch slips, and `power` is that torque times the speed. Uniform
pressure suits new linings. Uniform wear suits those that are run in, and gives the lower torque.
"""

from rigkit.theory.clutches.engagement import centrifugal_clutch, clutch_engagement
from rigkit.theory.clutches.faces import clutch_springs, cone_clutch, plate_clutch

__all__ = ["centrifugal_clutch", "clutch_engagement", "clutch_springs", "cone_clutch", "plate_clutch"]
