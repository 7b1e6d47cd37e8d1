"""A module per experiment: its steps, its analysis and its comparison with theory."""
