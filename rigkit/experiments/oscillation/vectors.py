"""Complex amplitudes whose two parts carry their uncertainties."""

from rigkit.analysis.resonance import Vector
from rigkit.experiments.balancing.influence import polar
from rigkit.uncertainty import Measured


def plain(vector: Vector) -> complex:
    return complex(vector[0].value, vector[1].value)


def product(vector: Vector, factor: complex) -> Vector:
    real, imag = vector
    return (
        real.times(factor.real).minus(imag.times(factor.imag)),
        imag.times(factor.real).minus(real.times(-factor.imag)),
    )


def size_and_lag(vector: Vector) -> tuple[Measured, Measured]:
    """The amplitude, and the phase lag in radians."""
    size, lead = polar(vector)
    return size, lead.times(-1.0)
