"""What every analysis returns, and its forms as JSON and as tables."""

from rigkit.results.model import Caveat, Comparison, Result, Value, Working

__all__ = ["Caveat", "Comparison", "Result", "Value", "Working"]
