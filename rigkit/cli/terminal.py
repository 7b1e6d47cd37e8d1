"""The operator at a terminal: prompts and progress, all on standard error."""

import sys
import threading
from collections.abc import Callable

from rigkit.acquisition.reader import Acquisition
from rigkit.cli.output import say
from rigkit.cli.progress import Bar
from rigkit.errors import MeasurementError
from rigkit.experiments.operator import AbortedError, Action, Operator
from rigkit.results import Result

_LINK_CHECK = 0.2  # s


class Terminal(Operator):
    """With `yes`, it shows each prompt and does not wait."""

    def __init__(self, bar: Bar, *, yes: bool) -> None:
        self._bar, self._yes = bar, yes
        self._acquisition: Acquisition | None = None
        self._warned: set[str] = set()

    def attach(self, acquisition: Acquisition) -> None:
        self._acquisition = acquisition

    def begin(self, number: int, total: int, title: str) -> None:
        self._say(f"\nStep {number} of {total}: {title}", "bold")

    def confirm(self, action: Action) -> None:
        self._say(action.prompt, "cyan")
        if not self._yes:
            by_itself = action.commands and self._acquisition and self._acquisition.board.simulated
            self._input("Press Enter, and the simulator does it." if by_itself else "Press Enter when ready.")

    def announce(self, text: str) -> None:
        self._say(text, "cyan")

    def progress(self, text: str, fraction: float | None) -> None:
        self._bar.show(text, fraction)

    def enter(self, question: str) -> str:
        return self._input(f"{question}:")

    def retry(self, error: MeasurementError, attempts: int) -> bool:
        if self._yes and not super().retry(error, attempts):
            return False
        self._say(str(error), "yellow")
        return self._yes or self._input("Try this step again? [Y/n]").lower() not in ("n", "no")

    def repeat(self, so_far: Callable[[], Result | None]) -> bool:
        if self._yes:
            return False
        result = so_far()
        for caveat in result.warnings if result else ():
            if caveat.message not in self._warned and caveat.code != "runs_missing":
                self._warned.add(caveat.message)
                self._say(f"Warning: {caveat.message}", "yellow")
        answer = self._input("Stored. Press Enter to go on, or type r to repeat this step.")
        return answer.lower() in ("r", "repeat")

    def _say(self, text: str, style: str) -> None:
        self._bar.clear()
        say(text, style, stderr=True)

    def _input(self, prompt: str) -> str:
        self._bar.clear()
        print(prompt, end=" ", file=sys.stderr, flush=True)
        answered = threading.Event()
        if self._acquisition:
            threading.Thread(target=_watch_link, args=[self._acquisition, answered], daemon=True).start()
        try:
            line = sys.stdin.readline()
        finally:
            answered.set()
        if self._acquisition and self._acquisition.failure:
            raise self._acquisition.failure
        if not line:
            raise AbortedError("there is nobody to answer the prompts. Run it in a terminal, or add --yes.")
        return line.strip()


def _watch_link(acquisition: Acquisition, answered: threading.Event) -> None:
    """Tell of a pulled cable while a prompt waits, before the student does the step for nothing."""
    history = acquisition.history
    seen = history.notices()[1]
    while not answered.wait(_LINK_CHECK):
        notices, seen = history.notices(seen)
        for notice in notices:
            say(f"\n{notice.message}", "yellow", stderr=True)
        if failure := acquisition.failure:
            say(f"\n{failure} Press Enter.", "bold red", stderr=True)
            return
