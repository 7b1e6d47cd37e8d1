"""MATLAB's -v7.3 files, which are HDF5, through h5py. Nothing outside the file is ever opened."""

import io
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from rigkit.errors import InputError
from rigkit.recordings.limits import check_unpacked, check_values

_MOST_ITEMS = 20_000  # Variables, fields and cells. References can form loops, which this also ends.
_DEEPEST = 50
_LONGEST_TEXT = 1000
_NUMERIC = {"double", "single", "logical", *(f"{sign}int{n}" for sign in ("", "u") for n in (8, 16, 32, 64))}


def variables_in(data: bytes) -> dict[str, NDArray[Any]]:
    with h5py.File(io.BytesIO(data), "r") as file:
        walk = _Walk(file)
        members = [(name, item) for name, item in _members(file) if not name.startswith("#")]
        return {path: array for name, item in members for path, array in walk.arrays(name, item, 0)}


def _members(group: Any) -> Iterator[tuple[str, Any]]:
    for name in group:
        if isinstance(group.get(name, getlink=True), h5py.HardLink):
            yield name, group[name]


def _class(item: Any) -> str:
    stated = item.attrs.get("MATLAB_class", "")
    return stated.decode() if isinstance(stated, bytes) else str(stated)


@dataclass
class _Walk:
    file: Any
    items: int = 0
    values: int = 0

    def arrays(self, path: str, item: Any, depth: int) -> Iterator[tuple[str, NDArray[Any]]]:
        self.items += 1
        if self.items > _MOST_ITEMS or depth > _DEEPEST:
            raise InputError(
                "it has too many separate cells and structs. Save the samples as numeric arrays."
            )
        kind = _class(item)
        if isinstance(item, h5py.Group):
            for name, member in _members(item) if kind == "struct" else ():
                # In an array of structs, each field is a list of references with no class of its own.
                if isinstance(member, h5py.Dataset) and not _class(member):
                    for place, element in self._referred(member):
                        yield from self.arrays(f"{path}({place}).{name}", element, depth + 1)
                else:
                    yield from self.arrays(f"{path}.{name}", member, depth + 1)
        elif "MATLAB_empty" in item.attrs:
            return
        elif kind == "cell":
            for place, element in self._referred(item):
                yield from self.arrays(f"{path}{{{place}}}", element, depth + 1)
        elif kind == "char" and item.size <= _LONGEST_TEXT:
            yield path, np.array(["".join(map(chr, self._read(item).ravel().tolist()))])
        elif kind in _NUMERIC and item.dtype.kind in "iuf":
            yield path, self._read(item).T  # MATLAB stores its arrays column by column.

    def _referred(self, item: Any) -> Iterator[tuple[int, Any]]:
        references = self._read(item).ravel() if h5py.check_ref_dtype(item.dtype) else ()
        return ((place, self.file[reference]) for place, reference in enumerate(references, 1))

    def _read(self, item: Any) -> NDArray[Any]:
        if item.external or item.is_virtual:
            raise InputError("its data lie in other files. In MATLAB: save('run.mat', '-v7').")
        self.values += item.size
        check_values(self.values)
        check_unpacked(math.prod(item.chunks or ()) * item.dtype.itemsize)
        return np.asarray(item[()])
