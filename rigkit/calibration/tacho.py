"""A tacho's pulses for each turn, from pulses counted over known turns."""

from collections.abc import Sequence
from typing import Any

from rigkit.calibration.points import Point
from rigkit.errors import MeasurementError
from rigkit.results import Caveat, Result, Value, Working

# With fewer turns than this, one pulse more or less could pass for another number of marks.
MIN_TURNS = 5
# A hand stops within this share of a turn of where it began.
STOPPING = 0.03


def count_pulses(points: Sequence[Point]) -> tuple[Result, dict[str, Any]]:
    """The result, and the certificate's figures. A count that is no whole number a turn is refused."""
    turns, pulses = sum(point.applied for point in points), sum(point.reading for point in points)
    if not points or min(point.applied for point in points) < MIN_TURNS:
        raise MeasurementError(f"Count the pulses over {MIN_TURNS} turns or more each time.")
    if pulses <= 0:
        raise MeasurementError(
            "The tacho is stuck: it gave no pulse. Check its wiring, its power and its mark."
        )
    per_turn = max(round(pulses / turns), 1)
    for point in points:
        if abs(point.reading - per_turn * point.applied) > 1 + STOPPING * per_turn:
            raise MeasurementError(
                f"{point.reading:g} pulses in {point.applied:g} turns is not {per_turn} a turn, nor do the "
                "counts agree on another whole number. The tacho chatters or misses, or the turns were "
                "miscounted: check its alignment and its mark, and turn the shaft one way only."
            )
    rows: list[Value] = [{"turns": f"{p.applied:g}", "pulses": round(p.reading)} for p in points]
    warnings = []
    if per_turn > 1:
        message = (
            f"With {per_turn} pulses a turn the tacho gives speed, but no phase. Balancing needs one mark."
        )
        warnings.append(Caveat("no_phase_reference", message))
    working = [Working("Pulses a turn", "pulses / turns", f"{pulses:g} / {turns:g} = {pulses / turns:.3f}")]
    result = Result("", {"pulses_per_turn": per_turn, "points": rows}, warnings=warnings, working=working)
    most = max(point.applied for point in points)
    return result, {"zero": 0.0, "slope": per_turn, "covariance": [[0, 0], [0, 0]], "range": (0, most)}
