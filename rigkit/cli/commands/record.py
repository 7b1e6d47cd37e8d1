"""`rigkit record`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from rigkit.cli import options
from rigkit.cli.levels import Levels, parse_levels


def record(
    port: options.Port,
    out: Annotated[Path, Option(metavar="RUN.rig", help="Store the run here.")],
    duration: Annotated[float | None, Option(metavar="SECONDS", help="Else until Ctrl-C.")] = None,
    protocol: options.Protocol = "auto",
    baud: options.Baud = None,
    outputs: Levels = None,
    json: options.Json = False,
) -> None:
    """Store all that a board sends."""
    from rigkit.acquisition.reader import Acquisition
    from rigkit.acquisition.record import record
    from rigkit.cli.commands.info import info
    from rigkit.cli.output import say
    from rigkit.cli.progress import Bar

    levels = parse_levels(outputs)
    seen = 0

    def progress(acquisition: Acquisition) -> None:
        nonlocal seen
        notices, seen = acquisition.history.notices(seen)
        for notice in notices:
            bar.clear()
            say(notice.message, "yellow", stderr=True)
        detail = f": {acquisition.now:.0f} s, {acquisition.history.lost_samples} samples lost"
        if acquisition.link.protocol == "lines":
            detail += f", {acquisition.link.rejected} lines unread"
        bar.show("Recording (Ctrl-C stops)", acquisition.now / duration if duration else None, detail)

    existed = out.exists()
    try:
        with Bar() as bar:
            record(
                port, out, duration=duration, protocol=protocol, baud=baud, outputs=levels, progress=progress
            )
    except BaseException:
        if out.exists() and not existed:
            say(f"What was recorded is kept in {out}.", stderr=True)
        raise
    info(out, json=json)
