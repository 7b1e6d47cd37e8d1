"""Damping and frequency from a recorded free vibration."""

from rigkit.analysis.decay.analyse import analyse_decay

__all__ = ["analyse_decay"]
