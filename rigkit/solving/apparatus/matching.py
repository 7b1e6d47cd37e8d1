"""Which input or output of a solver each column holds."""

import contextlib
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from rigkit import units
from rigkit.errors import InputError, suggest
from rigkit.headings import names_index
from rigkit.recordings.columns import DataTable
from rigkit.results import Caveat
from rigkit.solving.apparatus.headings import Heading, read_heading, words_of
from rigkit.solving.paths import Path, dotted, kind_of, resolve
from rigkit.solving.problem import Problem
from rigkit.theory.kinds import READING
from rigkit.theory.signature import Quantity, Shape, Whole, Word

# Where "Effort" or "N (rpm)" could be several things, lab sheets mean these.
_PREFERRED = {"effort_up", "incline_angle", "raise_effort", "raise_torque", "speed", "balancing_mass"}
_ONE_TURN = re.compile(
    r"(?:precession )?period(?: of precession)?|time (?:for|of|per) (?:1 |one |a )?(?:rev|revolution|turn)"
)
_MOST_COLUMNS = 100


@dataclass(frozen=True)
class Slot:
    """An input or an output. Some names, such as a governor's radius, can be either."""

    path: Path
    shape: Shape
    is_input: bool
    is_output: bool
    required: bool = False

    @property
    def name(self) -> str:
        return dotted(self.path)


@dataclass
class Matching:
    """`rate` is an angular speed, with the columns of the time taken and (unless whole turns) of the angle.

    `cycles` has, for a column that timed several swings or turns, how many in each row. `counters`
    are the columns that may say so.
    """

    columns: dict[Slot, Heading] = field(default_factory=dict)
    rate: tuple[Slot, Heading, Heading | None] | None = None
    cycles: dict[Heading, list[float]] = field(default_factory=dict)
    counters: list[Heading] = field(default_factory=list)
    spare: list[Heading] = field(default_factory=list)
    free: list[Slot] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)

    def take(self, slot: Slot, heading: Heading) -> None:
        if other := self.columns.get(slot):
            raise InputError(
                f"{other} and {heading} both stand for {slot.name}: choose with --column {slot.name}=HEADING."
            )
        self.columns[slot] = heading
        self.spare = [spare for spare in self.spare if spare is not heading]
        self.free = [free for free in self.free if free != slot]


def match(
    problem: Problem, table: DataTable, chosen: Mapping[str, str | int], fitted: Collection[Path]
) -> Matching:
    """Match by the user's choice, then by name, then by words in common, and last by unit alone."""
    if len(table.columns) > _MOST_COLUMNS:
        raise InputError(
            f"it has over {_MOST_COLUMNS} columns. Give each reading a row, and each quantity a column."
        )
    headings = {column: read_heading(column) for column in table.columns}
    names = [*problem.inputs.fields, *problem.outputs.fields]
    slots = [
        slot for name in dict.fromkeys(names) if (slot := _slot(problem, name)) and slot.path not in fitted
    ]
    found = Matching(free=[s for s in slots if s.is_output or s.path not in problem.values])
    found.spare = [h for h in headings.values() if not names_index(h.column.heading) or h.unit]
    found.counters = [heading for heading in headings.values() if heading.counts_cycles]
    for name, key in chosen.items():
        if not (slot := _slot(problem, name)) or slot.path in fitted:
            hint = suggest(name, [slot.name for slot in slots])
            raise InputError(
                f"--column {name}: that is no single input or output, or is being fitted. {hint}"
            )
        found.take(slot, headings[table.column(key)])
    for heading in list(found.spare):
        slot = _slot(problem, heading.key)
        if (
            slot
            and slot.path not in fitted
            and slot.name not in chosen
            and not _misleading(problem, slot, heading)
        ):
            found.take(slot, heading)
    found.spare = [heading for heading in found.spare if not heading.worked_out]
    _rate(found)
    _by_words(problem, found)
    _by_unit(found)
    for slot, heading in found.columns.items():
        if "period" in words_of(slot.name):
            _count_cycles(found, heading)
    for heading in found.spare:
        if heading.unit or any(value == value for value in heading.column.values.tolist()):
            message = f"column {heading} was not used. If it should be, say {heading.choice()}."
            found.warnings += [] if _is_count(heading) else [Caveat("unused_column", message)]
    return found


def candidates(found: Matching, heading: Heading) -> list[Slot]:
    """The free slots that suit a column's unit."""
    return [slot for slot in found.free if _suits(slot, heading)]


