"""What is wrong with a set of calibration points: a dead or saturated sensor, or a point out of place."""

import itertools
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from rigkit.arrays import Floats
from rigkit.calibration.line import Line, coefficients
from rigkit.calibration.points import Point, descending
from rigkit.errors import MeasurementError

# A slope that is fewer than this many u from zero is no response at all.
RESPONSE_SIGMAS = 4.0
# How often a set of good points may have one of them doubted.
FALSE_ALARMS = 0.005
# A point this close to the others' curve, as a share of the span, does no harm even if it stands out.
HARMLESS = 0.001
# A step in load should show when it is this many times the noise, and fails to if it gives under this share.
STEP_SIGMAS, FLAT = 8.0, 0.25
# Where a 24-bit converter stops, signed or with its top bit flipped.
_RAILS = (2**23 - 1, -(2**23), 2**24 - 1)
_WIRING = "Check the sensor's wiring and power, and that it is the right channel."
_RANGE = "Use lighter loads, a lower gain or a sensor of wider range, and check that nothing rests on a stop."


def refuse_dead(points: Sequence[Point], subject: str) -> None:
    """Refuse readings that are stuck, or that stop following the load at one end."""
    readings = [point.reading for point in points]
    if railed := [reading for reading in readings if reading in _RAILS]:
        raise MeasurementError(
            f"{subject} is saturated: {railed[0]:.0f} is the end of its converter's range. {_RANGE} "
            "An open lead in the wiring does the same."
        )
    if min(readings) == max(readings):
        raise MeasurementError(f"{subject} is stuck at {readings[0]:.6g}, whatever is applied. {_WIRING}")
    loads, means, noise = _by_load(points)
    if len(loads) < 3:
        return
    expected = np.ptp(means) / np.ptp(loads) * np.diff(loads)
    flat = (np.abs(np.diff(means)) < FLAT / 5 * expected) & (expected > STEP_SIGMAS * noise)
    # Two loads that are close together and read alike are a slip of the pen, and `doubtful` names them.
    flat &= np.diff(loads) > 0.05 * np.ptp(loads)
    if (flat[0] or flat[-1]) and not flat.all() and _one_way(means, 0.02 * np.ptp(means)):
        end = means[-1 if flat[-1] else 0]
        raise MeasurementError(
            f"{subject} is saturated: it stays at {end:.6g} while the load changes. {_RANGE}"
        )


def refuse_unresponsive(line: Line, sigma: float, subject: str, suspects: Sequence[int]) -> None:
    """`suspects` are the numbers of the points that are doubted."""
    if abs(line.slope) <= RESPONSE_SIGMAS * coefficients(line, sigma)[1].u:
        first = f", beginning with point {suspects[0]}" if suspects else ""
        raise MeasurementError(
            f"{subject} does not follow what is applied closely enough to fit a line. {_WIRING} "
            f"Check too that each reading is listed against the right value{first}."
        )


def doubtful(points: Sequence[Point], line: Line) -> dict[int, int | None]:
    """The index of each point to be doubted, with that of a point at another load that reads the same."""
    found: dict[int, int | None] = {}
    for pair in _twins(points, line):
        others = [index for index in range(len(points)) if index not in pair]
        misses = [abs(_miss(points, others, index)[0]) for index in pair]
        blamed, twin = pair if misses[0] >= misses[1] else pair[::-1]
        found[blamed] = twin
    span = abs(line.slope) * float(np.ptp([point.applied for point in points]))
    while len(found) < len(points) / 3:
        kept = [index for index in range(len(points)) if index not in found]
        scores = {index: _oddness(points, kept, index, HARMLESS * span) for index in kept}
        worst = max(scores, key=scores.__getitem__)
        if scores[worst] <= 1:
            break
        found[worst] = None
    return found


def _by_load(points: Sequence[Point]) -> tuple[Floats, Floats, float]:
    """The distinct loads, the mean reading at each, and the most that a reading scatters by."""
    applied, readings, u = np.array(points).T
    loads, which = np.unique(applied, return_inverse=True)
    means = np.bincount(which, readings) / np.bincount(which)
    return loads, means, float(max(u.max(), np.median(np.abs(readings - means[which]))))


def _one_way(values: Floats, slack: float) -> bool:
    steps = np.diff(values)
    return bool(np.all(steps > -slack) or np.all(steps < slack))


def _twins(points: Sequence[Point], line: Line) -> list[tuple[int, int]]:
    """Neighbouring loads whose readings should differ plainly, and do not."""
    order = sorted(range(len(points)), key=lambda index: points[index].applied)
    falling, repeatability = descending(points), _by_load(points)[2]
    slack = HARMLESS / 2 * float(np.ptp([point.reading for point in points]))
    pairs = []
    for a, b in itertools.pairwise(order):
        expected = abs(line.slope) * (points[b].applied - points[a].applied)
        # Hysteresis can hide a small step between a load going up and another coming down.
        noise = repeatability if falling[a] == falling[b] else max(repeatability, slack)
        if expected > STEP_SIGMAS * noise and abs(points[b].reading - points[a].reading) < FLAT * expected:
            pairs.append((a, b))
    return pairs if len(points) > 3 else []


def _oddness(points: Sequence[Point], kept: Sequence[int], index: int, harmless: float) -> float:
    """How far a point lies from the curve of the others, where 1 is as far as chance will take it."""
    miss, spread, freedom = _miss(points, [other for other in kept if other != index], index)
    if freedom < 1:
        return 0.0
    limit = float(stdtrit(freedom, 1 - FALSE_ALARMS / 2 / len(kept))) * spread
    return abs(miss) / max(limit, harmless, RESPONSE_SIGMAS * points[index].u)


def _miss(points: Sequence[Point], others: Sequence[int], index: int) -> tuple[float, float, int]:
    """A point's distance from the curve of the others, its standard error, and the degrees of freedom.

    With points enough, the curve may bend and have hysteresis: neither is one point's fault.
    """
    applied, readings, _ = np.array(points).T
    x = (applied - applied.mean()) / np.ptp(applied)
    terms = [np.ones(len(x)), x]
    if len(set(applied[others])) > 3:
        terms.append(x**2)
    if len(others) > 6 and len(set(applied)) < len(applied):
        terms.append(np.array(descending(points), dtype=float))
    design = np.column_stack(terms)
    inverse = np.linalg.pinv(design[others])
    errors = readings - design @ (inverse @ readings[others])
    freedom = len(others) - int(np.linalg.matrix_rank(design[others]))
    if len(set(applied[others])) < 2:
        return 0.0, 0.0, 0
    variance = errors[others] @ errors[others] / max(freedom, 1)
    return (
        float(errors[index]),
        float(np.sqrt(variance * (1 + np.sum((design[index] @ inverse) ** 2)))),
        freedom,
    )
