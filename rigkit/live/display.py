"""Finding out whether Qt can open a window. It aborts the process when it cannot, so a child tries first."""

import os
import re
import subprocess
import sys

from rigkit.errors import RigkitError

OFFSCREEN = "offscreen"
# A first start from a network drive, under a virus scanner, can be this slow.
PROBE_TIMEOUT = 60.0
_PROBE = """
import sys
try:
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
except ImportError:
    pass
from PySide6.QtWidgets import QApplication
QApplication(sys.argv)
"""
_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libxkbcommon-x11-0 libxcb-cursor0 "
    "libxcb-icccm4 libxcb-keysyms1 libxcb-shape0"
)
_OTHERWISE = "`rigkit run` does the same experiments in the terminal."
_NO_DISPLAY = (
    "there is no display for the window. Run it on a desktop or through `ssh -X`, install xvfb and use "
    f"`xvfb-run`, or add --screenshot OUT.png to draw it offscreen. {_OTHERWISE}"
)


def choose_platform(*, unattended: bool) -> str | None:
    """The Qt platform to ask for, or None for Qt's own choice. Only an `unattended` run may go offscreen."""
    chosen = os.environ.get("QT_QPA_PLATFORM") or None
    desktop = sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    problem = _probe(chosen) if chosen or desktop else _NO_DISPLAY
    if problem is None:
        return chosen
    if unattended and chosen != OFFSCREEN and (problem := _probe(OFFSCREEN)) is None:
        return OFFSCREEN
    raise RigkitError(problem)


def _probe(platform: str | None) -> str | None:
    command = [sys.executable, "-P", "-c", _PROBE, *(["-platform", platform] if platform else [])]
    try:
        # Only with this setting does Qt name the library that a plugin lacks.
        environment = {**os.environ, "QT_DEBUG_PLUGINS": "1"}
        child = subprocess.run(command, capture_output=True, timeout=PROBE_TIMEOUT, env=environment)
    except subprocess.TimeoutExpired:
        return f"the display did not answer in {PROBE_TIMEOUT:g} s. {_OTHERWISE}"
    return explain(child.stderr.decode(errors="replace")) if child.returncode else None


def explain(complaint: str) -> str:
    """What to do about the text that Qt printed as it failed."""
    if "No module named" in complaint:
        return f"the window needs Qt: pip install PySide6-Essentials pyqtgraph. {_OTHERWISE}"
    if "DLL load failed" in complaint:
        return f"Qt cannot load. Install Microsoft's Visual C++ Redistributable. {_OTHERWISE}"
    if unknown := re.search(r'Could not find the Qt platform plugin "(?!wayland)(\w+)"', complaint):
        return f"Qt has no platform {unknown[1]!r}. Unset QT_QPA_PLATFORM."
    missing = re.search(r"(lib[\w.+-]+): cannot open shared object", complaint)
    if not missing and "could not connect to display" in complaint:
        return _NO_DISPLAY
    lacking = f"the system library {missing[1]}" if missing else "a system library"
    return (
        f"Qt cannot start without {lacking}. On Debian or Ubuntu: sudo apt install {_PACKAGES}. {_OTHERWISE}"
    )
