"""Figures as plain data, so that the report, a notebook and the window can each draw the same one."""

from rigkit.figures.shapes import Figure, Plot, Polar, RotorPlane, Series, Vector

__all__ = ["Figure", "Plot", "Polar", "RotorPlane", "Series", "Vector"]
