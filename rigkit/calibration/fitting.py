"""From a calibration's points to its figures, its warnings and its certificate."""

import datetime
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rigkit import units
from rigkit.calibration import doubts, presentation
from rigkit.calibration.certificate import FORMAT, Certificate
from rigkit.calibration.kinds import ACCELEROMETER, LOAD_CELL, SPRING, TACHO, SensorKind
from rigkit.calibration.line import Line, coefficients, fit_line, hysteresis, nonlinearity, point_sigma
from rigkit.calibration.points import COUNTS, Trial
from rigkit.calibration.profiles import Profile
from rigkit.calibration.tacho import count_pulses
from rigkit.errors import InputError, MeasurementError
from rigkit.results import Caveat, Result, Value
from rigkit.tomlfile import validate
from rigkit.uncertainty import Measured, propagate

# Even a cheap bar cell is ten times straighter than this share of its span.
POOR = 0.005


@dataclass(frozen=True)
class Terms:
    """What the person calibrating says. `tolerance` is that of the known values; points count from 1."""

    sensor: str
    days: int
    tolerance: float
    profile: Profile | None = None
    leave_out: Collection[int] = ()


def certify(kind: SensorKind, trial: Trial, terms: Terms) -> tuple[Result, Certificate]:
    if unknown := [number for number in terms.leave_out if not 1 <= number <= len(trial.points)]:
        raise InputError(f"{trial.source} has {len(trial.points)} points, so there is no point {unknown[0]}.")
    numbers = [number for number in range(1, len(trial.points) + 1) if number not in terms.leave_out]
    points = [trial.points[number - 1] for number in numbers]
    try:
        result, figures = count_pulses(points) if kind == TACHO else _fit(kind, trial, numbers, terms)
    except MeasurementError as error:
        raise MeasurementError(f"{trial.source}: {error}") from None
    tables = {"format": FORMAT, "kind": kind.name, "sensor": terms.sensor, "date": trial.date}
    tables |= {"expires": trial.date + datetime.timedelta(terms.days), "simulated": trial.simulated}
    tables |= {"source": trial.source, "channel": trial.channel, "board_scale": trial.board_scale}
    tables |= {
        "unit": kind.quantity.unit,
        "reading_unit": trial.unit,
        "left_out": sorted(set(terms.leave_out)),
    }
    certificate = validate(Certificate, {**tables, **figures, "points": trial.points}, trial.source)
    result = replace(
        result,
        title=f"{kind.title} calibration: {terms.sensor}",
        warnings=[*trial.warnings, *result.warnings],
        assumed=[*trial.assumed, *result.assumed],
        simulated=trial.simulated,
        source=trial.source,
    )
    return result, certificate


def _fit(
    kind: SensorKind, trial: Trial, numbers: Sequence[int], terms: Terms
) -> tuple[Result, dict[str, Any]]:
    points = [trial.points[number - 1] for number in numbers]
    # Gravity offers only two exact values. Elsewhere two points would hide any mistake in either.
    least, loads = 2 if kind == ACCELEROMETER else 3, {point.applied for point in points}
    if len(loads) < least:
        raise MeasurementError(
            f"A line needs readings at {least} or more known values, and there are {len(loads)}."
        )
    subject = "The spring's position" if kind == SPRING else f"The {kind.title.lower()}"
    doubts.refuse_dead(points, subject)
    applied, readings, _ = np.array(points).T
    line = fit_line(applied, readings)
    sigma = point_sigma(line, points)
    doubted = doubts.doubtful(points, line)
    doubts.refuse_unresponsive(line, sigma, subject, [numbers[index] for index in doubted])
    zero, slope = coefficients(line, sigma)
    slope = slope.widened(terms.tolerance * abs(slope.value), kind.source)
    span = max(loads) - min(loads)
    strays = {"nonlinearity": nonlinearity(line, points), "hysteresis": hysteresis(line, points)}
    shares = {name: x.times(1 / abs(line.slope) / span) for name, x in strays.items() if x is not None}
    results = _results(kind, trial.unit, zero, slope) | shares
    results["points"] = presentation.rows(
        kind, trial, line, [numbers[index] for index in doubted], terms.leave_out
    )
    warnings = [
        presentation.doubt(kind, trial, line, numbers[index], None if twin is None else numbers[twin])
        for index, twin in doubted.items()
    ]
    warnings += [*_poor(shares, line), *_off_data_sheet(kind, trial, slope, terms.profile)]
    covariance = sigma**2 * line.unit_covariance
    covariance[1, 1] = slope.u**2
    figures = {"zero": line.zero, "slope": line.slope, "covariance": covariance.tolist()}
    figures |= {"scatter": line.sigma / abs(line.slope), "range": (min(loads), max(loads))}
    assumed = [f"Allowed for {kind.source}: {100 * terms.tolerance:.2g} %, with g as {units.GRAVITY} m/s²."]
    if (profile := terms.profile) and kind == ACCELEROMETER:
        beyond = profile.nonlinearity.value * profile.span / math.sqrt(3)
        figures |= {
            "range": (-profile.span, profile.span),
            "scatter": math.hypot(line.sigma / line.slope, beyond),
        }
        assumed.append(f"Out to {profile.capacity} it is as straight as its data sheet says.")
    result = Result(
        "",
        results,
        warnings=warnings,
        figures=presentation.plots(kind, trial, line, numbers),
        working=presentation.working(kind, trial.unit, line),
        assumed=assumed,
        advice=presentation.straightness(shares),
    )
    return result, figures


def _results(kind: SensorKind, unit: str, zero: Measured, slope: Measured) -> dict[str, Value]:
    if kind == SPRING:
        stiffness: Measured = propagate(lambda compliance: 1 / abs(compliance), slope)
        return {"stiffness": stiffness.with_unit(units.STIFFNESS.unit)}
    per = f"({kind.quantity.unit})" if "/" in kind.quantity.unit else kind.quantity.unit
    results: dict[str, Value] = {"slope": slope.with_unit(f"{unit}/{per}"), "zero": zero.with_unit(unit)}
    if kind == LOAD_CELL:
        results["slope_per_mass"] = slope.times(units.GRAVITY, f"{unit}/kg")
    return results


def _poor(shares: dict[str, Measured], line: Line) -> list[Caveat]:
    found = []
    causes = {
        "nonlinearity": "Check the known values, and that the load bears squarely.",
        "hysteresis": "Look for a cable or a guide that rubs, or a loose mounting.",
    }
    for name, share in shares.items():
        if share.value > max(POOR, 3 * share.u):
            found.append(Caveat(name, f"The {name} is {100 * share.value:.2g} % of the span. {causes[name]}"))
    if not line.freedom:
        found.append(
            Caveat("unchecked", "Two points always lie on a line. Repeat each, so that a slip can show.")
        )
    return found


def _off_data_sheet(kind: SensorKind, trial: Trial, slope: Measured, profile: Profile | None) -> list[Caveat]:
    if profile is None:
        return []
    try:
        nominal = profile.slope if trial.unit == COUNTS else 1 / units.factor(trial.unit, kind.quantity)
    except InputError:
        return [
            Caveat("off_data_sheet", f"Readings in {trial.unit} cannot be checked against the data sheet.")
        ]
    ratio = abs(slope.value) / nominal
    if abs(ratio - 1) <= profile.limit.value + 2 * slope.u / nominal:
        return []
    message = (
        f"The slope is {ratio:.3g} times that of the {profile.title}, which should hold to "
        f"{100 * profile.limit.value:.2g} %. Check the part, its range or gain, and the known values."
    )
    return [Caveat("off_data_sheet", message)]
