"""Simulated rigs: plant physics and sensors behind a virtual board that speaks the protocol.

Nothing here imports `theory` or `analysis`: each plant integrates its own equations of motion.
"""

from rigkit.sim.catalogue import rig_names, truth

__all__ = ["rig_names", "truth"]
