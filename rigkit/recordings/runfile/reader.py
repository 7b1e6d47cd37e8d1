"""Reading a run file, whole or in part. Reading a part costs the same however long the run is."""

import json
import math
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from rigkit.protocol.board import Board
from rigkit.protocol.events import Loss
from rigkit.recordings.raw import channels_from_counts, gap_from_loss, rate_warnings
from rigkit.recordings.recording import Capture, Channel, Gap, Note, Recording
from rigkit.recordings.runfile.samples import Span, StoredSamples
from rigkit.recordings.runfile.schema import finite, read_board, reading, unsealed
from rigkit.results import Caveat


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
    created: datetime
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
        stored = StoredSamples(database, spans)
        channels: list[Channel] = []
        for number, stream in enumerate(summary.board.streams):
            channels += channels_from_counts(
                stream, *stored.rows(number, stream), rates[stream.inputs[0].name]
            )
        edges = {name: stored.edges(number) for number, name in enumerate(summary.board.tachos)}
    gaps = [*summary.gaps, *(gap_from_loss(loss, summary.board) for loss in stored.damaged)]
    warnings = list(summary.warnings)
    if stored.damaged:
        message = f"The file is damaged in {len(stored.damaged)} place(s), which are left out as gaps."
        warnings.append(Caveat("damaged", f"{message} Copy it again from the lab PC."))
    return Recording(
        channels,
        str(path),
        edges,
        gaps=[gap for gap in gaps if any(gap.stop > a and gap.start < b for a, b in spans)],
        captures=captures,
        notes=[note for note in summary.notes if first <= note.time <= last],
        complete=summary.complete,
        simulated=summary.simulated,
        warnings=warnings,
        experiment=summary.experiment,
        rig_text=summary.rig_text,
        certificates=summary.certificates,
        day=summary.created.date(),
    )


def _summary(database: sqlite3.Connection) -> RunSummary:
    def rows(query: str) -> list[Any]:
        return database.execute(query).fetchall()

    board, facts = read_board(database), dict(rows("SELECT key, value FROM run"))
    texts = {key: str(value) for key, value in facts.items()}
    totals = rows("SELECT samples, seconds FROM streams ORDER BY id")
    rates = [finite(samples / seconds) if seconds else None for samples, seconds in totals]
    channels = [
        ChannelSummary(item.name, item.unit, int(samples), rate)
        for stream, (samples, _), rate in zip(board.streams, totals, rates, strict=True)
        for item in stream.inputs
    ]
    losses = rows("SELECT start, stop, samples, cause, stream, tacho FROM gaps ORDER BY start, id")
    captures = rows("SELECT name, start, stop, details, crc FROM captures WHERE NOT superseded ORDER BY id")
    warnings = [Caveat(*map(str, row)) for row in rows("SELECT code, message FROM warnings ORDER BY rowid")]
    return RunSummary(
        channels=channels,
        edges={str(name): int(count) for name, count in rows("SELECT name, edges FROM tachos ORDER BY id")},
        gaps=[
            gap_from_loss(Loss(finite(a), finite(b), None if count is None else int(count), *rest), board)
            for a, b, count, *rest in losses
        ],
        captures=[Capture(name, a, b, json.loads(text)) for name, a, b, text in map(unsealed, captures)],
        notes=[
            Note(finite(time), str(text)) for time, text in rows("SELECT time, text FROM notes ORDER BY id")
        ],
        warnings=[*warnings, *rate_warnings(board, rates)],
        steps=[str(name) for (name,) in rows("SELECT name FROM steps ORDER BY rowid")],
        complete=bool(facts["complete"]),
        start=finite(facts.get("start", 0.0)),
        stop=finite(facts.get("stop", 0.0)),
        board=board,
        created=datetime.fromisoformat(texts["created"]),
        port=texts["port"],
        experiment=texts.get("experiment"),
        rig_text=texts.get("rig"),
        certificates={str(name): str(text) for name, text in rows("SELECT name, text FROM certificates")},
    )


def _merged(spans: Sequence[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, stop in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
        else:
            merged.append((start, stop))
    return merged
