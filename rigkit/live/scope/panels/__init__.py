"""The controls beside the scope's traces."""
