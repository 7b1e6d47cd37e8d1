"""Run Dynamics of Machines lab rigs over serial, and compare what they measure with theory.

The names in `__all__`, and the solvers of `rigkit.theory`, are the public API. All else may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

import serial

if TYPE_CHECKING:
    from rigkit import theory as theory
    from rigkit.acquisition.record import record
    from rigkit.commissioning.doctor import doctor
    from rigkit.commissioning.ports import list_ports
    from rigkit.commissioning.starter import init
    from rigkit.errors import InputError, LinkError, MeasurementError, RigkitError, StorageError
    from rigkit.experiments.analysis import analyse
    from rigkit.experiments.batch.parallel import analyse_many
    from rigkit.experiments.calibrated import apply_calibration
    from rigkit.experiments.calibrating.calibrate import calibrate
    from rigkit.experiments.demo import run_demo
    from rigkit.experiments.operator import Operator
    from rigkit.experiments.session import resume_experiment, run_experiment
    from rigkit.live import open_window
    from rigkit.recordings import Channel, Recording, describe, export, load
    from rigkit.report import write_report
    from rigkit.results import Result
    from rigkit.sheets import write_sheet
    from rigkit.sim.serve import serve
    from rigkit.solving.compare import compare
    from rigkit.solving.solve import solve
    from rigkit.uncertainty import Measured

# Each name is imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "acquisition.record": ["record"],
    "commissioning.doctor": ["doctor"],
    "commissioning.ports": ["list_ports"],
    "commissioning.starter": ["init"],
    "errors": ["InputError", "LinkError", "MeasurementError", "RigkitError", "StorageError"],
    "experiments.analysis": ["analyse"],
    "experiments.batch.parallel": ["analyse_many"],
    "experiments.calibrated": ["apply_calibration"],
    "experiments.calibrating.calibrate": ["calibrate"],
    "experiments.demo": ["run_demo"],
    "experiments.operator": ["Operator"],
    "experiments.session": ["resume_experiment", "run_experiment"],
    "live": ["open_window"],
    "recordings": ["Channel", "Recording", "describe", "export", "load"],
    "report": ["write_report"],
    "results": ["Result"],
    "sheets": ["write_sheet"],
    "sim.serve": ["serve"],
    "solving.compare": ["compare"],
    "solving.solve": ["solve"],
    "uncertainty": ["Measured"],
}
__all__ = [
    "Channel",
    "InputError",
    "LinkError",
    "Measured",
    "MeasurementError",
    "Operator",
    "Recording",
    "Result",
    "RigkitError",
    "StorageError",
    "analyse",
    "analyse_many",
    "apply_calibration",
    "calibrate",
    "compare",
    "describe",
    "doctor",
    "export",
    "init",
    "list_ports",
    "load",
    "open_window",
    "record",
    "resume_experiment",
    "run_demo",
    "run_experiment",
    "serve",
    "solve",
    "write_report",
    "write_sheet",
]

# Makes sim:// a URL that pyserial can open, for rigkit's drivers and for any other code.
if "rigkit.sim" not in serial.protocol_handler_packages:
    serial.protocol_handler_packages.append("rigkit.sim")


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"rigkit.{module}"), name)
    if name == "theory":
        return importlib.import_module("rigkit.theory")
    raise AttributeError(f"module 'rigkit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "theory"]
