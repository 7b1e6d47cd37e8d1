"""Gyroscopic couples on rotors, ships, aircraft and vehicles.

A rotor of inertia I that spins at ω, and whose axis is turned at ωₚ, needs a couple I ω ωₚ. The spin
is taken to be much the faster of the two.
"""

from rigkit.theory.gyroscopes.cornering import four_wheeler_turn, two_wheeler_turn
from rigkit.theory.gyroscopes.precession import gyroscopic_couple, ship_aircraft_gyro

__all__ = ["four_wheeler_turn", "gyroscopic_couple", "ship_aircraft_gyro", "two_wheeler_turn"]
