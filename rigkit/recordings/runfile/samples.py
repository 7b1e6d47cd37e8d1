"""The samples and edges that a run file holds for some stretches of time."""

import sqlite3
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rigkit.arrays import Floats, within
from rigkit.protocol.board import Stream
from rigkit.protocol.events import Block, Loss
from rigkit.recordings.runfile.schema import checksum, finite

Span = tuple[float, float]


class StoredSamples:
    """Reads through the time indexes. A row that fails its checksum is left out, and noted in `damaged`."""

    def __init__(self, database: sqlite3.Connection, spans: Sequence[Span]) -> None:
        self._database, self._spans = database, spans
        self.damaged: list[Loss] = []

    def rows(self, number: int, stream: Stream) -> tuple[Floats, NDArray[Any]]:
        """A stream's sample times, and its counts with a column per channel."""
        times, counts = [np.empty(0)], [np.empty((0, len(stream.inputs)), stream.dtype)]
        for span, fields in self._intact("blocks", "period, counts, times", "stream", number):
            start, period, data, stamps = fields
            rows = np.frombuffer(data, stream.dtype).reshape(-1, len(stream.inputs))
            when = Block(number, start, period, rows, np.frombuffer(stamps, "<f8") if stamps else None).times
            if len(when) != len(rows):
                raise ValueError("times and samples differ in number")
            keep = within(when, *span)
            times.append(when[keep])
            counts.append(rows[keep])
        return np.concatenate(times), np.concatenate(counts)

    def edges(self, number: int) -> Floats:
        parts = [np.empty(0)]
        for span, (_, data) in self._intact("edges", "times", "tacho", number):
            times = np.frombuffer(data, "<f8")
            parts.append(times[within(times, *span)])
        return np.concatenate(parts)

    def _intact(self, table: str, columns: str, owner: str, number: int) -> Iterator[tuple[Span, list[Any]]]:
        """The rows that begin inside each span, and the one before them, which may reach into it."""
        owned = f"FROM {table} WHERE {owner} = :number"
        before = f"SELECT max(start) {owned} AND start <= :first"
        query = (
            f"SELECT start, {columns}, crc {owned} "
            f"AND start BETWEEN coalesce(({before}), :first) AND :last ORDER BY start"
        )
        end = "SELECT value FROM run WHERE key = 'stop'"
        after = f"SELECT coalesce(min(start), ({end})) {owned} AND start > :first"
        for span in self._spans:
            bounds = {"number": number, "first": span[0], "last": span[1]}
            for *fields, crc in self._database.execute(query, bounds):
                if crc == checksum(*fields):
                    yield span, fields
                else:
                    (stop,) = self._database.execute(after, {**bounds, "first": fields[0]}).fetchone()
                    whose = (number, None) if owner == "stream" else (None, number)
                    self.damaged.append(Loss(finite(fields[0]), finite(stop), None, "a damaged file", *whose))
