"""`rigkit analyse`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def analyse(
    file: Annotated[Path, Argument(metavar="FILE")],
    kind: Annotated[
        str | None, Option("--as", metavar="KIND", help="decay, rotor, spectrum or an experiment.")
    ] = None,
    rig: options.Rig = None,
    report: options.Report = None,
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
    json: options.Json = False,
) -> None:
    """Analyse a run, or a file from another instrument."""
    from rigkit.cli.output import print_result, say
    from rigkit.experiments.analysis import analyse
    from rigkit.files import require_new

    if report:
        require_new(report)
    result = analyse(
        file,
        kind,
        rig=rig,
        channel=channel,
        tacho=tacho,
        time=time,
        time_unit=time_unit,
        rate=rate,
        start=start,
        stop=stop,
    )
    print_result(result, as_json=json)
    if report:
        from rigkit.report import write_report

        say(f"Report: {write_report(result, report)}", stderr=json)
