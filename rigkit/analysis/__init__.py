"""Arrays to estimates with uncertainty. No I/O."""
