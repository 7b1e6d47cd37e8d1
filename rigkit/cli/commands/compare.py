"""`rigkit compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def compare(
    solver: Annotated[str, Argument(metavar="SOLVER", help="One that `rigkit solve` lists.")],
    readings: Annotated[
        Path, Argument(metavar="READINGS", help="A CSV or Excel table, with headings like 'Load (kg)'.")
    ],
    inputs: Annotated[
        list[str] | None, Argument(metavar="[name=value ...]", help="The apparatus's constants.")
    ] = None,
    given: Annotated[
        Path | None, Option("--input", metavar="GIVEN.json|toml", help="A file of constants.")
    ] = None,
    fit: Annotated[list[str] | None, Option(metavar="NAME", help="Estimate this input.")] = None,
    column: Annotated[
        list[str] | None, Option(metavar="NAME=C", help="A column's meaning, where it is not matched.")
    ] = None,
    tolerance: Annotated[
        list[str] | None, Option(metavar="NAME=U", help="A column's uncertainty, as in speed=5rpm.")
    ] = None,
    plot: Annotated[Path | None, Option(metavar="OUT.png|svg|pdf", help="Draw readings and theory.")] = None,
    report: options.Report = None,
    json: options.Json = False,
) -> None:
    """Set a table of readings from any apparatus beside theory."""
    from rigkit.cli.output import print_result, say
    from rigkit.cli.solvers import check_plot, save_plot
    from rigkit.files import require_new
    from rigkit.solving.compare import compare_posed
    from rigkit.solving.solve import pose
    from rigkit.solving.typed import assignments

    check_plot(plot)
    if report:
        require_new(report)
    result = compare_posed(
        pose(solver, given, assignments(inputs or ())),
        readings,
        [name for names in fit or () for name in names.split(",")],
        assignments(column or ()),
        assignments(tolerance or ()),
    )
    if plot:
        save_plot(result, plot, "there is nothing to plot: no column holds a measured output.")
    print_result(result, as_json=json)
    if plot:
        say(f"Plot: {plot}", stderr=json)
    if report:
        from rigkit.report import write_report

        say(f"Report: {write_report(result, report)}", stderr=json)
