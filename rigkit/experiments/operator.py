"""The person at the rig, as an experiment sees them: through the terminal, the window, or not at all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rigkit.errors import InputError, MeasurementError, RigkitError
from rigkit.figures import Figure
from rigkit.results import Result

if TYPE_CHECKING:
    from rigkit.acquisition.reader import Acquisition


@dataclass(frozen=True)
class Action:
    """Something to do by hand. On a simulated rig, `commands` do it.

    With `at_rest`, it means touching what turns, and is not asked for until the shaft has stopped.
    """

    prompt: str
    commands: Sequence[str] = ()
    at_rest: bool = False
    figures: Sequence[Figure] = ()


def command(verb: str, **arguments: float) -> str:
    """An action for a simulated rig, as it goes over the wire.

    >>> command("hang", load=9.81)
    'hang load=9.81'
    """
    return " ".join([verb, *(f"{name}={float(value)!r}" for name, value in arguments.items())])


class AbortedError(RigkitError):
    """Raised by an operator to end the experiment. The run is kept."""


class RepeatStep(Exception):
    """Raised by an operator to begin the present step again."""


class Operator:
    """An operator who agrees to everything. The terminal and the window override what they show.

    All methods are called from the thread that runs the experiment. Any may raise AbortedError or RepeatStep.
    """

    def attach(self, acquisition: "Acquisition") -> None:
        """A board is connected."""

    def begin(self, number: int, total: int, title: str) -> None:
        """A step begins."""

    def confirm(self, action: Action) -> None:
        """Return once the action has been done or, on a simulated rig, may be done."""

    def announce(self, text: str) -> None:
        """Show something that needs no answer."""

    def progress(self, text: str, fraction: float | None) -> None:
        """Called many times a second while waiting. `fraction` is None where the end is not known."""

    def enter(self, question: str) -> str:
        """Ask for a reading taken by eye, as text with its unit."""
        raise InputError(f"a reading must be typed in ({question}), so this rig cannot run unattended.")

    def retry(self, error: MeasurementError, attempts: int) -> bool:
        """A step has failed, for the `attempts`th time. Should it be tried again?"""
        return attempts < 2

    def repeat(self, so_far: Callable[[], Result | None]) -> bool:
        """A step is done and stored. Should it be done again? `so_far` analyses the run as it stands."""
        return False
