"""What an experiment declares. The terminal, the window and the report need nothing else."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, TypeVar

from rigkit.experiments.rigfile import RigFile
from rigkit.figures import Figure
from rigkit.results import Result
from rigkit.uncertainty import Measured

if TYPE_CHECKING:
    from rigkit.experiments.bench import Bench
    from rigkit.experiments.readings import Readings, Take
    from rigkit.recordings.recording import Capture

Rig = TypeVar("Rig", bound=RigFile)


@dataclass(frozen=True)
class Step:
    """A part of the procedure that can be repeated, or resumed from, on its own.

    So it must ask for the whole state that it needs, not for a change from the step before.
    """

    name: str
    title: str
    perform: Callable[["Bench"], None]


@dataclass(frozen=True)
class Glance:
    """The live view of the last moments: large readouts, a steady-state lamp and figures."""

    readouts: Mapping[str, Measured] = field(default_factory=dict)
    steady: bool | None = None
    figures: Sequence[Figure] = ()


@dataclass(frozen=True)
class Experiment(Generic[Rig]):
    """One practical. Its example rig file is `lab_sheets/NAME.toml`.

    Attributes
    ----------
    simulated_rig
        The sim:// rig that the example rig file describes.
    analyse
        The result from the captures. For a run that is not finished it gives what it can.
    locate
        Finds the captures in a log from another instrument, which has none marked.
    glance
        The live view, from the last second or two. It may raise MeasurementError.
    """

    title: str
    simulated_rig: str
    rig: type[Rig]
    steps: Callable[[Rig], Sequence[Step]]
    analyse: Callable[["Readings", Rig], Result]
    locate: Callable[["Take", Rig], Sequence["Capture"]]
    glance: Callable[["Take", Rig], Glance] | None = None
