"""Checking a version 5 MAT file before scipy sees it.

scipy's compiled reader trusts the types and sizes in a file, so a damaged one can crash the process.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from rigkit.errors import InputError
from rigkit.recordings.limits import check_unpacked, check_values

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _LAST_NUMERIC = 1, 2, 3, 4, 5, 15
_DEEPEST = 50
_MOST_ELEMENTS = 1_000_000  # of structs and cells, each of which becomes a Python object.


def checked(data: bytes) -> bytes:
    """The file unpacked within the limits, and with its structure checked."""
    order = "<" if data[126:128] == b"IM" else ">"
    parts, unpacked, budget = [data[:_HEADER_BYTES]], 0, [_MOST_ELEMENTS]
    for kind, content in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            kind, size = struct.unpack(f"{order}II", zlib.decompressobj().decompress(content, 8))
            check_unpacked(unpacked := unpacked + size)
            content = memoryview(zlib.decompressobj().decompress(content, 8 + size))[8:]
        if kind != _MATRIX:
            raise ValueError("something other than a variable")
        parts += _matrix(content, order, budget, 0)
    return b"".join(parts)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    place = 0
    while place + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        if kind >> 16:  # A small element, with its data inside its tag.
            kind, size, start, place = kind & 0xFFFF, kind >> 16, place + 4, place + 8
        else:
            start, place = place + 8, place + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(place, len(data)):
            raise ValueError("it ends inside a variable")
        yield kind, data[start : start + size]


def _element(kind: int, content: list[Any], order: str) -> list[Any]:
    size = sum(map(len, content))
    if size == 4 and kind != _MATRIX:
        return [struct.pack(f"{order}I", size << 16 | kind), *content]
    return [struct.pack(f"{order}II", kind, size), *content, bytes(-size % 8)]


def _matrix(data: memoryview, order: str, budget: list[int], depth: int) -> list[Any]:
    """One array, written out again; an empty one in place of an object, a function or a sparse matrix."""
    elements = _elements(data, order)
    head = [element for _, element in zip(range(3), elements, strict=False)]
    flags = struct.unpack_from(f"{order}I", head[0][1])[0] if head else 0
    kind = flags & 0xFF
    if kind in (0, _OBJECT, _SPARSE) or kind > _LAST_NUMERIC:
        return _element(_MATRIX, [], order) if depth else []
    shape = np.frombuffer(head[1][1], f"{order}i4").tolist()
    if len(head[0][1]) != 8 or not 2 <= len(shape) <= 32 or min(shape) < 0 or depth > _DEEPEST:
        raise ValueError("an array's header makes no sense")
    count = math.prod(shape)
    check_values(max(count, *shape))
    plain, nested = 0, 0
    if kind == _STRUCT:
        head += [next(elements), next(elements)]
        fields = len(head[4][1]) // max(struct.unpack(f"{order}i", head[3][1])[0], 1)
        nested, budget[0] = count * fields, budget[0] - count
    elif kind == _CELL:
        nested = count
    else:
        plain = 2 if flags & 0x800 and kind != _CHAR else 1  # A complex array has two parts.
    budget[0] -= 1 + nested
    if budget[0] < 0:
        raise InputError("it has too many separate cells and structs. Save the samples as numeric arrays.")
    head += [element for _, element in zip(range(plain), elements, strict=False)]
    inner = [element for _, element in zip(range(nested), elements, strict=False)]
    whole = len(inner) == nested and all(kind == _MATRIX for kind, _ in inner)
    if not whole or any(kind not in _PLAIN_TYPES for kind, _ in head) or (plain and len(head) != 3 + plain):
        raise ValueError("an array is not what its header says")
    if (plain and len(head[3][1]) < count and kind != _CHAR) or (
        kind == _CHAR and count > len(head[3][1]) + 1000
    ):
        raise ValueError("an array is shorter than its header says")
    content = [part for kind, element in head for part in _element(kind, [element], order)]
    content += [b"".join(_matrix(element, order, budget, depth + 1)) for _, element in inner]
    return _element(_MATRIX, content, order)
