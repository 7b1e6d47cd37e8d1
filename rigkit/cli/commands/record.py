"""`rigkit record`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from rigkit.cli import options


def record(
    port: options.Port,
    out: Annotated[Path, Option(metavar="RUN.rig", help="Store the run here.")],
    duration: Annotated[float | None, Option(metavar="SECONDS", help="Else until Ctrl-C.")] = None,
    protocol: options.Protocol = "auto",
    baud: options.Baud = None,
    outputs: Annotated[
        list[str] | None, Option("--set", metavar="OUTPUT=VALUE", help="Drive an output, as in motor=0.5.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Store all that a board sends."""
    from rigkit.acquisition.reader import Acquisition
    from rigkit.acquisition.record import record
    from rigkit.cli.commands.info import info
    from rigkit.cli.output import say
    from rigkit.cli.progress import Bar
    from rigkit.errors import InputError

    try:
        levels = {name: float(value) for name, value in (setting.split("=") for setting in outputs or ())}
    except ValueError:
        raise InputError("--set takes an output and a number, as in --set motor=0.5.") from None
    seen = 0

    def progress(acquisition: Acquisition) -> None:
        nonlocal seen
        notices, seen = acquisition.history.notices(seen)
        for notice in notices:
            bar.clear()
            say(notice.message, "yellow", stderr=True)
        detail = f": {acquisition.now:.0f} s, {acquisition.history.lost_samples} samples lost"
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
