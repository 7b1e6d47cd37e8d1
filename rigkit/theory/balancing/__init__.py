"""Balancing of rotors and linkages.

Angles are marked on the rotor from one mark, anticlockwise as seen from one chosen end, and come back
between 0° and 360°. A position is a signed distance along the shaft. A rotating mass is given as
`mass` and `radius`, or as their product `unbalance`. A correction is mass to add. A vector that
comes to nothing has no angle.
"""

from rigkit.theory.balancing.field import Reading, Trial, field_balance
from rigkit.theory.balancing.four_run import TrialRun, four_run_balance
from rigkit.theory.balancing.layout import PlacedMass, balance_angles, balance_layout
from rigkit.theory.balancing.linkage import Link, PivotedLink, four_bar_balance
from rigkit.theory.balancing.masses import Correction, FreeMass, Plane, RotatingMass
from rigkit.theory.balancing.rotors import pivoted_cradle, rotor_balance, rotor_unbalance

__all__ = [
    "Correction",
    "FreeMass",
    "Link",
    "PivotedLink",
    "PlacedMass",
    "Plane",
    "Reading",
    "RotatingMass",
    "Trial",
    "TrialRun",
    "balance_angles",
    "balance_layout",
    "field_balance",
    "four_bar_balance",
    "four_run_balance",
    "pivoted_cradle",
    "rotor_balance",
    "rotor_unbalance",
]
