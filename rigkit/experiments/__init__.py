"""Experiments: each has a rig file, steps, an analysis and a comparison with theory."""
