"""Traces, figures and results on the screen."""
