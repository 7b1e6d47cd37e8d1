"""The certificates that a rig file refers to: finding them, and putting their figures in their places."""

import datetime
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from rigkit.calibration.certificate import Certificate, parse_certificate
from rigkit.errors import InputError
from rigkit.results import Caveat
from rigkit.text import read_text

KEY = "calibration"


def read_certificates(tables: Mapping[str, Any], folder: Path) -> dict[str, str]:
    """The text of each certificate that a rig file in `folder` names, and that exists."""
    found = {}
    for name in _names(tables):
        path = folder / name.replace("\\", "/")
        try:
            present = path.is_file()
        except (OSError, ValueError):  # No file could have such a name.
            present = False
        if present:
            found[name] = read_text(path)
            parse_certificate(found[name], name)
    return found


def find_certificate(certificates: Mapping[str, str], name: str | None, *kinds: str) -> Certificate | None:
    """The certificate of this name, which must be of one of `kinds`; None if it is missing."""
    if name is None or name not in certificates:
        return None
    certificate = parse_certificate(certificates[name], name)
    if certificate.kind not in kinds:
        raise InputError(
            f"{name} is for a {certificate.kind}, where one for a {' or '.join(kinds)} is needed."
        )
    return certificate


def substitute(tables: Mapping[str, Any], certificates: Mapping[str, str], source: str) -> dict[str, Any]:
    """A rig file's tables, with a spring's stiffness and a tacho's pulses as their certificates give them."""
    filled = dict(tables)
    for key, table in tables.items():
        if not isinstance(table, Mapping) or not isinstance(name := table.get(KEY), str):
            continue
        if key == "tacho":
            if tacho := find_certificate(certificates, name, "tacho"):
                filled[key] = {**table, "pulses_per_turn": round(tacho.slope)}
        elif len(table) == 1:
            if (spring := find_certificate(certificates, name, "spring")) is None:
                raise InputError(
                    f"{source}: {key}: the certificate {name} is missing. Put it beside this file."
                )
            u = math.sqrt(spring.covariance[1][1]) / spring.slope**2
            filled[key] = f"{1 / abs(spring.slope)!r} ± {u!r} N/m"
    return filled


def standing(
    named: Mapping[str, str | None], certificates: Mapping[str, str], day: datetime.date, *, simulated: bool
) -> list[Caveat]:
    """What is amiss with a run's certificates. `named` gives the one that each sensor should have."""
    found = []
    for sensor, name in named.items():
        if name is not None and name not in certificates:
            message = (
                f"The certificate {name} is missing, so {sensor} is read without it. Put it beside the rig "
                "file, and analyse the run again with --rig."
            )
            found.append(Caveat("calibration_missing", message))
    for name, text in certificates.items():
        certificate = parse_certificate(text, name)
        if certificate.simulated and not simulated:
            message = f"The certificate {name} is of a simulated sensor, and says nothing of a real one."
            found.append(Caveat("calibration_mismatch", message))
        found += certificate.expiry_warnings(name, day)
    return found


def _names(tables: Mapping[str, Any]) -> Iterator[str]:
    sensors = tables.get("sensors")
    for table in [*tables.values(), *(sensors.values() if isinstance(sensors, Mapping) else ())]:
        if isinstance(table, Mapping) and isinstance(name := table.get(KEY), str):
            yield name
