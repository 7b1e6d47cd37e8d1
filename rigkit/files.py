"""Writing files without ever replacing one."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from rigkit.errors import StorageError


def require_new(path: Path) -> None:
    """Refuse now, before any work is done, a path that `new_file` would refuse later."""
    if path.is_dir():
        raise StorageError(f"{path} is a folder. Give the name of a file to write in it.")
    if path.exists():
        raise _taken(path)
    if not path.parent.is_dir():
        raise StorageError(f"{path}: the folder {path.parent} does not exist. Make it, or choose another.")


@contextmanager
def new_file(path: Path) -> Iterator[BinaryIO]:
    """Create `path` for writing. If writing fails, no half-written file is left."""
    require_new(path)
    try:
        stream = path.open("xb")
    except FileExistsError:
        raise _taken(path) from None
    except OSError as error:
        raise _unwritable(path, error) from error
    try:
        with stream:
            yield stream
    except BaseException as error:
        path.unlink(missing_ok=True)
        if isinstance(error, OSError):
            raise _unwritable(path, error) from error
        raise


def free_name(path: Path) -> Path:
    """`path`, or else the first of name-2, name-3, ... that is not taken."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(name for name in itertools.chain([path], numbered) if not name.exists())


def _taken(path: Path) -> StorageError:
    return StorageError(f"{path} already exists, and rigkit never overwrites. Try {free_name(path).name}.")


def _unwritable(path: Path, error: OSError) -> StorageError:
    return StorageError(f"{path} cannot be written ({error.strerror or error}). Choose another place.")
