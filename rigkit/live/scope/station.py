"""The scope's board and its run file. Every method may block, so all belong in the port's thread."""

import contextlib
from pathlib import Path

from rigkit.acquisition.reader import Acquisition
from rigkit.acquisition.recorder import Recorder
from rigkit.drivers import connect
from rigkit.errors import InputError, RigkitError, StorageError
from rigkit.experiments.session import RESUME_GAP
from rigkit.live.page import Desk
from rigkit.live.request import Request
from rigkit.protocol.board import Board
from rigkit.protocol.events import Loss
from rigkit.recordings.runfile import summarise_run
from rigkit.recordings.runfile.writer import RunWriter


class Station:
    def __init__(self, desk: Desk, request: Request) -> None:
        self._desk, self._request = desk, request
        self._acquisition: Acquisition | None = None
        self._first: Path | None = request.out
        self.cut_short: Path | None = None
        """The run that was being recorded when the link failed. Connecting again goes on with it."""

    def connect(self, port: str) -> Acquisition:
        with contextlib.ExitStack() as undo:
            link = undo.enter_context(connect(port, self._request.baud, self._request.protocol))
            writer, at = None, 0.0
            if self.cut_short:
                with contextlib.suppress(InputError):  # Another board gets a run of its own.
                    writer = RunWriter.reopen(self.cut_short, link.board)
                    undo.callback(writer.close)
                    at = (stop := summarise_run(writer.path).stop) + RESUME_GAP
                    with writer.transaction():
                        writer.add(Loss(stop, at, None, "the run was interrupted"))
            if writer is None and (self.cut_short or self._first):
                writer = self._new_run(link.board, port)
            recorder = Recorder(writer) if writer else None
            if recorder:
                undo.callback(recorder.close, complete=False)
            self._acquisition = Acquisition(link, recorder, at=at)
            undo.pop_all()
        self.cut_short = None
        return self._acquisition

    def start_recording(self) -> None:
        if (acquisition := self._acquisition) and not acquisition.recorder:
            acquisition.recorder = Recorder(self._new_run(acquisition.board, acquisition.link.port.url))

    def stop_recording(self) -> Path | None:
        """Close the run, if there is one, and return its file."""
        if (acquisition := self._acquisition) is None or (recorder := acquisition.recorder) is None:
            return None
        acquisition.recorder = None
        if acquisition.failure and not isinstance(acquisition.failure, StorageError):
            self.cut_short = recorder.path
        recorder.close(complete=acquisition.failure is None)
        return recorder.path

    def disconnect(self) -> None:
        """Make the outputs safe, release the port and keep the run."""
        try:
            if self._acquisition:
                self._acquisition.close()
            self.stop_recording()
        finally:
            self._acquisition = None

    def close(self) -> None:
        """Disconnect after the page has gone."""
        try:
            self.disconnect()
        except RigkitError as error:
            self._desk.failures.append(error)

    def _new_run(self, board: Board, port: str) -> RunWriter:
        path, self._first = self._first or self._request.new_path("scope", ".rig"), None
        writer = RunWriter.create(path, board, port=port)
        self._desk.written.append(path)
        return writer
