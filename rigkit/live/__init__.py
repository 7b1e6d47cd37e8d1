"""The live window. Importing this package does not load Qt."""

from rigkit.live.launch import open_window

__all__ = ["open_window"]
