"""A table of readings from any apparatus: its columns, their scatter, fits and figures."""
