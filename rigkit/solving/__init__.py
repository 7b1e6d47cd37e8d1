"""Solvers as people use them: typed inputs, any unknown, sweeps, pictures and tables of readings."""
