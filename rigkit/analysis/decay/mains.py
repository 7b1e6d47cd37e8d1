"""Recognising mains hum by its frequency."""

import math

# Mains holds its frequency to well within this share, and so does a board's clock.
TOLERANCE = 0.012


def is_mains(frequency: float, rate: float) -> bool:
    """Whether this is 50 or 60 Hz, a low harmonic, or the alias of the first when sampled at `rate`.

    >>> is_mains(20.0, 80.0), is_mains(20.0, 500.0)
    (True, False)
    """
    lines = (m * order for m in (50, 60) for order in (1, 2, 3) if order == 1 or 2 * m * order < rate)
    return any(
        abs(abs(math.remainder(line, rate)) - frequency) < min(TOLERANCE * line, 0.02 * rate)
        for line in lines
    )
