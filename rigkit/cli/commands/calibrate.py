"""`rigkit calibrate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def calibrate(
    kind: Annotated[str, Argument(metavar="KIND", help="load-cell, accelerometer, tacho or spring.")],
    readings: Annotated[
        Path | None, Argument(help="A table of readings, or a certificate to fit again.")
    ] = None,
    port: Annotated[str | None, Option(help="Be guided on this port; sim://calibration to practise.")] = None,
    channel: Annotated[str | None, Option(metavar="C", help="The sensor's channel, or column.")] = None,
    masses: Annotated[str | None, Option(metavar="LIST", help='The totals to put on: "0.5 1 2 kg".')] = None,
    known: Annotated[str | None, Option(metavar="C", help="A table's column of known values.")] = None,
    unit: Annotated[str | None, Option(metavar="g|kg|N", help="The unit of a table's known values.")] = None,
    tolerance: Annotated[
        str | None, Option(metavar="SHARE", help='That of the known values: "0.1 %".')
    ] = None,
    profile: Annotated[str | None, Option(metavar="PART", help="Check against this data sheet.")] = None,
    leave_out: Annotated[list[int] | None, Option(metavar="N", help="Fit without this point.")] = None,
    sensor: Annotated[str | None, Option(metavar="NAME", help="The name on the certificate.")] = None,
    days: Annotated[int, Option(metavar="N", help="How long the certificate holds.")] = 365,
    out: Annotated[Path | None, Option(metavar="OUT.toml", help="Write the certificate here.")] = None,
    report: options.Report = None,
    yes: options.Yes = False,
    protocol: options.Protocol = "auto",
    baud: options.Baud = None,
    json: options.Json = False,
) -> None:
    """Calibrate a sensor or a spring, and write its certificate."""
    from rigkit.cli.output import print_result, say
    from rigkit.cli.progress import Bar
    from rigkit.cli.terminal import Terminal
    from rigkit.experiments.calibrating.calibrate import calibrate
    from rigkit.experiments.session import unthrottled
    from rigkit.files import require_new

    if report:
        require_new(report)
    with Bar() as bar:
        result = calibrate(
            kind,
            readings,
            port=unthrottled(port) if port and yes else port,
            channel=channel,
            masses=masses,
            known=known,
            unit=unit,
            tolerance=tolerance,
            profile=profile,
            leave_out=leave_out or (),
            sensor=sensor,
            days=days,
            out=out,
            operator=Terminal(bar, yes=yes),
            baud=baud,
            protocol=protocol,
        )
    print_result(result, as_json=json)
    if report:
        from rigkit.report import write_report

        say(f"Report: {write_report(result, report)}", stderr=json)
