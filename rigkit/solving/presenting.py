"""What the results of solve and compare share: a title, the defaults taken, and figures made on demand."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from rigkit.figures import Figure
from rigkit.results.tables import label, show
from rigkit.solving.paths import Path
from rigkit.solving.problem import Problem


class Later(Sequence[Figure]):
    """Figures that are worked out when they are first looked at, since most results are never drawn."""

    def __init__(self, make: Callable[[], Sequence[Figure]]) -> None:
        self._make = make

    @cached_property
    def _figures(self) -> Sequence[Figure]:
        return self._make()

    def __len__(self) -> int:
        return len(self._figures)

    def __getitem__(self, index: Any) -> Any:
        return self._figures[index]

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def title(problem: Problem) -> str:
    return label(problem.name.replace("-", "_"))


def assumed_defaults(problem: Problem, varied: Iterable[Path] = ()) -> list[str]:
    taken = ", ".join(f"{name} = {show(value)}" for name, value in problem.defaults(varied).items())
    return [f"By default, {taken}."] if taken else []
