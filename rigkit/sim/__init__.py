"""Simulated rigs: plant physics and sensors behind a virtual board."""
