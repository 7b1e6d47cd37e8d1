"""WAV files, with full scale as ±1.

scipy.io.wavfile cannot say how many bits of a sample are in use, which sets the clipping level, and fails
on a file whose recorder stopped before it could write the length.
"""

import struct

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.recordings.columns import Column, DataTable
from rigkit.recordings.limits import check_channels, check_values
from rigkit.recordings.sources import damaged
from rigkit.results import Caveat

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_UNKNOWN_LENGTHS = (0, 0xFFFFFFFF)
_MOST_CHUNKS = 1000


def read(data: bytes) -> list[DataTable]:
    order = ">" if data.startswith(b"RIFX") else "<"
    with damaged("WAV file"):
        form, start, size = _chunks(data, order)
        coding, count, rate, _, frame, bits = struct.unpack_from(f"{order}HHIIHH", form)
        if coding == _EXTENSIBLE:
            valid, _, coding = struct.unpack_from(f"{order}HII", form, 18)
            bits = valid or bits
        width = frame // count
        step = 1 / rate
    check_channels(count)
    if width not in {_PCM: (1, 2, 3, 4), _FLOAT: (4, 8)}.get(coding, ()) or not 1 < bits <= 8 * width:
        raise InputError("this WAV file is compressed. Save it as PCM or floating point.")
    present = len(data) - start
    frames = (present if size in _UNKNOWN_LENGTHS else min(size, present)) // (width * count)
    check_values(frames * count)
    samples = _samples(memoryview(data)[start : start + frames * count * width], coding, width, order)
    limits = (-1.0, 1.0 - 2.0 ** (1 - bits)) if coding == _PCM else None
    columns = [
        Column(f"channel {n + 1}", "", np.ascontiguousarray(samples[n::count]), n + 1, limits=limits)
        for n in range(count)
    ]
    table = DataTable(columns, step=step, complete=size in _UNKNOWN_LENGTHS or size <= present)
    if not table.complete:
        table.warnings.append(Caveat("cut_off", "The file ends early; the samples that are there were read."))
    return [table]


def _chunks(data: bytes, order: str) -> tuple[bytes, int, int]:
    """The format chunk, and where the samples start and how many bytes they are said to take."""
    place, form = 12, b""
    for _ in range(_MOST_CHUNKS):
        name, size = struct.unpack_from(f"{order}4sI", data, place)
        if name == b"data":
            if data.startswith(b"RF64") and data[12:16] == b"ds64":
                [size] = struct.unpack_from("<Q", data, 28)
            return form, place + 8, size
        if name == b"fmt ":
            form = data[place + 8 : place + 8 + size]
        place += 8 + size + size % 2
    raise ValueError("no samples")


def _samples(raw: memoryview, coding: int, width: int, order: str) -> Floats:
    if coding == _FLOAT:
        return np.frombuffer(raw, f"{order}f{width}").astype(float)
    if width == 1:
        return np.frombuffer(raw, np.uint8) / 128.0 - 1.0
    if width == 3:
        padded = np.zeros((len(raw) // 3, 4), np.uint8)
        padded[:, slice(1, 4) if order == "<" else slice(0, 3)] = np.frombuffer(raw, np.uint8).reshape(-1, 3)
        raw, width = padded.data, 4
    samples: Floats = np.frombuffer(raw, f"{order}i{width}") / 2.0 ** (8 * width - 1)
    return samples
