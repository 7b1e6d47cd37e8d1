"""Saying once what would be said of capture after capture."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rigkit.results import Caveat


def condensed(caveats: Sequence[Caveat]) -> list[Caveat]:
    """Of the warnings about captures, the first with each code, and how many are like it."""
    counts, found = Counter(c.code for c in caveats if c.message.startswith("In '")), []
    for caveat in caveats:
        if not caveat.message.startswith("In '"):
            found.append(caveat)
        elif count := counts.pop(caveat.code, 0):
            more = f" ({count - 1} more like this.)" if count > 1 else ""
            found.append(replace(caveat, message=caveat.message + more))
    return found
