"""`rigkit analyse`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from rigkit.cli import options


def analyse(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Files, or a class's folder.")],
    kind: Annotated[
        str | None, Option("--as", metavar="KIND", help="decay, rotor, spectrum or an experiment.")
    ] = None,
    rig: options.Rig = None,
    report: options.Report = None,
    channel: options.Channel = None,
    tacho: options.Tacho = None,
    pulses_per_turn: Annotated[int | None, Option(metavar="N", help="If the tacho gives several.")] = None,
    time: options.Time = None,
    time_unit: options.TimeUnit = None,
    rate: options.Rate = None,
    start: options.Start = None,
    stop: options.Stop = None,
    summary: Annotated[
        Path | None, Option(metavar="OUT.csv|xlsx", help="Write a table with a row a file.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Analyse a run, a file from another instrument, or a whole class's."""
    from rigkit.cli.output import print_result, say
    from rigkit.files import require_new

    for path in filter(None, (report, summary)):
        require_new(path)
    how: dict[str, Any] = {"rig": rig, "channel": channel, "tacho": tacho, "start": start, "stop": stop}
    how |= {"time": time, "time_unit": time_unit, "rate": rate, "pulses_per_turn": pulses_per_turn}
    if len(files) > 1 or files[0].is_dir() or summary:
        from rigkit.cli.batch import analyse_class

        raise Exit(analyse_class(files, kind, how, summary, report, as_json=json))

    from rigkit.experiments.analysis import analyse

    result = analyse(files[0], kind, **how)
    print_result(result, as_json=json)
    if report:
        from rigkit.report import write_report

        say(f"Report: {write_report(result, report)}", stderr=json)
