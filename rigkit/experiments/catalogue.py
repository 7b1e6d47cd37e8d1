"""Finding experiments, and reading their rig files."""

import importlib
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rigkit.errors import InputError, suggest
from rigkit.experiments import course
from rigkit.resources import data_folder
from rigkit.text import read_text

if TYPE_CHECKING:
    from rigkit.experiments.definition import Experiment
    from rigkit.recordings import Recording

# The analyses of one channel, which need no rig file.
SIGNAL_ANALYSES = ("decay", "rotor", "spectrum")


@dataclass(frozen=True)
class Setup:
    """An experiment with a checked rig file, and the texts that a run stores so as to stand alone."""

    name: str
    experiment: "Experiment[Any]"
    rig: Any
    text: str
    certificates: Mapping[str, str] = field(default_factory=dict)


def experiment_names() -> list[str]:
    return [module.name.replace("_", "-") for module in pkgutil.iter_modules(course.__path__)]


def require_known(kind: str | None) -> None:
    if kind is not None and kind not in analysis_kinds():
        raise InputError(f"there is no analysis {kind!r}. {suggest(kind, analysis_kinds())}")


def analysis_kinds() -> list[str]:
    return [*SIGNAL_ANALYSES, *experiment_names()]


def find_experiment(name: str) -> "Experiment[Any]":
    if name not in experiment_names():
        raise InputError(f"there is no experiment {name!r}. {suggest(name, experiment_names())}")
    found: Experiment[Any] = importlib.import_module(f"{course.__name__}.{name.replace('-', '_')}").EXPERIMENT
    return found


def example_rig_text(name: str) -> str:
    """The commented rig file that describes the experiment's simulated rig."""
    find_experiment(name)
    return (data_folder("lab_sheets") / f"{name}.toml").read_text(encoding="utf-8")


def example_setup(name: str) -> Setup:
    return parse_setup(example_rig_text(name), f"the example rig file of {name}", name)


def read_setup(path: Path | str, name: str | None = None) -> Setup:
    """Read a rig file and its certificates. `name` is the experiment that it must be for, if known."""
    from rigkit.calibration.references import read_certificates
    from rigkit.tomlfile import parse_toml

    text = read_text(Path(path))
    certificates = read_certificates(parse_toml(text, str(path)), Path(path).parent)
    return parse_setup(text, str(path), name, certificates)


def parse_setup(
    text: str, source: str, name: str | None = None, certificates: Mapping[str, str] | None = None
) -> Setup:
    from rigkit.calibration.references import substitute
    from rigkit.tomlfile import parse_toml, validate

    tables = substitute(parse_toml(text, source), certificates or {}, source)
    stated = tables.setdefault("experiment", name)
    if not isinstance(stated, str):
        raise InputError(f'{source}: say which experiment it is for, as in experiment = "rope-brake".')
    if name not in (None, stated):
        raise InputError(f"{source} is for the experiment {stated!r}, not {name!r}.")
    experiment = find_experiment(stated)
    return Setup(stated, experiment, validate(experiment.rig, tables, source), text, certificates or {})


def stored_setup(recording: "Recording") -> Setup | None:
    """The rig file that a run was made with."""
    if recording.rig_text is None:
        return None
    source = f"the rig file in {recording.source}"
    return parse_setup(recording.rig_text, source, recording.experiment, recording.certificates)
