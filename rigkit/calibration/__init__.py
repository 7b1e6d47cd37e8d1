"""Counts to physical units: fitting and certificates."""
