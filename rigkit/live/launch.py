"""Opening the window, after checking all that can be checked without Qt."""

import math
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from rigkit.errors import InputError, suggest
from rigkit.files import require_new
from rigkit.live.display import OFFSCREEN, choose_platform
from rigkit.live.request import Request
from rigkit.live.themes import THEMES

# How long a window that is opened only for its picture stays, so that there are traces in it.
SCREENSHOT_SECONDS = 3.0


def open_window(
    target: str | Path | None = None,
    *,
    port: str | None = None,
    rig: Path | str | None = None,
    out: Path | str | None = None,
    duration: float | None = None,
    screenshot: Path | str | None = None,
    theme: str = "light",
    yes: bool = False,
    baud: int | None = None,
    protocol: str = "auto",
    kind: str | None = None,
    channel: str | None = None,
    tacho: str | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    rate: float | None = None,
    start: float | None = None,
    stop: float | None = None,
    saved: Callable[[Path], object] | None = None,
) -> list[Path]:
    """Show the window until it is closed, and return the files that it wrote.

    Parameters
    ----------
    target
        An experiment's name, or a file to browse. A run that was cut short goes on if `port` is given.
        With no target, `port` gets the scope, or the experiment of `rig`.
    duration
        Close this many seconds after the rig or the file is open. A failure is then raised as well as shown.
    screenshot
        A PNG file for the window's picture as it closes.
    yes
        Answer every prompt. Offscreen, a simulated rig's prompts are answered anyway.
    kind, channel, tacho, time, time_unit, rate, start, stop
        For a file, as in `rigkit.analyse`.
    saved
        Called for each file that was written, once the window has closed, even after a failure.
    """
    if theme not in THEMES:
        raise InputError(f"there is no theme {theme!r}. {suggest(theme, THEMES)}")
    if duration is not None and not 0 < duration < math.inf:
        raise InputError(f"the duration must be a positive number of seconds, not {duration:g}.")
    picture, run = (Path(path) if path else None for path in (screenshot, out))
    for path in filter(None, (picture, run)):
        require_new(path)
    if picture and picture.suffix.lower() != ".png":
        raise InputError(f"{picture}: a screenshot is a PNG file. Try {picture.stem}.png.")
    if picture and duration is None:
        duration = SCREENSHOT_SECONDS
    request = Request(port=port, rig=Path(rig) if rig else None, out=run, baud=baud, protocol=protocol)
    request = replace(request, kind=kind, channel=channel, tacho=tacho, start=start, stop=stop)
    request = _aimed(replace(request, time=time, time_unit=time_unit, rate=rate), target, bool(duration))
    platform = _running_platform() or choose_platform(unattended=duration is not None)
    alone = platform == OFFSCREEN and duration is not None and str(request.port).startswith("sim://")

    from rigkit.live.application import run_window

    return run_window(replace(request, yes=yes or alone), platform, theme, duration, picture, saved)


def _aimed(request: Request, target: str | Path | None, unattended: bool) -> Request:
    from rigkit.experiments.catalogue import experiment_names, find_experiment, read_setup

    if target is not None and target not in experiment_names():
        if not Path(target).exists():
            hint = suggest(str(target), experiment_names())
            raise InputError(f"{target} is neither a file nor an experiment. {hint}")
        if request.out or (request.port and request.rig):
            raise InputError(f"{target} keeps its own name and rig file. Leave out --out and --rig.")
        return replace(request, file=Path(target))
    experiment = str(target) if target else None
    if request.rig:
        experiment = read_setup(request.rig, experiment).name
    if experiment and unattended and not request.port:
        request = replace(request, port=f"sim://{find_experiment(experiment).simulated_rig}")
    return replace(request, experiment=experiment)


def _running_platform() -> str | None:
    """That of the Qt application which a notebook or a test already has."""
    gui = sys.modules.get("PySide6.QtGui")
    return gui.QGuiApplication.platformName() if gui and gui.QGuiApplication.instance() else None
