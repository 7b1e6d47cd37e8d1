"""The run file's tables, and opening one safely."""

import functools
import math
import sqlite3
import struct
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from rigkit.errors import InputError, RigkitError
from rigkit.protocol.board import Board, Input, Stream

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"RigK")
DTYPES = ("<i2", "<i4", "<f8")
# How long to wait for the other of a reader and a writer to let go of the file.
LOCK_TIMEOUT = 30.0
_MAGIC = b"SQLite format 3\0"

SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE run (key TEXT PRIMARY KEY, value);
CREATE TABLE certificates (name TEXT PRIMARY KEY, text TEXT NOT NULL);
CREATE TABLE streams (
    id INTEGER PRIMARY KEY, nominal_rate REAL NOT NULL, dtype TEXT NOT NULL,
    samples INTEGER NOT NULL DEFAULT 0, seconds REAL NOT NULL DEFAULT 0);
CREATE TABLE channels (
    id INTEGER PRIMARY KEY, stream INTEGER NOT NULL, name TEXT NOT NULL, unit TEXT NOT NULL,
    scale REAL NOT NULL, "offset" REAL NOT NULL, low REAL, high REAL, delay REAL NOT NULL,
    position INTEGER, crc INTEGER NOT NULL);
CREATE TABLE blocks (
    id INTEGER PRIMARY KEY, stream INTEGER NOT NULL, start REAL NOT NULL, period REAL NOT NULL,
    counts BLOB NOT NULL, times BLOB, crc INTEGER NOT NULL);
CREATE INDEX blocks_by_time ON blocks (stream, start);
CREATE TABLE tachos (id INTEGER PRIMARY KEY, name TEXT NOT NULL, edges INTEGER NOT NULL DEFAULT 0);
CREATE TABLE edges (
    id INTEGER PRIMARY KEY, tacho INTEGER NOT NULL, start REAL NOT NULL, times BLOB NOT NULL,
    crc INTEGER NOT NULL);
CREATE INDEX edges_by_time ON edges (tacho, start);
CREATE TABLE gaps (
    id INTEGER PRIMARY KEY, start REAL NOT NULL, stop REAL NOT NULL, samples INTEGER, cause TEXT NOT NULL,
    stream INTEGER, tacho INTEGER);
CREATE TABLE captures (
    id INTEGER PRIMARY KEY, step TEXT NOT NULL, name TEXT NOT NULL, start REAL NOT NULL, stop REAL NOT NULL,
    details TEXT NOT NULL, crc INTEGER NOT NULL, superseded INTEGER NOT NULL DEFAULT 0);
CREATE TABLE steps (name TEXT PRIMARY KEY);
CREATE TABLE notes (id INTEGER PRIMARY KEY, time REAL NOT NULL, text TEXT NOT NULL);
CREATE TABLE warnings (code TEXT NOT NULL, message TEXT NOT NULL, UNIQUE (code, message));
"""


def checksum(*fields: float | str | bytes | None) -> int:
    """The CRC-32 of a row's fields. SQLite checks its own structure, but not what it holds."""
    crc = 0
    for field in fields:
        if isinstance(field, str | bytes):
            crc = zlib.crc32(field.encode() if isinstance(field, str) else field, crc)
        elif field is not None:
            crc = zlib.crc32(struct.pack("<d", field + 0.0), crc)  # SQLite stores -0.0 as 0.
    return crc


def sealed(*fields: Any) -> tuple[Any, ...]:
    """The fields as they are stored, followed by their checksum."""
    return (*fields, checksum(*fields))


def unsealed(row: Sequence[Any]) -> Sequence[Any]:
    """The fields of a row without which the run cannot be understood."""
    if row[-1] != checksum(*row[:-1]):
        raise ValueError("a checksum is wrong")
    return row[:-1]


def is_run_file(path: Path | str) -> bool:
    """Whether the file begins as a run file does."""
    try:
        with Path(path).open("rb") as stream:
            return stream.read(len(_MAGIC)) == _MAGIC
    except OSError:
        return False


def connect(path: Path) -> sqlite3.Connection:
    """Open a file that exists. It is opened for writing where allowed, so SQLite can undo a crash."""
    address = path.absolute().as_uri()
    # SQLite wants the server of a Windows network path in the URI's path, not as its host.
    address = address if address.startswith("file:///") else address.replace("file://", "file:////", 1)
    database = sqlite3.connect(f"{address}?mode=rw", LOCK_TIMEOUT, uri=True, check_same_thread=False)
    database.isolation_level = None
    return database


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One consistent view of a run file. Whatever is wrong with the file becomes an InputError."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file.")
    if not is_run_file(path):
        raise InputError(f"{path} is not a rigkit run file, or is empty or unreadable.")
    try:
        with closing(connect(path)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("BEGIN")
            _check_format(database, path)
            yield database
    except RigkitError:
        raise
    except (sqlite3.Error, ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
        if getattr(error, "sqlite_errorcode", None) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise InputError(f"{path} is locked by another program. Close it there.") from error
        raise InputError(
            f"{path} is damaged or was only partly copied. Copy it again from the lab PC."
        ) from error


def read_board(database: sqlite3.Connection) -> Board:
    """The board as it described itself, without its outputs."""
    streams: list[Stream] = []
    for number, rate, dtype in database.execute("SELECT id, nominal_rate, dtype FROM streams ORDER BY id"):
        query = (
            'SELECT name, unit, scale, "offset", low, high, delay, position, crc '
            "FROM channels WHERE stream = ? ORDER BY id"
        )
        inputs = tuple(Input(*unsealed(row)) for row in database.execute(query, (number,)))
        if dtype not in DTYPES or number != len(streams) or not inputs or not finite(rate) > 0:
            raise ValueError(f"stream {number} is not described")
        streams.append(Stream(float(rate), dtype, inputs))
    tachos = tuple(str(name) for (name,) in database.execute("SELECT name FROM tachos ORDER BY id"))
    facts = dict(database.execute("SELECT key, value FROM run WHERE key IN ('board', 'simulated')"))
    return Board(str(facts["board"]), tuple(streams), tachos, simulated=bool(facts["simulated"]))


def finite(stored: float) -> float:
    """A stored number. SQLite lets any column hold anything."""
    if not math.isfinite(stored):
        raise ValueError(f"{stored} stands where a number should")
    return float(stored)


def _definitions(database: sqlite3.Connection) -> set[str]:
    return {" ".join(str(sql).split()) for (sql,) in database.execute("SELECT sql FROM sqlite_master")}


@functools.cache
def _own_definitions() -> set[str]:
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(SCHEMA)
        return _definitions(database)


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    (application,) = database.execute("PRAGMA application_id").fetchone()
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if application != APPLICATION_ID:
        raise InputError(f"{path} is a database, but not a rigkit run file.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} was written by a newer rigkit (format {version}). Upgrade rigkit to open it."
        )
    # A view or a computed column in a table's place could run for ever, and so could a trigger.
    trigger = database.execute("SELECT 1 FROM sqlite_master WHERE type = 'trigger'").fetchone()
    if trigger or not _own_definitions() <= _definitions(database):
        raise InputError(f"{path} has had its tables altered. Use the original from the lab PC.")
    # SQLite itself notices whole pages that are missing, but reads the rest of a cut one as zeros.
    pages, size = (database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "page_size"))
    if path.stat().st_size < pages * size:
        raise ValueError("its end is missing")
