"""What the window has been asked to show."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from rigkit.files import free_name


@dataclass(frozen=True)
class Request:
    """A file alone is browsed, and with a port resumed. A port alone gets the scope."""

    experiment: str | None = None
    file: Path | None = None
    port: str | None = None
    rig: Path | None = None
    out: Path | None = None
    folder: Path = Path()
    baud: int | None = None
    protocol: str = "auto"
    yes: bool = False
    kind: str | None = None
    channel: str | None = None
    tacho: str | None = None
    time: str | None = None
    time_unit: str | None = None
    rate: float | None = None
    start: float | None = None
    stop: float | None = None

    def new_path(self, stem: str, suffix: str) -> Path:
        """A name that is not taken. No dialog asks for one, since a dialog would cover Stop."""
        return free_name(self.folder / f"{stem}-{datetime.now():%Y%m%d-%H%M%S}{suffix}")

    def afresh(self) -> "Request":
        """Only the settings that outlast one run or file."""
        return Request(folder=self.folder, baud=self.baud, protocol=self.protocol)
