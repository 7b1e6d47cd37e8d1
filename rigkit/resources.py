"""The top-level data folders, which ship inside the wheel."""

from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Literal


def data_folder(name: Literal["calibration", "firmware_protocol", "lab_sheets"]) -> Traversable:
    """The folder as installed or, in a source checkout, beside the package."""
    installed = files("rigkit") / "data" / name
    return installed if installed.is_dir() else Path(__file__).resolve().parent.parent / name