def _slot(problem: Problem, name: str) -> Slot | None:
    sides = {}
    for side, record in (("input", problem.inputs), ("output", problem.outputs)):
        with contextlib.suppress(InputError):
            path, shape = resolve(record, name)
            if isinstance(shape, Quantity | Whole) or (side == "input" and isinstance(shape, Word)):
                sides[side] = path, shape
    if not sides:
        return None
    path, shape = next(iter(sides.values()))
    required = (
        "input" in sides and problem.inputs.fields[str(path[0])].required and path not in problem.values
    )
    return Slot(path, shape, "input" in sides, "output" in sides, required)


def _misleading(problem: Problem, slot: Slot, heading: Heading) -> bool:
    """On a gyroscope's sheet, "Mass" is what is hung on the arm, and not the rotor."""
    rotor = words_of(heading.name) & {"rotor", "disc", "disk", "flywheel"}
    return problem.name == "gyroscopic-couple" and slot.name == "mass" and not rotor


def _suits(slot: Slot, heading: Heading) -> bool:
    if isinstance(slot.shape, Word):
        return any(cell.strip().lower() in slot.shape.choices for cell in heading.column.cells)
    kind = kind_of(slot.shape)
    return kind != READING and heading.kind_for(kind) is not None


def _is_count(heading: Heading) -> bool:
    return not heading.unit and heading.column.values.tolist() == list(
        range(1, len(heading.column.values) + 1)
    )


def _rate(found: Matching) -> None:
    """Precession is timed with a stopwatch, over some angle or one turn."""
    slot = next((s for s in found.free if s.required and kind_of(s.shape) == units.ANGULAR_VELOCITY), None)
    times, angles = ([h for h in found.spare if h.kind_for(kind)] for kind in (units.TIME, units.ANGLE))
    if not slot or len(times) != 1 or len(angles) > 1:
        return
    if angles or _count_cycles(found, times[0]) or _ONE_TURN.fullmatch(times[0].name.lower()):
        found.rate = slot, times[0], angles[0] if angles else None
        found.spare = [heading for heading in found.spare if heading not in times + angles]
        found.free.remove(slot)


def _count_cycles(found: Matching, time: Heading) -> bool:
    """Note how many cycles each of these times is for, if its heading or another column says."""
    counters = [heading for heading in found.counters if heading not in found.columns.values()]
    if time.cycles:
        found.cycles[time] = [float(time.cycles)] * len(time.column.values)
    elif len(counters) == 1 and "period" not in words_of(time.name):
        found.cycles[time] = counters[0].column.values.tolist()
        found.spare = [heading for heading in found.spare if heading is not counters[0]]
    return time in found.cycles


def _by_words(problem: Problem, found: Matching) -> None:
    def score(heading: Heading, slot: Slot) -> tuple[int, bool, bool, bool]:
        ours, theirs = words_of(heading.name), words_of(slot.name)
        return len(ours & theirs), theirs <= ours, slot.required, slot.name in _PREFERRED

    while pairs := [
        (score(heading, slot), heading, slot)
        for heading in found.spare
        for slot in candidates(found, heading)
        if score(heading, slot)[0] and not _misleading(problem, slot, heading)
    ]:
        best, heading, slot = max(pairs, key=lambda pair: pair[0])
        tied = [s.name for points, h, s in pairs if points == best and h is heading]
        if len(tied) > 1:
            raise heading.unclear(tied)
        for rival in (h for points, h, s in pairs if points == best and s == slot):
            found.take(slot, rival)
        ours, theirs = words_of(heading.name), words_of(slot.name)
        if not (ours <= theirs or theirs <= ours):
            found.warnings.append(_guess(heading, slot))


def _by_unit(found: Matching) -> None:
    """Headings such as "N (rpm)": an input that is still missing, or else the only thing in that unit."""
    for only_required in (True, False):
        for heading in [heading for heading in found.spare if heading.unit]:
            slots = [s for s in candidates(found, heading) if s.required or not only_required]
            slots = [slot for slot in slots if slot.name in _PREFERRED] or slots
            alone = len(slots) == 1 and sum(_suits(slots[0], other) for other in found.spare) == 1
            if alone and (only_required or slots[0].is_output or not words_of(heading.name)):
                found.take(slots[0], heading)
                found.warnings.append(_guess(heading, slots[0]))


def _guess(heading: Heading, slot: Slot) -> Caveat:
    message = f"column {heading} was taken to be {slot.name}. If it is not, say {heading.choice()}."
    return Caveat("guessed_column", message)
