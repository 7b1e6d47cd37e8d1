"""What the way in which torques differ from theory, load by load, says of the cause."""

from collections.abc import Sequence

import numpy as np

from rigkit.uncertainty import Measured

MIN_POINTS = 3
# A pattern is named if it leaves under this share of the differences, and of what its rival leaves.
EXPLAINS = 0.4


def pattern(torques: Sequence[tuple[Measured, Measured | None]], theory: str) -> list[str]:
    """A sentence, if the measured torques are off the expected by one factor or by one amount."""
    pairs = [(measured.value, expected.value) for measured, expected in torques if expected]
    if len(pairs) < MIN_POINTS or not any(expected for _, expected in pairs):
        return []
    measured, expected = np.array(pairs).T
    excess = measured - expected
    share, amount = float(excess @ expected / (expected @ expected)), float(excess.mean())
    whole, by_share, by_amount = (
        float(np.linalg.norm(excess - explained)) for explained in (0.0, share * expected, amount)
    )
    if by_share < EXPLAINS * min(whole, by_amount):
        return [
            f"At every load the torque is about {100 * abs(share):.1f} % {_side(share)} {theory}. "
            "A wrong length or calibration does that; a wrong tare does not."
        ]
    if by_amount < EXPLAINS * min(whole, by_share):
        return [
            f"At every load the torque is about {abs(amount):.2g} N·m {_side(amount)} {theory}. "
            "A wrong tare or a steady friction does that; a wrong length does not."
        ]
    return []


def _side(excess: float) -> str:
    return "above" if excess > 0 else "below"
