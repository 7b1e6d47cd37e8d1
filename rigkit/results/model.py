"""A result: values, their comparison with theory, and all that explains them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from rigkit.figures import Figure
from rigkit.uncertainty import Measured

if TYPE_CHECKING:
    import matplotlib.figure

Value: TypeAlias = "Measured | str | bool | int | Sequence[Value] | Mapping[str, Value]"


@dataclass(frozen=True)
class Caveat:
    """A reason for doubt. Scripts test `code`, which is snake_case; people read `message`."""

    code: str
    message: str


@dataclass(frozen=True)
class Working:
    """One line of the sum as a student would write it: the quantity, its formula and the numbers."""

    quantity: str
    formula: str
    numbers: str


@dataclass(frozen=True)
class Comparison:
    """A measured value beside theory, in one unit.

    `label` is the name as shown to people. `causes` are the likely physical reasons for a
    difference, and are shown only when the two disagree. If theory is only a `bound`, any measured
    value on its allowed side agrees.
    """

    name: str
    measured: Measured
    theory: Measured
    label: str = ""
    causes: Sequence[str] = ()
    bound: Literal["lower", "upper"] | None = None

    @property
    def difference(self) -> float:
        """Measured minus theory; for angles, the short way round."""
        difference = self.measured.value - self.theory.value
        return math.remainder(difference, 360.0) if self.measured.unit == "deg" else difference

    @property
    def en(self) -> float | None:
        """The difference over twice its standard uncertainty, or None if neither value has one.

        That is |m − t| / (2·sqrt(u_m² + u_t²)), less any source of error that the two share.
        """
        u = self.measured.minus(self.theory).u
        difference = self.difference
        excess = {None: abs(difference), "lower": -difference, "upper": difference}[self.bound]
        return max(excess, 0.0) / (2 * u) if u else None

    @property
    def agrees(self) -> bool | None:
        """Whether En ≤ 1, or None where there is no uncertainty to judge by."""
        return None if self.en is None else self.en <= 1


@dataclass(frozen=True)
class Result:
    """The outcome of an experiment, an analysis or a solver.

    Values are in coherent SI, but for angles in deg, shaft speeds in rpm and frequencies in Hz.
    `assumed` lists what was taken for granted on the way, and `advice` what to do next. `source`
    and `rig_text` say which file and which rig file the result came from.
    """

    title: str
    results: Mapping[str, Value]
    comparisons: Sequence[Comparison] = ()
    warnings: Sequence[Caveat] = ()
    figures: Sequence[Figure] = field(default=(), repr=False, compare=False)
    working: Sequence[Working] = field(default=(), repr=False)
    assumed: Sequence[str] = ()
    advice: Sequence[str] = ()
    simulated: bool = False
    source: str = ""
    rig_text: str = field(default="", repr=False)

    def __getitem__(self, name: str) -> Any:
        return self.results[name]

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "results": _plain(self.results),
            "comparisons": [
                {
                    "name": comparison.name,
                    "measured": _plain(comparison.measured),
                    "theory": _plain(comparison.theory),
                    "en": comparison.en,
                    "agrees": comparison.agrees,
                    "causes": list(comparison.causes) if comparison.agrees is False else [],
                    **({"bound": comparison.bound} if comparison.bound else {}),
                }
                for comparison in self.comparisons
            ],
            "warnings": [{"code": caveat.code, "message": caveat.message} for caveat in self.warnings],
            "assumed": list(self.assumed),
            "advice": list(self.advice),
            "simulated": self.simulated,
        }

    def plot(self) -> "matplotlib.figure.Figure":
        """The result's figures, drawn with matplotlib."""
        from rigkit.figures.draw import draw

        return draw(self.figures)

    def _repr_html_(self) -> str:
        from rigkit.results.tables import notebook_html

        return notebook_html(self)


def _plain(value: Value) -> Any:
    if isinstance(value, Measured):
        return {"value": value.value, "u": value.u, "unit": value.unit}
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, str | bool | int):
        return value
    return [_plain(item) for item in value]
