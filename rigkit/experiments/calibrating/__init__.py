"""Calibrating a sensor: guided at the rig, or from a table."""
