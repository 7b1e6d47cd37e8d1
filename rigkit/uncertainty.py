"""Values with a standard uncertainty, and its first-order propagation after the GUM.

A `Measured` remembers how much each independent source moves it. Values that share a source are
therefore correlated, and a common error (one sensor's gain in a ratio, say) cancels as it should.
"""

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rigkit.errors import InputError

# Derivatives are taken over this fraction of an input's uncertainty, but over no less than
# MIN_RELATIVE_STEP of its value, below which round-off would swamp the difference.
STEP = 1e-3
MIN_RELATIVE_STEP = 1e-7


@dataclass(frozen=True, eq=False)
class Source:
    """One independent cause of error. Sources with the same label share a line of the budget."""

    label: str


@dataclass(frozen=True)
class Measured:
    """A value in `unit`, and the signed shift that one standard deviation of each source gives it."""

    value: float
    unit: str = ""
    parts: Mapping[Source, float] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, value: float, u: float, unit: str = "", source: str = "noise") -> "Measured":
        """A value whose standard uncertainty `u` comes from one new, independent source."""
        return cls(float(value), unit).widened(u, source)

    @property
    def u(self) -> float:
        """The combined standard uncertainty."""
        return math.hypot(*self.parts.values())

    @property
    def budget(self) -> dict[str, float]:
        """The standard uncertainty due to each kind of source, largest first."""
        lines: dict[str, float] = {}
        for source, part in self.parts.items():
            lines[source.label] = math.hypot(lines.get(source.label, 0.0), part)
        return dict(sorted(((label, u) for label, u in lines.items() if u), key=lambda line: -line[1]))

    def widened(self, u: float, source: str) -> "Measured":
        """The same value with one more independent source of error."""
        return Measured(self.value, self.unit, {**self.parts, Source(source): float(u)}) if u else self

    def times(self, factor: "Measured | float", unit: str | None = None) -> "Measured":
        """The product, in `unit` (by default this value's own)."""
        other = factor if isinstance(factor, Measured) else Measured(float(factor))
        parts = _weighted([(other.value, self), (self.value, other)])
        return Measured(self.value * other.value, self.unit if unit is None else unit, parts)

    def minus(self, other: "Measured") -> "Measured":
        """The difference, in which errors common to both cancel."""
        return Measured(self.value - other.value, self.unit, _weighted([(1.0, self), (-1.0, other)]))

    def with_unit(self, unit: str) -> "Measured":
        """The same number, labelled with `unit`."""
        return Measured(self.value, unit, self.parts)

    def rounded(self) -> tuple[str, str]:
        """The value and `u` as text, both ending at the second significant digit of `u`."""
        if not 0 < self.u < math.inf:
            return f"{self.value:.6g}", ""
        places = 1 - math.floor(math.log10(float(f"{self.u:.1e}")))
        exponent = math.floor(math.log10(max(abs(self.value), self.u)))
        if -4 <= exponent < 7:
            value, u = (f"{round(x, places) + 0.0:.{max(places, 0)}f}" for x in (self.value, self.u))
        else:
            digits = min(places + exponent, 15)
            value, u = (f"{x / 10.0**exponent:.{digits}f}e{exponent}" for x in (self.value, self.u))
        return value, u

    def __str__(self) -> str:
        """Rounded to its uncertainty.

        >>> print(Measured.of(8.00213, 0.00123, "Hz"))
        8.0021 ± 0.0012 Hz
        """
        value, u = self.rounded()
        return f"{value} ± {u} {self.unit}".strip() if u else f"{value} {self.unit}".strip()

    def __repr__(self) -> str:
        return f"Measured({self})"


def correlated(values: Sequence[float], covariance: Any, source: str = "noise") -> list[Measured]:
    """Values that share errors as their covariance matrix says, such as the parameters of a fit."""
    import numpy as np

    matrix = np.asarray(covariance, dtype=float)
    # Factor the correlation matrix: the variances themselves may differ by many orders of magnitude.
    spread = np.sqrt(np.diag(matrix))
    safe = np.where(spread > 0, spread, 1.0)
    weights, vectors = np.linalg.eigh(matrix / np.outer(safe, safe))
    factor = spread[:, None] * vectors * np.sqrt(np.clip(weights, 0.0, None))
    sources = [Source(source) for _ in values]
    return [
        Measured(float(value), "", dict(zip(sources, row.tolist(), strict=True)))
        for value, row in zip(values, factor, strict=True)
    ]


