"""Collecting garbage in the window's thread alone.

Python collects in whichever thread happens to allocate, and Qt crashes if that frees a graphics item.
"""

import gc

# Of the middle collections, one in this many is a full one: every few minutes, as it takes a few frames.
FULL_EVERY = 100


class Collector:
    def __init__(self) -> None:
        self._was_on = gc.isenabled()
        self._full_due = False
        gc.disable()

    def ask_for_full(self) -> None:
        self._full_due = True

    def collect(self) -> None:
        (young, middle, old), (young_limit, middle_limit, _) = gc.get_count(), gc.get_threshold()
        if self._full_due or old >= FULL_EVERY:
            self._full_due = False
            gc.collect()
        elif young > young_limit:
            gc.collect(1 if middle >= middle_limit else 0)

    def close(self) -> None:
        if self._was_on:
            gc.enable()
