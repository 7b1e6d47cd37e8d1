"""Writing a run file. Nothing that has been written is ever changed but totals and flags."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple, replace
from datetime import datetime
from pathlib import Path
from typing import Self

from rigkit.errors import InputError, StorageError
from rigkit.files import new_file
from rigkit.protocol.board import Board
from rigkit.protocol.events import Block, EdgeBlock, Event, Loss
from rigkit.recordings.recording import Capture, Note
from rigkit.recordings.runfile.schema import SCHEMA, connect, read_board, reading, sealed

_SET = "INSERT OR REPLACE INTO run VALUES (?, ?)"
_EXTEND = "INSERT INTO run VALUES (?, ?) ON CONFLICT (key) DO UPDATE SET value = {}(value, excluded.value)"


class RunWriter:
    """An open run file. Every other method must be called inside `transaction`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._database = connect(path)
        except sqlite3.Error as error:
            raise StorageError(f"{path} cannot be opened for writing ({error}).") from error

    @classmethod
    def create(
        cls,
        path: Path,
        board: Board,
        *,
        port: str = "",
        experiment: str | None = None,
        rig_text: str | None = None,
        certificates: Mapping[str, str] | None = None,
    ) -> Self:
        """Make a new run file. It is built in memory first, so that it never exists without its tables."""
        created = datetime.now().astimezone().isoformat(timespec="seconds")
        facts = {"created": created, "port": port, "board": board.name, "simulated": board.simulated}
        facts |= {"complete": False, "experiment": experiment, "rig": rig_text}
        empty = sqlite3.connect(":memory:", isolation_level=None)
        try:
            empty.executescript(SCHEMA)
            empty.executemany(_SET, [fact for fact in facts.items() if fact[1] is not None])
            empty.executemany("INSERT INTO certificates VALUES (?, ?)", (certificates or {}).items())
            empty.executemany("INSERT INTO tachos (id, name) VALUES (?, ?)", enumerate(board.tachos))
            for number, stream in enumerate(board.streams):
                empty.execute(
                    "INSERT INTO streams VALUES (?, ?, ?, 0, 0)", (number, stream.rate, stream.dtype)
                )
                rows = [(number, *sealed(*astuple(item))) for item in stream.inputs]
                empty.executemany("INSERT INTO channels VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
            with new_file(path) as file:
                file.write(empty.serialize())
        finally:
            empty.close()
        return cls(path)

    @classmethod
    def reopen(cls, path: Path, board: Board) -> Self:
        """Open a run to add to it, from a board with the same channels."""
        with reading(path) as database:
            stored = read_board(database)
        if _layout(stored) != _layout(board):
            raise InputError(f"{path} was recorded from a board with other channels. Start a new run.")
        return cls(path)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All that is written inside is stored, or none of it."""
        try:
            self._database.execute("BEGIN IMMEDIATE")
            with self._database:
                yield
        except sqlite3.Error as error:
            full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
            cause = "the disk is full" if full else f"it cannot be written ({error})"
            raise StorageError(f"{self.path}: {cause}. What was recorded until now is kept.") from error

    def add(self, event: Event) -> None:
        execute = self._database.execute
        if isinstance(event, Block):
            stamps = None if event.stamps is None else event.stamps.astype("<f8").tobytes()
            row = (event.start, event.period, event.counts.tobytes(), stamps)
            execute("INSERT INTO blocks VALUES (NULL, ?, ?, ?, ?, ?, ?)", (event.stream, *sealed(*row)))
            totals = (len(event.counts), event.stop - event.start, event.stream)
            execute("UPDATE streams SET samples = samples + ?, seconds = seconds + ? WHERE id = ?", totals)
            execute(_EXTEND.format("min"), ("start", event.start))
            execute(_EXTEND.format("max"), ("stop", event.stop))
        elif isinstance(event, EdgeBlock):
            edges = (float(event.times[0]), event.times.astype("<f8").tobytes())
            execute("INSERT INTO edges VALUES (NULL, ?, ?, ?, ?)", (event.tacho, *sealed(*edges)))
            execute("UPDATE tachos SET edges = edges + ? WHERE id = ?", (len(event.times), event.tacho))
            execute(_EXTEND.format("max"), ("stop", float(event.times[-1])))
        elif isinstance(event, Loss):
            execute("INSERT INTO gaps VALUES (NULL, ?, ?, ?, ?, ?, ?)", event)
        else:
            execute("INSERT OR IGNORE INTO warnings VALUES (?, ?)", event)

    def add_note(self, note: Note) -> None:
        self._database.execute("INSERT INTO notes VALUES (NULL, ?, ?)", astuple(note))

    def finish_step(self, step: str, captures: Sequence[Capture]) -> None:
        """Mark a step as done. Its captures supersede those of an earlier try, which stay stored."""
        self._database.execute("UPDATE captures SET superseded = 1 WHERE step = ?", (step,))
        rows = [(step, *sealed(c.name, c.start, c.stop, json.dumps(dict(c.details)))) for c in captures]
        self._database.executemany("INSERT INTO captures VALUES (NULL, ?, ?, ?, ?, ?, ?, 0)", rows)
        self._database.execute("INSERT OR IGNORE INTO steps VALUES (?)", (step,))

    def set_complete(self, complete: bool) -> None:
        self._database.execute(_SET, ("complete", complete))

    def close(self) -> None:
        self._database.close()


def _layout(board: Board) -> object:
    """What must match for new data to join a run. A rate may be an estimate, so it need not."""
    return [replace(stream, rate=0.0) for stream in board.streams], board.tachos, board.simulated
