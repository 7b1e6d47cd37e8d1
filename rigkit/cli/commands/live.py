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
    channel: Annotated[
        str | None, Option(metavar="C", help="The signal: its name, or position from 1.")
    ] = None,
    tacho: Annotated[str | None, Option(metavar="C", help="The once-a-turn signal.")] = None,
    time: options.Time = None,
    time_unit: options.TimeUnit = None,
    rate: options.Rate = None,
    start: Annotated[
        float | None, Option("--from", metavar="S", help="Seconds from the first sample.")
    ] = None,
    stop: Annotated[float | None, Option("--to", metavar="S", help="Seconds from the first sample.")] = None,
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
