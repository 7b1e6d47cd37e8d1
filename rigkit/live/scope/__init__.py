"""The scope, for any board."""
