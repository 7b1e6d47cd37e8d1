"""Closed-form solvers, a module per topic."""
