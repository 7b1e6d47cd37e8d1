"""`rigkit demo`."""

from pathlib import Path
from typing import Annotated

from typer import Option


def demo(
    out: Annotated[Path, Option(metavar="DIR", help="Put the runs and the report here.")] = Path(
        "rigkit-demo"
    ),
) -> None:
    """Run three experiments on simulated rigs. Needs no hardware."""
    from rigkit.cli.output import print_result, say

    say("Running three experiments. The rigs are simulated; the driver and the analysis are the real ones.")

    from rigkit.experiments.demo import run_demo
    from rigkit.files import free_name
    from rigkit.report import write_report

    results = []
    for result in run_demo(out):
        print_result(result)
        results.append(result)
    report = write_report(results, free_name(out / "report.html"))
    say(f"\nAll three rigs were simulated.\nRuns:   {out.resolve()}\nReport: {report.resolve()}", "bold")
    say("Next, follow the prompts yourself: rigkit run free-vibration --port sim://vibration")
