"""The one form in which every analysis sees data, live or from any file."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from rigkit.arrays import Floats, within
from rigkit.errors import InputError, suggest
from rigkit.figures import Plot, Series
from rigkit.headings import plain, split_heading
from rigkit.results import Caveat
from rigkit.results.tables import Table

if TYPE_CHECKING:
    import matplotlib.figure


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal. Missing samples are left out, so a gap shows as a step in `time`.

    Attributes
    ----------
    stamps
        The rising sample times in seconds, or None if the file gives no usable time base;
        `no_time` then says why, and which option supplies one. Read them through `time`.
    rate
        Samples a second: the mean where they are uneven, gaps aside.
    limits
        The values at which the sensor or converter saturates, where known.
    delay
        How long after the event the sensor reports it, in seconds. Not taken off `time`.
    scale, offset
        How the values came from what was stored: value = raw × scale + offset.
    column
        The position in the file, from 1, where the file has columns.
    """

    name: str
    unit: str
    values: Floats = field(repr=False)
    stamps: Floats | None = field(default=None, repr=False)
    rate: float | None = None
    limits: tuple[float, float] | None = None
    delay: float = 0.0
    scale: float = 1.0
    offset: float = 0.0
    column: int | None = None
    no_time: str = field(default="there is no time base. Give --rate HZ or --time COLUMN.", repr=False)

    @property
    def time(self) -> Floats:
        """The sample times in seconds."""
        if self.stamps is None:
            raise InputError(self.no_time)
        return self.stamps

    def between(self, start: float, stop: float) -> "Channel":
        """The samples from `start` to `stop` on the channel's own time axis, ends included."""
        part = within(self.time, start, stop)
        return replace(self, values=self.values[part], stamps=self.time[part])


@dataclass(frozen=True)
class Gap:
    """A stretch of lost data. `samples` is None where the count cannot be known, as after a reboot."""

    start: float
    stop: float
    samples: int | None
    cause: str
    channels: Sequence[str] = ()


@dataclass(frozen=True)
class Capture:
    """A named stretch of a run, with what the experiment noted about it (numbers in SI)."""

    name: str
    start: float
    stop: float
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Note:
    """A remark or marker at a moment of a run."""

    time: float
    text: str


@dataclass(frozen=True, eq=False)
class Recording:
    """Channels on a common clock, with all that is known about how they were taken.

    `edges` holds the times of each tacho's rising edges, and `assumed` what the reader had to take
    for granted. `experiment`, `rig_text` and `certificates` are those in force during a run,
    and `day` is when it was recorded, where the file says.
    """

    channels: Sequence[Channel]
    source: str = ""
    edges: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    gaps: Sequence[Gap] = ()
    captures: Sequence[Capture] = ()
    notes: Sequence[Note] = ()
    complete: bool = True
    simulated: bool = False
    assumed: Sequence[str] = ()
    warnings: Sequence[Caveat] = ()
    experiment: str | None = None
    rig_text: str | None = field(default=None, repr=False)
    certificates: Mapping[str, str] = field(default_factory=dict, repr=False)
    day: date | None = None

    def channel(self, key: str | int) -> Channel:
        """The channel with this name or, failing that, in this column of the file (from 1).

        Where only one channel can be meant, the name may lack its unit or differ in case and spacing.
        """
        wanted = str(key)
        for channel in self.channels:
            if channel.name == wanted:
                return channel
        for position, channel in enumerate(self.channels, 1):
            if str(channel.column or position) == wanted:
                return channel
        names = [channel.name for channel in self.channels]
        bare = [split_heading(name)[0] for name in names]
        for forms, form in (
            (bare, wanted),
            *(([*map(plain, each)], plain(wanted)) for each in (names, bare)),
        ):
            if forms.count(form) == 1:
                return self.channels[forms.index(form)]
        raise InputError(f"{self.source}: there is no channel {wanted!r}. {suggest(wanted, names)}")

    __getitem__ = channel

    @property
    def start(self) -> float:
        """The time of the first sample."""
        return min((float(channel.time[0]) for channel in self.channels if len(channel.values)), default=0.0)

    @property
    def stop(self) -> float:
        """The time of the last sample."""
        return max((float(channel.time[-1]) for channel in self.channels if len(channel.values)), default=0.0)

    def between(self, start: float, stop: float) -> "Recording":
        """The part from `start` to `stop` on the recording's own time axis."""
        return replace(
            self,
            channels=[channel.between(start, stop) for channel in self.channels],
            edges={name: times[within(times, start, stop)] for name, times in self.edges.items()},
            gaps=[gap for gap in self.gaps if gap.stop > start and gap.start < stop],
            captures=[
                capture for capture in self.captures if start <= capture.start and capture.stop <= stop
            ],
            notes=[note for note in self.notes if start <= note.time <= stop],
        )

    def during(self, capture: Capture) -> "Recording":
        """The part that a capture covers."""
        return self.between(capture.start, capture.stop)

    def plot(self) -> "matplotlib.figure.Figure":
        """Every channel against time, drawn with matplotlib."""
        from rigkit.figures.draw import draw

        return draw([_trace(channel) for channel in self.channels])

    def _repr_html_(self) -> str:
        rows = [
            [c.name, c.unit, str(len(c.values)), f"{c.rate:.6g}" if c.rate else ""] for c in self.channels
        ]
        rows += [[name, "tacho edges", str(len(times)), ""] for name, times in self.edges.items()]
        notes = [c.no_time for c in self.channels[:1] if c.stamps is None]
        notes += [f"{len(self.gaps)} gap(s) in the data."] * bool(self.gaps)
        notes += [*(f"Warning: {w.message}" for w in self.warnings), *(f"Assumed: {a}" for a in self.assumed)]
        table = Table(self.source, ["Channel", "Unit", "Samples", "Rate (Hz)"], rows)
        return table.to_html() + "".join(f"<p>{html.escape(note)}</p>" for note in notes)


def _trace(channel: Channel) -> Plot:
    x = np.arange(len(channel.values), dtype=float) if channel.stamps is None else channel.stamps
    x_label = "Sample" if channel.stamps is None else "Time (s)"
    return Plot(channel.name, x_label, channel.unit, [Series("", x, channel.values, "trace")])
