"""`rigkit demo`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from rigkit.cli import options

Folder = Annotated[Path, Option(metavar="DIR", help="Put the runs and the report here.")]


def demo(out: Folder = Path("rigkit-demo"), json: options.Json = False) -> None:
    """Run three experiments on simulated rigs. Needs no hardware."""
    from rigkit.cli.output import print_json, print_result, say

    intro = (
        "Running three experiments. The rigs are simulated; the driver and the analysis are the real ones."
    )
    say(intro, stderr=json)

    from rigkit.experiments.demo import run_demo
    from rigkit.files import free_name
    from rigkit.report import write_report

    results = []
    for result in run_demo(out):
        if json:
            print_json({"file": result.source, **result.to_dict()})
        else:
            print_result(result)
        results.append(result)
    report = write_report(results, free_name(out / "report.html"))
    where = f"Runs:   {out.resolve()}\nReport: {report.resolve()}"
    say(f"\nAll three rigs were simulated.\n{where}", "bold", stderr=json)
    say("Next, follow the prompts yourself: rigkit run free-vibration --port sim://vibration", stderr=json)
