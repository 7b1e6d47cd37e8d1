"""An experiment, step by step."""
