"""What a file holds, in short."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from rigkit.recordings.loading import is_run, load
from rigkit.recordings.recording import Capture, Gap, Note
from rigkit.recordings.runfile import ChannelSummary, summarise_run
from rigkit.recordings.timing.base import TimeOptions
from rigkit.results import Caveat


@dataclass(frozen=True)
class Description:
    """`duration` is None where the time base is unclear, and a warning then says what to give."""

    channels: Sequence[ChannelSummary]
    tachos: Mapping[str, int]
    gaps: Sequence[Gap]
    complete: bool
    duration: float | None
    captures: Sequence[Capture]
    notes: Sequence[Note]
    experiment: str | None
    simulated: bool
    assumed: Sequence[str]
    warnings: Sequence[Caveat]

    def to_dict(self) -> dict[str, Any]:
        return {
            **asdict(self),
            "tachos": [{"name": name, "edges": count} for name, count in self.tachos.items()],
            "captures": [{"name": c.name, "start": c.start, "stop": c.stop} for c in self.captures],
        }


def describe(
    path: str | os.PathLike[str],
    *,
    time: str | int | None = None,
    time_unit: str | None = None,
    rate: float | None = None,
) -> Description:
    """Describe any file that `load` opens. A run file takes the same time however long it is."""
    if is_run(Path(path), TimeOptions(time, time_unit, rate)):
        run = summarise_run(Path(path))
        return Description(
            run.channels, run.edges, run.gaps, run.complete, run.stop - run.start, run.captures, run.notes,
            run.experiment, run.simulated, (), run.warnings,
        )  # fmt: skip
    found = load(path, time=time, time_unit=time_unit, rate=rate)
    unclear = [c.no_time.removeprefix(f"{found.source}: ") for c in found.channels if c.stamps is None][:1]
    return Description(
        channels=[ChannelSummary(c.name, c.unit, len(c.values), c.rate) for c in found.channels],
        tachos={name: len(times) for name, times in found.edges.items()},
        gaps=found.gaps,
        complete=found.complete,
        duration=None if unclear else found.stop - found.start,
        captures=(),
        notes=(),
        experiment=None,
        simulated=False,
        assumed=found.assumed,
        warnings=[*found.warnings, *(Caveat("no_time_base", text[0].upper() + text[1:]) for text in unclear)],
    )
