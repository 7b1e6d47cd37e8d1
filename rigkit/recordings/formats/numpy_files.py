"""npy and npz files. Pickled objects in them are never loaded."""

import io
import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from rigkit.errors import InputError
from rigkit.recordings.columns import DataTable
from rigkit.recordings.formats.variables import tables_from
from rigkit.recordings.limits import check_channels, check_values
from rigkit.recordings.sources import damaged


def read(data: bytes) -> list[DataTable]:
    with damaged("numpy file"):
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            check_channels(len(archive.infolist()) // 2)  # Each may have its own time vector.
            stored = {
                m.filename.removesuffix(".npy"): _array(archive.open(m), m.file_size)
                for m in archive.infolist()
            }
        else:
            stored = {"data": _array(io.BytesIO(data), len(data))}
        pickled = [name for name, array in stored.items() if array is None]
        if len(pickled) == len(stored):
            raise InputError(
                "it holds only pickled objects, which could run code. Save plain numeric arrays."
            )
        variables: dict[str, NDArray[Any]] = {}
        for name, array in stored.items():
            if array is not None:
                fields = array.dtype.names
                variables |= (
                    {f"{name}.{field}": array[field] for field in fields} if fields else {name: array}
                )
        tables = tables_from(variables)
    if pickled:
        tables[0].assumed.append(
            f"Pickled objects are never loaded, so these were left out: {', '.join(pickled)}."
        )
    return tables


def _array(stream: IO[bytes], size: int) -> NDArray[Any] | None:
    """One array, once its header has been found to fit its size; None if it is pickled."""
    version = np.lib.format.read_magic(stream)
    reader = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
    shape, _, dtype = reader(stream)
    if dtype.hasobject:
        return None
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise ValueError("an array is shorter than its header says")
    check_values(math.prod(shape))
    stream.seek(0)
    return np.lib.format.read_array(stream, allow_pickle=False)
