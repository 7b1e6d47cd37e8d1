"""One sitting of an experiment, from connecting until the port is free again."""

from pathlib import Path

from rigkit.errors import StorageError
from rigkit.experiments.session import Session
from rigkit.live.guided.dialogue import Dialogue
from rigkit.live.page import Desk
from rigkit.live.request import Request
from rigkit.results import Result


class Sitting:
    """A new run or, given `earlier`, more of one that was cut short."""

    def __init__(self, desk: Desk, request: Request, port: str, earlier: Path | None) -> None:
        self._desk, self._request, self.port, self._earlier = desk, request, port, earlier
        self.dialogue = Dialogue(yes=request.yes)
        self.session: Session | None = None
        self.unwatched = False
        """Whether the page has gone, so that a failure to store the run must be told elsewhere."""

    def perform(self) -> Result:
        """The whole sitting. It blocks, so it belongs in the port's thread."""
        session = self._connect()
        if session.path not in self._desk.written:
            self._desk.written.append(session.path)
        self.session = session
        try:
            return session.perform(self.dialogue)
        except StorageError as error:
            if self.unwatched:
                self._desk.failures.append(error)
            raise

    def _connect(self) -> Session:
        r = self._request
        if self._earlier:
            return Session.resume(self._earlier, self.port, baud=r.baud, protocol=r.protocol)
        name = str(r.experiment)
        out = r.out or r.new_path(name, ".rig")
        return Session.begin(name, self.port, rig=r.rig, out=out, baud=r.baud, protocol=r.protocol)
