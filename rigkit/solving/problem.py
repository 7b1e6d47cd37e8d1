"""A solver together with its inputs in SI."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from rigkit import units
from rigkit.errors import InputError
from rigkit.solving import paths
from rigkit.solving.paths import Path, dotted
from rigkit.solving.typed import entries
from rigkit.solving.values import kind_read, read_value, reading_kind
from rigkit.theory import signature
from rigkit.theory.catalogue import name_of
from rigkit.theory.kinds import READING
from rigkit.theory.signature import Quantity, ReadingUnit, Record, Series, Shape, Whole, Word
from rigkit.theory.solver import Solution, Solver
from rigkit.uncertainty import Measured


@dataclass(frozen=True)
class Problem:
    """`values` holds `Measured` quantities, whole numbers and words; () and {} mark lists and rows.

    `reading` is the kind of quantity that the solver's amplitudes were typed as.
    """

    solver: Solver
    values: Mapping[Path, Any] = field(default_factory=dict)
    reading: units.Kind | None = None

    @property
    def name(self) -> str:
        return name_of(self.solver)

    @property
    def inputs(self) -> Record:
        return signature.inputs(self.solver)

    @property
    def outputs(self) -> Record:
        return signature.outputs(self.solver)

    def updated(self, given: Any) -> "Problem":
        """With these inputs as typed, too. A list or row that is given again replaces the old one whole."""
        found = list(entries(given, self.inputs))
        groups = {path for path, _, value in found if value is None and path}
        kept = {
            p: v for p, v in self.values.items() if not any(p[:n] in groups for n in range(1, len(p) + 1))
        }
        amplitudes = any(paths.kind_of(paths.shape_at(self.inputs, path)) == READING for path in kept)
        problem = replace(self, values=kept, reading=self.reading if amplitudes else None)
        typed: dict[Path, Any] = {}
        for path, shape, value in found:
            if value is None:
                typed[path] = () if isinstance(shape, Series) else {}
                continue
            if path in typed:
                raise InputError(f"{dotted(path)} is given twice: keep one.")
            if problem.reading is None and paths.kind_of(shape) == READING:
                problem = replace(problem, reading=reading_kind(value, dotted(path)))
            typed[path] = problem.read(value, shape, dotted(path))
        return problem.changed({path: value for path, value in typed.items() if path})

    def changed(self, values: Mapping[Path, Any]) -> "Problem":
        return replace(self, values={**self.values, **values})

    def kind(self, shape: Shape) -> units.Kind:
        return kind_read(shape, self.reading)

    def read(self, given: Any, shape: Shape, name: str) -> Any:
        return read_value(given, shape, name, self.reading)

    @cached_property
    def numbers(self) -> dict[Path, Any]:
        """`values` without their tolerances."""
        return {path: v.value if isinstance(v, Measured) else v for path, v in self.values.items()}

    def arguments(self, changes: Mapping[Path, Any] | None = None) -> dict[str, Any]:
        """The solver's keywords."""
        return self._keywords(paths.tree({**self.numbers, **(changes or {})}), self.inputs, ())

    def solution(self, changes: Mapping[Path, Any] | None = None) -> Solution:
        """What the solver gives, with some inputs perhaps changed to other plain numbers."""
        return self.solver(**self.arguments(changes))

    def evaluate(self, changes: Mapping[Path, Any] | None = None) -> dict[Path, Any]:
        """As `solution`, by path."""
        return dict(paths.leaves(self.solution(changes), self.outputs))

    def attempt(self, changes: Mapping[Path, Any]) -> dict[Path, Any]:
        """As `evaluate`, but empty where the solver refuses."""
        try:
            return self.evaluate(changes)
        except InputError:
            return {}

    def why_no(self, output: Path) -> str:
        """The message for an output that these inputs do not give, with any one input that would."""
        absent = [
            name for name, described in self.inputs.fields.items() if isinstance(described.shape, Quantity)
        ]
        # A length may have to be near the others for a linkage to close.
        sizes = [0.01, 1.0, *(0.9 * x for x in self.numbers.values() if isinstance(x, float))][:12]
        would = [
            name
            for name in absent
            if (name,) not in self.values and any(output in self.attempt({(name,): x}) for x in sizes)
        ]
        remedy = f"it needs {' or '.join(would)}" if would else f"see `rigkit solve {self.name} --help`"
        return f"these inputs give no {dotted(output)}: {remedy}."

    def shown(self, value: Any, shape: Shape) -> Any:
        """A value as results give it: a number becomes a `Measured` in its usual unit."""
        if not isinstance(shape, Quantity | Whole):
            return value
        return units.shown(value if isinstance(value, Measured) else Measured(float(value)), self.kind(shape))

    def results(self, found: Mapping[Path, Any]) -> dict[Path, Any]:
        return {path: self.shown(value, paths.shape_at(self.outputs, path)) for path, value in found.items()}

    def defaults(self, but: Iterable[Path] = ()) -> dict[str, Any]:
        """The single inputs that were left to their defaults, as results would give them."""
        given = {path[0] for path in (*self.values, *but)}
        return {
            name: self.shown(described.default, described.shape)
            for name, described in self.inputs.fields.items()
            if name not in given and isinstance(described.shape, Quantity | Whole | Word)
            if not described.required and described.default is not None
        }

    def _keywords(self, node: Mapping[Any, Any], record: Record, path: Path) -> dict[str, Any]:
        missing = [dotted((*path, n)) for n, f in record.fields.items() if f.required and n not in node]
        if missing:
            names = " and ".join(filter(None, (", ".join(missing[:-1]), missing[-1])))
            raise InputError(f"{self.name} needs {names}: see `rigkit solve {self.name} --help`.")
        made = {
            name: self._built(child, record.fields[name].shape, (*path, name)) for name, child in node.items()
        }
        unit = (self.reading or units.NUMBER).unit
        return made | {name: unit for name, f in record.fields.items() if isinstance(f.shape, ReadingUnit)}

    def _built(self, node: Any, shape: Shape, path: Path) -> Any:
        if isinstance(shape, Record):
            return shape.build(**self._keywords(node, shape, path))
        if not isinstance(shape, Series):
            return node
        rows = range(1, len(node) + 1)
        if gap := next((number for number in rows if number not in node), None):
            raise InputError(f"{dotted((*path, gap))} is missing: number the rows from 1, with no gaps.")
        return [self._built(node[number], shape.item, (*path, number)) for number in rows]
