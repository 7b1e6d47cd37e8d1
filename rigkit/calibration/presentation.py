"""A calibration's points as people see them: rows, plots, working and words."""

from collections.abc import Collection, Mapping, Sequence

from rigkit import units
from rigkit.calibration.kinds import ACCELEROMETER, SPRING, SensorKind
from rigkit.calibration.line import Line
from rigkit.calibration.points import Point, Trial, descending
from rigkit.figures import Plot, Series
from rigkit.results import Caveat, Value, Working
from rigkit.results.tables import unit_text
from rigkit.uncertainty import Measured


def known_text(kind: SensorKind, applied: float) -> str:
    """A known value as it was set: a load as its mass, an acceleration in g."""
    size = applied / units.GRAVITY
    return f"{size:+.3g} g" if kind == ACCELEROMETER else f"{size:.6g} kg"


def rows(
    kind: SensorKind, trial: Trial, line: Line, doubted: Collection[int], left_out: Collection[int]
) -> list[Value]:
    found: list[Value] = []
    for number, (point, falling) in enumerate(zip(trial.points, descending(trial.points), strict=True), 1):
        row: dict[str, Value] = {
            "applied": Measured(point.applied, kind.quantity.unit),
            "reading": Measured.of(point.reading, point.u, trial.unit),
            "residual": _residual(line, point).with_unit(kind.quantity.unit),
            "way": "down" if falling else "up",
            "status": "left out" if number in left_out else "doubtful" if number in doubted else "ok",
        }
        found.append(row)
    return found


def doubt(kind: SensorKind, trial: Trial, line: Line, number: int, twin: int | None) -> Caveat:
    point = trial.points[number - 1]
    if twin is None:
        off = _residual(line, point).value
        why = f"it is out of line with the others, by {off:+.3g} {unit_text(kind.quantity.unit)} or more"
    else:
        other = known_text(kind, trial.points[twin - 1].applied)
        why = f"it reads almost the same as point {twin} ({other}), so one of the two is mislabelled"
    message = (
        f"Point {number} ({known_text(kind, point.applied)}) is doubtful: {why}. It is still in the fit. "
        f"Take it again, or fit without it by --leave-out {number}."
    )
    return Caveat("doubtful_point", message)


def straightness(shares: Mapping[str, Measured]) -> list[str]:
    said = [f"{name} {100 * share.value:.2g} %" for name, share in shares.items()]
    return [f"As shares of the span: {', '.join(said)}."] if said else []


def plots(kind: SensorKind, trial: Trial, line: Line, numbers: Sequence[int]) -> list[Plot]:
    """The line, and what is left of each point once the line is taken away."""
    unit, falling = unit_text(kind.quantity.unit), descending(trial.points)
    everything = range(1, len(trial.points) + 1)
    ways = {
        "going up": [n for n in numbers if not falling[n - 1]],
        "coming down": [n for n in numbers if falling[n - 1]],
        "left out": [n for n in everything if n not in numbers],
    }
    ends = [min(point.applied for point in trial.points), max(point.applied for point in trial.points)]
    readings = [Series("least squares", ends, [line.zero + line.slope * x for x in ends], colour=6)]
    residuals = [Series("", ends, [0.0, 0.0], "dashed", 6)]
    for colour, (label, chosen) in enumerate(ways.items()):
        if points := [trial.points[n - 1] for n in chosen]:
            x, left = [point.applied for point in points], [_residual(line, point) for point in points]
            readings.append(Series(label, x, [point.reading for point in points], "points", colour))
            residuals.append(Series(label, x, [r.value for r in left], "points", colour, [r.u for r in left]))
    notes = [(p.applied, _residual(line, p).value, str(n)) for n, p in enumerate(trial.points[:30], 1)]
    x_label = f"Known {kind.applied} ({unit})"
    return [
        Plot("Calibration line", x_label, f"Reading ({unit_text(trial.unit)})", readings),
        Plot(
            "Residuals, by the number of the point",
            x_label,
            f"Indicated − known ({unit})",
            residuals,
            notes=notes,
        ),
    ]


def working(kind: SensorKind, unit: str, line: Line) -> list[Working]:
    numbers = f"reading = {line.zero:.7g} {line.slope:+.7g} × {kind.applied}"
    lines = [Working("Line", f"reading = zero + slope × {kind.applied}, by least squares", numbers)]
    if kind == SPRING:
        return [*lines, Working("Stiffness", "k = 1 / |slope|", f"{1 / abs(line.slope):.5g} N/m")]
    if kind == ACCELEROMETER:
        return [
            *lines,
            Working("Sensitivity", "slope × g", f"{line.slope * units.GRAVITY:.6g} {unit} for each g"),
        ]
    per_gram = f"{line.slope * units.GRAVITY / 1000:.7g} {unit} a gram"
    return [*lines, Working("Sensitivity", "slope × g / 1000", per_gram)]


def _residual(line: Line, point: Point) -> Measured:
    """What the calibrated sensor would indicate, less what was applied."""
    return Measured.of((point.reading - line.zero) / line.slope - point.applied, point.u / abs(line.slope))
