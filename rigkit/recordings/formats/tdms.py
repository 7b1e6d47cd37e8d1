"""National Instruments TDMS files, through npTDMS."""

import io
import logging
from collections.abc import Sequence
from typing import Any

import numpy as np

from rigkit.errors import InputError
from rigkit.headings import seconds_in, split_heading
from rigkit.recordings.columns import Column, DataTable, step_doubts
from rigkit.recordings.limits import check_channels, check_values
from rigkit.recordings.sources import damaged
from rigkit.recordings.timing.choice import time_columns
from rigkit.results import Caveat


def read(data: bytes) -> list[DataTable]:
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    if data.startswith(b"TDSh"):
        raise InputError("this is only an index. Name the .tdms file beside it.")
    log_manager.set_level(logging.CRITICAL)  # It would print what is reported here as a warning.
    tables: dict[object, DataTable] = {}
    with damaged("TDMS file"):
        listed = [c for group in TdmsFile.read_metadata(io.BytesIO(data)).groups() for c in group.channels()]
        check_channels(len(listed))
        check_values(sum(map(len, listed)))
        file = TdmsFile.read(io.BytesIO(data))
        for group in file.groups():
            for channel in group.channels():
                if len(channel) and channel.dtype.kind in "biufM":
                    step, start = _timing(channel.properties)
                    table = DataTable([], group.name, step=step, start=start)
                    table = tables.setdefault((group.name, len(channel), step, start), table)
                    table.columns.append(_column(channel))
        cut_off = bool(file.file_status.incomplete_final_segment)
    if not tables:
        raise InputError("it holds no channels of numbers. Was anything recorded?")
    _share_times(list(tables.values()))
    first = next(iter(tables.values()))
    if cut_off:
        first.complete = False
        first.warnings.append(Caveat("cut_off", "The file ends early; the samples that are there were read."))
    return list(tables.values())


def _share_times(tables: Sequence[DataTable]) -> None:
    """Give a time channel to those of its length that have no interval, or only LabVIEW's default one."""
    own = {table: time_columns(table.columns) for table in tables}
    for table in (table for table in tables if table.step in (None, 1)):
        others = [other for other in tables if own[other] and len(other) == len(table)]
        others = [other for other in others if other.title == table.title] or others
        if own[table] or len(others) == 1:
            table.step = None
            table.columns += [] if own[table] else own[others[0]][:1]
        else:
            table.warnings += step_doubts(1) * (table.step == 1)


def _timing(properties: dict[str, Any]) -> tuple[float | None, float]:
    size = seconds_in(str(properties.get("wf_xunit_string") or "s"))
    if size is None or "wf_increment" not in properties or "freq" in str(properties.get("wf_xname")).lower():
        return None, 0.0
    return float(properties["wf_increment"]) * size, float(properties.get("wf_start_offset", 0.0)) * size


def _column(channel: Any) -> Column:
    values = channel[:]
    if values.dtype.kind == "M":
        return Column(channel.name, "", (values - values[0]) / np.timedelta64(1, "s"), clock=True)
    unit = channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription")
    return Column(channel.name, str(unit or split_heading(channel.name)[1]), values.astype(float))
