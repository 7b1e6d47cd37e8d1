"""Python's own settings while a window is open."""

import gc
import sys

# Of the middle collections, one in this many is a full one.
FULL_EVERY = 100
# How long a thread that is busy with a sum may keep the reader or the screen waiting. Python allows 5 ms.
SWITCH_SECONDS = 0.0005


class Interpreter:
    """Garbage is collected in the window's thread alone.

    Python collects in whichever thread happens to allocate, and Qt crashes if that frees a graphics item.
    What exists already, mostly libraries, is left out, so that a collection never stops the heartbeat.
    """

    def __init__(self) -> None:
        self._was_on, self._switch = gc.isenabled(), sys.getswitchinterval()
        self._full_due = False
        gc.disable()
        gc.freeze()
        sys.setswitchinterval(SWITCH_SECONDS)

    def ask_for_full_collection(self) -> None:
        self._full_due = True

    def collect(self) -> None:
        (young, middle, old), (young_limit, middle_limit, _) = gc.get_count(), gc.get_threshold()
        if self._full_due or old >= FULL_EVERY:
            self._full_due = False
            gc.collect()
        elif young > young_limit:
            gc.collect(1 if middle >= middle_limit else 0)

    def restore(self) -> None:
        sys.setswitchinterval(self._switch)
        gc.unfreeze()
        if self._was_on:
            gc.enable()
