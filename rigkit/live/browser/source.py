"""A file as the browser needs it. Of a run that is too long to hold, only an outline is kept."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.analysis import analyse
from rigkit.experiments.catalogue import read_setup, require_known
from rigkit.live.drawing.envelope import reduced, with_tachos
from rigkit.live.request import Request
from rigkit.recordings import Channel, Recording, load
from rigkit.recordings.runfile import is_run_file, read_run, summarise_run
from rigkit.results import Result

# About 60 MB of samples and their times.
MOST_VALUES = 4_000_000
OUTLINE_COLUMNS = 20_000


@dataclass(frozen=True)
class Query:
    """An analysis of the part from `start` to `stop`, in seconds from the first sample."""

    kind: str
    channel: str | None = None
    tacho: str | None = None
    start: float | None = None
    stop: float | None = None


class Source:
    """Opening one and calling its methods may take seconds, so neither belongs in the window's thread."""

    def __init__(self, request: Request) -> None:
        require_known(request.kind)
        self._request, self._path = request, Path(str(request.file))
        plain = (request.time, request.time_unit, request.rate) == (None, None, None)
        self._is_run = plain and self._path.is_file() and is_run_file(self._path)
        self.port, self.longest_detail = "", math.inf
        """The port that a run came from, and the most seconds that are read in full."""
        if self._is_run:
            self.recording = self._read_run()
        else:
            self.recording = load(
                self._path, time=request.time, time_unit=request.time_unit, rate=request.rate
            )
        if not any(len(channel.values) for channel in self.recording.channels):
            raise InputError(f"{self._path}: there are no samples in it.")
        stated = read_setup(request.rig).name if request.rig else None
        self.experiment = self.recording.experiment or stated
        self.timed = bool(timed := [c for c in self.recording.channels if c.stamps is not None])
        self.recording = replace(self.recording, channels=timed or self.recording.channels)
        self.channels = with_tachos(self.recording) if self.timed else []

    @property
    def outlined(self) -> bool:
        return self.longest_detail < math.inf

    def detailed(self, start: float, stop: float) -> list[Channel]:
        """The outline, with every sample from `start` to `stop` on the run's clock."""
        part = read_run(self._path, start, stop)
        spliced = []
        for outline, detail in zip(self.recording.channels, part.channels, strict=True):
            pieces = (outline.between(-math.inf, start), detail, outline.between(stop, math.inf))
            spliced.append(_joined(pieces))
        return [*spliced, *self.channels[len(spliced) :]]

    def analyse(self, query: Query) -> Result:
        start, stop = query.start or 0.0, query.stop or self.recording.stop - self.recording.start
        if query.kind != self.experiment and stop - start > 4 * self.longest_detail:
            most = 4 * self.longest_detail
            raise MeasurementError(f"Drag the analysis window's edges until it holds under {most:.0f} s.")
        source = self._path if self._is_run else self.recording
        result = analyse(
            source,
            query.kind,
            rig=self._request.rig,
            channel=query.channel,
            tacho=query.tacho,
            start=query.start,
            stop=query.stop,
        )
        if (query.start, query.stop) == (None, None):
            return result
        return replace(
            result, assumed=[f"Only the part from {start:g} to {stop:g} s is used.", *result.assumed]
        )

    def _read_run(self) -> Recording:
        summary = summarise_run(self._path)
        self.port, values = summary.port, sum(channel.samples for channel in summary.channels)
        if values <= MOST_VALUES:
            return read_run(self._path)
        length, count = summary.stop - summary.start, math.ceil(values / MOST_VALUES)
        self.longest_detail = length * MOST_VALUES / values
        ends, parts = np.linspace(summary.start, summary.stop, count + 1), []
        for start, stop in zip(ends[:-1], np.nextafter(ends[1:], -math.inf), strict=True):
            part = read_run(self._path, start, stop)
            points = [reduced(c.time, c.values, length / OUTLINE_COLUMNS) for c in part.channels]
            thin = [replace(c, stamps=x, values=y) for c, (x, y) in zip(part.channels, points, strict=True)]
            parts.append(replace(part, channels=thin))
        return replace(
            parts[0],
            channels=[_joined(pieces) for pieces in zip(*(part.channels for part in parts), strict=True)],
            edges={name: np.concatenate([part.edges[name] for part in parts]) for name in parts[0].edges},
            gaps=summary.gaps,
            captures=summary.captures,
            notes=summary.notes,
        )


def _joined(pieces: tuple[Channel, ...]) -> Channel:
    times, values = np.concatenate([c.time for c in pieces]), np.concatenate([c.values for c in pieces])
    return replace(pieces[0], stamps=times, values=values)
