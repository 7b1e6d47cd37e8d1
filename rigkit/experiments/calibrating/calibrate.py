"""A whole calibration: readings from a rig, a table or an older certificate, then the new certificate."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from rigkit import units
from rigkit.calibration.certificate import parse_certificate
from rigkit.calibration.fitting import Terms, certify
from rigkit.calibration.kinds import SPRING, TACHO, SensorKind, find_kind
from rigkit.calibration.profiles import find_profile
from rigkit.calibration.tables import read_trial
from rigkit.errors import InputError
from rigkit.experiments.calibrating.guide import Guide
from rigkit.experiments.operator import Operator
from rigkit.files import free_name, new_file, require_new
from rigkit.results import Result
from rigkit.text import read_text

# What a position sensor's scale is taken to be good to, where a spring is measured by one.
POSITION_SENSOR = 0.002
MAX_DAYS = 36_500


def calibrate(
    kind: str,
    readings: Path | str | None = None,
    *,
    port: str | None = None,
    channel: str | None = None,
    masses: str | None = None,
    known: str | None = None,
    unit: str | None = None,
    tolerance: str | None = None,
    profile: str | None = None,
    leave_out: Iterable[int] = (),
    sensor: str | None = None,
    days: int = 365,
    out: Path | str | None = None,
    operator: Operator | None = None,
    baud: int | None = None,
    protocol: str = "auto",
) -> Result:
    """Calibrate a "load-cell", an "accelerometer", a "tacho" or a "spring", and write its certificate.

    The result's "certificate" is the file's name: `out`, or one made of the sensor's and the date.

    Parameters
    ----------
    readings
        A table of readings, or a certificate whose points are to be fitted again. Without it the
        `operator` is led through the procedure on `port`; a spring may be read by eye, with no port.
    channel, known, unit
        The board's channel or the table's column of readings; its column of known values; their unit.
    masses
        The totals to put on, such as "0.5 1 2 kg".
    tolerance
        The relative standard uncertainty of the known values, such as "0.05 %".
    profile
        The part's data sheet, to check the slope against.
    leave_out
        Points not to fit, numbered from 1.
    sensor, days
        The name on the certificate, and for how long it holds.
    """
    what = find_kind(kind)
    sheet = find_profile(profile) if profile else None
    if sheet and sheet.kind != what.name:
        raise InputError(f"the profile {profile} is of a {sheet.kind}, not a {what.name}.")
    share = units.parse(tolerance, units.NUMBER, "tolerance").value if tolerance else what.tolerance
    if not (0 <= share < 0.5 and 0 <= days <= MAX_DAYS):
        raise InputError(f'give a tolerance such as "0.1 %", and from 0 to {MAX_DAYS} days.')
    if out:
        require_new(Path(out))
    guide = Guide(what, operator)
    if readings is not None and (port or masses):
        raise InputError("give a table of readings, or --port and --masses to take them, but not both.")
    try:
        if readings is None:
            trial = guide.take(port, channel, masses, baud, protocol)
        elif Path(readings).suffix.lower() == ".toml":
            older = parse_certificate(read_text(Path(readings)), str(readings))
            if older.kind != what.name:
                raise InputError(f"{readings} is for a {older.kind}, not a {what.name}.")
            trial, sensor = older.trial(str(readings)), sensor or older.sensor
        else:
            trial = read_trial(Path(readings), what, known, channel, unit)
        if what == SPRING and trial.channel and not tolerance:
            what = replace(what, source="known masses and the position sensor")
            share = math.hypot(share, POSITION_SENSOR)
        terms = Terms(sensor or trial.channel or what.name, days, share, sheet, set(leave_out))
        result, certificate = certify(what, trial, terms)
        stem = re.sub(r"[^\w-]+", "-", certificate.sensor)[:60].strip("-") or what.name
        path = Path(out) if out else free_name(Path(f"{stem}-{certificate.date}.toml"))
        with new_file(path) as file:
            file.write(certificate.to_toml().encode(errors="replace"))
    except BaseException:
        guide.rescue()
        raise
    advice = [*result.advice, _usage(what, path)]
    return replace(result, results={**result.results, "certificate": str(path)}, advice=advice)


def _usage(kind: SensorKind, path: Path) -> str:
    setting = f'calibration = "{path.name}"'
    if kind == SPRING:
        setting = f"stiffness = {{ {setting} }}"
    else:
        setting += " under [tacho]" if kind == TACHO else " under the sensor's [sensors.ROLE]"
    return f"Keep {path.name} beside the rig file, and write in that: {setting}"
