"""Balance of reciprocating engines.

The shaft turns anticlockwise at a steady speed, and angles run the same way. A piston of mass m,
whose crank is θ past top dead centre, shakes the frame towards its cylinder head with
m r ω² (cos θ + cos 2θ/n), where n is rod length over crank radius. The two terms are the primary and
secondary forces. Share a connecting rod between the reciprocating and rotating masses so that its
centre of mass stays where it is.
"""

from rigkit.theory.engines.partial import DrivingCylinder, locomotive_balance, single_cylinder_balance
from rigkit.theory.engines.shaking import Cylinder, engine_balance

__all__ = ["Cylinder", "DrivingCylinder", "engine_balance", "locomotive_balance", "single_cylinder_balance"]
