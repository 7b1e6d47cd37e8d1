"""Errors meant for the user: one line that names the file, field or port, the cause and the remedy."""

import difflib
from collections.abc import Iterable


class RigkitError(Exception):
    """Anything that the command line reports as a message instead of a traceback."""


class InputError(RigkitError, ValueError):
    """A file, value or option cannot be used."""


class LinkError(RigkitError):
    """The board cannot be reached, or no longer answers."""


class MeasurementError(RigkitError):
    """The data do not support a number, so none is given."""


class StorageError(RigkitError):
    """Something cannot be written."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The sentence that follows "there is no such thing": the nearest name, or else the choices.

    >>> suggest("rope-break", ["rope-brake", "free-vibration"])
    "Did you mean 'rope-brake'?"
    """
    choices = list(known)
    if close := difflib.get_close_matches(name, choices, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"The choices are: {', '.join(choices)}." if choices else "There are none."
