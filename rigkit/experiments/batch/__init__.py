"""A class's files at once: analysing them in parallel, and summing them up."""
