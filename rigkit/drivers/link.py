"""What every kind of board offers to acquisition."""

from abc import ABC, abstractmethod
from typing import ClassVar, Self

from rigkit.drivers.port import Port
from rigkit.errors import InputError, suggest
from rigkit.protocol.board import Board
from rigkit.protocol.events import Event, Notice

# Silence is reported soon, but fatal only once a rebooting Arduino (up to 3 s) would be back.
SILENCE_NOTICE = 1.5
SILENCE_LIMIT = 5.0


class Link(ABC):
    """A connected board. Use it from one thread at a time, and call `poll` at least every 0.1 s."""

    protocol: ClassVar[str] = "framed"
    """As `--protocol` names it."""
    port: Port
    board: Board
    time: float = 0.0
    """The latest moment heard of, in seconds on the run's clock."""
    rejected: int = 0
    """How many frames or lines could not be read."""

    @abstractmethod
    def start(self, at: float = 0.0) -> None:
        """Begin streaming, with the run's clock reading `at`."""

    @abstractmethod
    def poll(self) -> list[Event]:
        """Wait a few milliseconds, and return what arrived."""

    def set_output(self, name: str, value: float) -> None:
        raise InputError(f"{self.port.url} has no output {name!r}. {suggest(name, [])}")

    def make_safe(self) -> None:  # noqa: B027 (a board with no outputs has nothing to do)
        """Put every output in its safe state."""

    def act(self, action: str) -> None:
        """Do to a simulated rig what an operator would do by hand."""
        raise InputError(f"{self.port.url} is not a simulated rig, so that must be done by hand.")

    def tally(self) -> list[Notice]:
        """What is worth storing about the whole run, once it has ended."""
        return []

    def close(self) -> None:
        """Make the outputs safe, if the board can still hear, and release the port."""
        self.port.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