def propagate(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    """Call `function` on plain numbers, and carry the uncertainty of its `Measured` arguments through.

    Arguments and the result may be nested in lists, tuples, dicts and dataclasses. Each float of
    the result comes back as a `Measured` with no unit; all else comes back as it is.

    >>> side = Measured.of(3.0, 0.1)
    >>> propagate(lambda a, b: a * b, side, side)
    Measured(9.00 ± 0.60)
    """
    inputs: dict[int, Measured] = {}

    def call(moved: Measured | None = None, step: float = 0.0) -> Any:
        def plain(leaf: Any, _: _Path) -> Any:
            if not isinstance(leaf, Measured):
                return leaf
            inputs[id(leaf)] = leaf
            return leaf.value + step if leaf is moved else leaf.value

        return function(*_map(args, plain), **_map(kwargs, plain))

    def nearby(moved: Measured, step: float) -> dict[_Path, float]:
        try:
            return dict(_floats(call(moved, step)))
        except InputError:  # The input sits on the edge of its valid range: the other side serves.
            return {}

    nominal = call()
    trials = []
    for given in [given for given in inputs.values() if given.u]:
        step = max(STEP * given.u, MIN_RELATIVE_STEP * abs(given.value))
        trials.append((given, step, nearby(given, step), nearby(given, -step)))

    def measured(leaf: Any, path: _Path) -> Any:
        if not isinstance(leaf, float):
            return leaf
        slopes = [(_slope(leaf, up.get(path), down.get(path)) / h, given) for given, h, up, down in trials]
        return Measured(float(leaf), "", _weighted(slopes))

    return _map(nominal, measured)


_Path = tuple[object, ...]


def _slope(centre: float, above: float | None, below: float | None) -> float:
    """The change per step: central where the result is smooth, else from the side with no jump."""
    sides = [sign * float(x - centre) for sign, x in ((1, above), (-1, below)) if x is not None]
    if len(sides) < 2:
        return sum(sides)
    small, large = sorted(sides, key=abs)
    # An angle that wraps from 360° to 0 jumps on one side only.
    return small if abs(large) > 100 * abs(small) and abs(large) > 1 else (small + large) / 2


def _weighted(terms: Sequence[tuple[float, Measured]]) -> dict[Source, float]:
    parts: dict[Source, float] = {}
    for weight, term in terms:
        if weight:
            for source, part in term.parts.items():
                parts[source] = parts.get(source, 0.0) + weight * part
    return parts


def _children(node: Any) -> list[tuple[Any, Any]] | None:
    if isinstance(node, Mapping):
        return list(node.items())
    if isinstance(node, list | tuple):
        return list(enumerate(node))
    if dataclasses.is_dataclass(node) and not isinstance(node, Measured | type):
        return [(f.name, getattr(node, f.name)) for f in dataclasses.fields(node)]
    return None


def _floats(node: Any, path: _Path = ()) -> Iterator[tuple[_Path, float]]:
    if isinstance(node, float):
        yield path, node
    for key, child in _children(node) or ():
        yield from _floats(child, (*path, key))


def _map(node: Any, change: Callable[[Any, _Path], Any], path: _Path = ()) -> Any:
    children = _children(node)
    if children is None:
        return change(node, path)
    changed = {key: _map(child, change, (*path, key)) for key, child in children}
    if isinstance(node, Mapping):
        return changed
    if isinstance(node, list | tuple):
        return getattr(node, "_make", type(node))(changed.values())
    # Filled field by field, since a __post_init__ that checks plain numbers cannot take a Measured.
    copy = object.__new__(type(node))
    for name, value in changed.items():
        object.__setattr__(copy, name, value)
    return copy
