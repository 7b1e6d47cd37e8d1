"""Universal files: the time records in data sets 58 and 58b, through pyuff."""

import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from rigkit.errors import InputError
from rigkit.headings import seconds_in
from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.limits import check_channels
from rigkit.recordings.sources import damaged
from rigkit.results import Caveat
from rigkit.text import decode

_TIME_FUNCTIONS = (0, 1)  # General, and time response.
_TIME_AXES = (0, 1, 17)  # Unknown, general, and time.
_REAL = (2, 4)
_DIRECTIONS = ("", "X", "Y", "Z", "RX", "RY", "RZ")
_HEADER = re.compile(rb"    -1 *\r?\n +58(?:b.*| *)\r?\n(?:.*\n){11}")


def read(data: bytes) -> list[DataTable]:
    import pyuff

    with damaged("universal file"), tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        copy = Path(folder) / "copy.uff"  # pyuff reads only from a path.
        copy.write_bytes(_mended(data))
        file = pyuff.UFF(str(copy))
        wanted = np.flatnonzero(file.get_set_types() == 58)
        check_channels(len(wanted))
        records = [file.read_sets(int(index)) for index in wanted]
        tables = [_table(record) for record in records if _is_time_record(record)]
    if not tables:
        held = "only spectra or frequency responses" if records else "no data set 58"
        raise InputError(f"this universal file holds {held}. Export the time records as UFF58.")
    if len(tables) < len(records):
        tables[0].assumed.append(
            f"{len(records) - len(tables)} functions are not time records, and were left out."
        )
    return tables


def _mended(data: bytes) -> bytes:
    """With its labels in UTF-8, as pyuff expects, and closed if it was cut short."""
    data = _HEADER.sub(lambda header: decode(header[0]).encode(), data.removeprefix(b"\xef\xbb\xbf"))
    data = re.sub(rb"(?m)^    -1 +(?=\r?$)", b"    -1", data)
    if data[-200:].rstrip().endswith(b"    -1"):
        return data.rstrip() + b"\n"
    binary = data.rfind(b"    58b") > max(
        data.rfind(b"    58 "), data.rfind(b"    58\n"), data.rfind(b"    58\r")
    )
    return (data if binary else data[: data.rfind(b"\n") + 1]) + b"    -1\n"


def _is_time_record(record: dict[str, Any]) -> bool:
    return (
        record["func_type"] in _TIME_FUNCTIONS
        and record["ord_data_type"] in _REAL
        and record.get("abscissa_spec_data_type", 0) in _TIME_AXES
        and _label(record, "abscissa_axis_units_lab").lower() != "hz"
    )


def _label(record: dict[str, Any], key: str) -> str:
    text = str(record.get(key) or "").strip()
    return "" if text.upper() == "NONE" else text


def _table(record: dict[str, Any]) -> DataTable:
    count = int(record["num_pts"])
    values = np.asarray(record["data"], float)[: count or None]  # Writers pad the last line with zeros.
    direction = int(record.get("rsp_dir") or 0)
    axis = "-" * (direction < 0) + _DIRECTIONS[abs(direction)] if abs(direction) < len(_DIRECTIONS) else ""
    place = f"{_label(record, 'rsp_ent_name') or 'node'} {record.get('rsp_node', '')} {axis}".strip()
    name = _label(record, "id1") or place
    table = DataTable([Column(name, _label(record, "ordinate_axis_units_lab"), values)], place)
    size = seconds_in(_label(record, "abscissa_axis_units_lab")) or 1.0
    if record["abscissa_spacing"]:
        table.step, table.start = record["abscissa_inc"] * size, record["abscissa_min"] * size
    else:
        table.time = Column("time", "s", np.asarray(record["x"], float)[: len(values)] * size)
        table.columns.append(table.time)
    if len(values) < count:
        table.complete = False
        table.warnings.append(Caveat("cut_off", f"{name!r} ends after {len(values)} of its {count} samples."))
    return table
