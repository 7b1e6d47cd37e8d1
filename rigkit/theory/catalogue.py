"""Which solvers there are, by topic and by name."""

import importlib
import re
from types import ModuleType

from rigkit.errors import InputError, suggest
from rigkit.theory.solver import SOLVERS, Solver

TOPICS = (
    "friction",
    "clutches",
    "brakes",
    "dynamometers",
    "vehicles",
    "balancing",
    "engines",
    "vibration",
    "shafts",
    "gyroscopes",
    "mechanisms",
    "drives",
    "governors",
)
# What lab sheets call the apparatus, where that is nothing like the solver's name.
_APPARATUS = {
    "screw-jack": "power-screw",
    "gyroscope": "gyroscopic-couple",
    "whirling": "shaft-whirl",
    "gear-train": "drive-train",
}


def topic(title: str) -> ModuleType:
    return importlib.import_module(f"rigkit.theory.{title}")


def solvers(title: str) -> dict[str, Solver]:
    """Those of one topic, by name."""
    names = (name.replace("_", "-") for name in topic(title).__all__)
    return {name: SOLVERS[name] for name in names if name in SOLVERS}


def name_of(solver: Solver) -> str:
    return solver.__name__.replace("_", "-")


def topic_of(solver: Solver) -> str:
    return solver.__module__.split(".")[2]


def find_solver(name: str) -> Solver:
    """The solver of this name, with hyphens, underscores or spaces between its words."""
    wanted = re.sub("[ _]", "-", name.strip().lower()[:80])
    for title in TOPICS:
        if wanted in SOLVERS:
            break
        topic(title)
    if wanted in SOLVERS:
        return SOLVERS[wanted]
    alike = [known for known in SOLVERS if wanted and wanted in known]
    alike = list(solvers(wanted)) if wanted in TOPICS else alike
    hint = suggest(_APPARATUS.get(wanted, wanted), SOLVERS)
    if alike and wanted not in _APPARATUS:
        hint = f"Did you mean {' or '.join(map(repr, alike))}?"
    elif not hint.endswith("?"):
        hint = "`rigkit solve` lists them."
    raise InputError(f"there is no solver {name[:80]!r}. {hint}")
