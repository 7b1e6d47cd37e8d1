"""`rigkit live`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def live(
    target: Annotated[
        str | None, Argument(metavar="[EXPERIMENT | FILE]", help="Leave it out to choose in the window.")
    ] = None,
    port: Annotated[str | None, Option(help=f"{options.PORT_HELP} Alone, it opens the scope.")] = None,
    rig: options.Rig = None,
    out: Annotated[Path | None, Option(metavar="RUN.rig", help="Record here from the start.")] = None,
    duration: Annotated[float | None, Option(metavar="SECONDS", help="Close after this long.")] = None,
    screenshot: Annotated[
        Path | None, Option(metavar="OUT.png", help="Save a picture as the window closes.")
    ] = None,
    theme: Annotated[str, Option(metavar="light|dark|projector", help="The colours and sizes.")] = "light",
    yes: options.Yes = False,
    protocol: options.Protocol = "auto",
    baud: options.Baud = None,
    kind: Annotated[
        str | None,
        Option("--as", metavar="KIND", help="For a file: decay, rotor, spectrum or an experiment."),
    ] = None,
    channel: options.Channel = None,
    tacho: options.Tacho = None,
    time: options.Time = None,
    time_unit: options.TimeUnit = None,
    rate: options.Rate = None,
    start: options.Start = None,
    stop: options.Stop = None,
) -> None:
    """Open the window: a scope, a guided experiment, or a recording."""
    from rigkit.cli.output import say
    from rigkit.live import open_window

    open_window(
        target,
        port=port,
        rig=rig,
        out=out,
        duration=duration,
        screenshot=screenshot,
        theme=theme,
        yes=yes,
        baud=baud,
        protocol=protocol,
        kind=kind,
        channel=channel,
        tacho=tacho,
        time=time,
        time_unit=time_unit,
        rate=rate,
        start=start,
        stop=stop,
        saved=lambda path: say(f"Saved {path}"),
    )
