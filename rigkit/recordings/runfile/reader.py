"""Reading a run file, whole or in part. Reading a part costs the same however long the run is."""

import json
import math
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rigkit.arrays import Floats, within
from rigkit.protocol.board import Board, Stream
from rigkit.protocol.events import Block, Loss
from rigkit.recordings.raw import channels_from_counts, gap_from_loss, rate_warnings
from rigkit.recordings.recording import Capture, Channel, Gap, Note, Recording
from rigkit.recordings.runfile.schema import read_board, reading
from rigkit.results import Caveat

_Span = tuple[float, float]


@dataclass(frozen=True)
class ChannelSummary:
    name: str
    unit: str
    samples: int
    rate: float | None


@dataclass(frozen=True)
class RunSummary:
    """All about a run but its samples. `edges` counts each tacho's, and `steps` are those finished."""

    channels: Sequence[ChannelSummary]
    edges: dict[str, int]
    gaps: Sequence[Gap]
    captures: Sequence[Capture]
    notes: Sequence[Note]
    warnings: Sequence[Caveat]
    steps: Sequence[str]
    complete: bool
    start: float
    stop: float
    board: Board
    created: str
    port: str
    experiment: str | None
    rig_text: str | None
    certificates: dict[str, str]

    @property
    def simulated(self) -> bool:
        return self.board.simulated


def summarise_run(path: Path | str) -> RunSummary:
    """Describe a run without reading its samples."""
    with reading(Path(path)) as database:
        return _summary(database)


def read_run(
    path: Path | str, start: float | None = None, stop: float | None = None, *, captures_only: bool = False
) -> Recording:
    """The run from `start` to `stop` on its own clock or, with `captures_only`, just what was captured."""
    first, last = -math.inf if start is None else start, math.inf if stop is None else stop
    with reading(Path(path)) as database:
        summary = _summary(database)
        captures = [c for c in summary.captures if first <= c.start and c.stop <= last]
        spans = _merged([(c.start, c.stop) for c in captures]) if captures_only else [(first, last)]
        rates = {channel.name: channel.rate for channel in summary.channels}
        channels: list[Channel] = []
        for number, stream in enumerate(summary.board.streams):
            channels += _channels(database, number, stream, spans, rates[stream.inputs[0].name])
        edges = {name: _edges(database, number, spans) for number, name in enumerate(summary.board.tachos)}
    return Recording(
        channels,
        str(path),
        edges,
        gaps=[gap for gap in summary.gaps if any(gap.stop > a and gap.start < b for a, b in spans)],
        captures=captures,
        notes=[note for note in summary.notes if first <= note.time <= last],
        complete=summary.complete,
        simulated=summary.simulated,
        warnings=summary.warnings,
        experiment=summary.experiment,
        rig_text=summary.rig_text,
        certificates=summary.certificates,
    )


def _summary(database: sqlite3.Connection) -> RunSummary:
    def rows(query: str) -> list[Any]:
        return database.execute(query).fetchall()

    board, facts = read_board(database), dict(rows("SELECT key, value FROM run"))
    totals = rows("SELECT samples, seconds FROM streams ORDER BY id")
    rates = [samples / seconds if seconds else None for samples, seconds in totals]
    channels = [
        ChannelSummary(item.name, item.unit, int(samples), rate)
        for stream, (samples, _), rate in zip(board.streams, totals, rates, strict=True)
        for item in stream.inputs
    ]
    losses = rows("SELECT start, stop, samples, cause, stream, tacho FROM gaps ORDER BY start, id")
    captures = rows("SELECT name, start, stop, details FROM captures WHERE NOT superseded ORDER BY id")
    warnings = [Caveat(*row) for row in rows("SELECT code, message FROM warnings ORDER BY rowid")]
    return RunSummary(
        channels=channels,
        edges=dict(rows("SELECT name, edges FROM tachos ORDER BY id")),
        gaps=[gap_from_loss(Loss(*row), board) for row in losses],
        captures=[Capture(name, float(a), float(b), dict(json.loads(text))) for name, a, b, text in captures],
        notes=[
            Note(float(time), str(text)) for time, text in rows("SELECT time, text FROM notes ORDER BY id")
        ],
        warnings=[*warnings, *rate_warnings(board, rates)],
        steps=[name for (name,) in rows("SELECT name FROM steps ORDER BY rowid")],
        complete=bool(facts["complete"]),
        start=float(facts.get("start", 0.0)),
        stop=float(facts.get("stop", 0.0)),
        board=board,
        created=str(facts["created"]),
        port=str(facts["port"]),
        experiment=facts.get("experiment"),
        rig_text=facts.get("rig"),
        certificates=dict(rows("SELECT name, text FROM certificates")),
    )


def _overlapping(
    database: sqlite3.Connection, columns: str, table: str, owner: str, number: int, span: _Span
) -> Iterator[Any]:
    """The rows that begin inside the span, and the one before them, which may reach into it."""
    before = f"SELECT max(start) FROM {table} WHERE {owner} = :number AND start <= :first"
    query = (
        f"SELECT {columns} FROM {table} WHERE {owner} = :number "
        f"AND start BETWEEN coalesce(({before}), :first) AND :last ORDER BY start"
    )
    return database.execute(query, {"number": number, "first": span[0], "last": span[1]})


def _channels(
    database: sqlite3.Connection, number: int, stream: Stream, spans: Sequence[_Span], rate: float | None
) -> list[Channel]:
    times, counts = [np.empty(0)], [np.empty((0, len(stream.inputs)), stream.dtype)]
    for span in spans:
        for row in _overlapping(database, "start, period, counts, times", "blocks", "stream", number, span):
            start, period, data, stamps = row
            rows = np.frombuffer(data, stream.dtype).reshape(-1, len(stream.inputs))
            when = Block(number, start, period, rows, np.frombuffer(stamps, "<f8") if stamps else None).times
            keep = within(when, *span)
            times.append(when[keep])
            counts.append(rows[keep])
    if sum(map(len, times)) != sum(map(len, counts)):
        raise ValueError("times and samples differ in number")
    return channels_from_counts(stream, np.concatenate(times), np.concatenate(counts), rate)


def _edges(database: sqlite3.Connection, number: int, spans: Sequence[_Span]) -> Floats:
    parts = [np.empty(0)]
    for span in spans:
        for (data,) in _overlapping(database, "times", "edges", "tacho", number, span):
            times = np.frombuffer(data, "<f8")
            parts.append(times[within(times, *span)])
    return np.concatenate(parts)


def _merged(spans: Sequence[_Span]) -> list[_Span]:
    merged: list[_Span] = []
    for start, stop in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
        else:
            merged.append((start, stop))
    return merged
