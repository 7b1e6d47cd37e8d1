"""`rigkit analyse` on several files."""

import importlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rigkit.cli.output import print_error, print_json, print_result, say
from rigkit.cli.progress import Bar
from rigkit.errors import InputError
from rigkit.experiments.batch.parallel import SUMMARY_NAME, Outcome, analyse_many, data_files
from rigkit.experiments.catalogue import read_setup, require_known
from rigkit.files import free_name

# These take a second to import, which is best spent while the workers are busy.
_FOR_THE_REPORT = ("rigkit.figures.draw", "rigkit.report", "matplotlib.backends.backend_svg")


def analyse_class(
    paths: Sequence[Path],
    kind: str | None,
    options: Mapping[str, Any],
    summary: Path | None,
    report: Path | None,
    *,
    as_json: bool,
) -> int:
    """Analyse, print and write. A folder always gets a summary and a report. Returns the exit status."""
    # A mistake that every file would share is said once.
    require_known(kind)
    if options["rig"]:
        read_setup(options["rig"])
    if summary and summary.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{summary}: the summary must end in .csv or .xlsx.")
    folder = any(path.is_dir() for path in paths)
    if folder:
        summary = summary or free_name(Path(f"{SUMMARY_NAME}.csv"))
        report = report or free_name(Path(f"{SUMMARY_NAME}.html"))
    files, outcomes = data_files(paths), list[Outcome]()
    with Bar() as bar:
        bar.show(text := f"Analysing {len(files)} files", 0.0)
        for outcome in analyse_many(files, kind, **options):
            if report and not outcomes:
                for module in _FOR_THE_REPORT:
                    importlib.import_module(module)
            outcomes.append(outcome)
            if as_json:
                bar.clear()
                body = outcome.result.to_dict() if outcome.result else {"error": outcome.error}
                print_json({"file": str(outcome.file), **body})
            bar.show(text, len(outcomes) / len(files), f": {len(outcomes)} done")

    from rigkit.experiments.batch.overview import class_overview

    overview = class_overview(outcomes)
    if not as_json:
        for outcome in () if folder else outcomes:
            if outcome.result:
                say(f"\n{outcome.file}", "bold")
                print_result(outcome.result)
        for part in overview[:-1]:
            print_result(part)
    failed = [outcome for outcome in outcomes if outcome.result is None]
    for outcome in failed:
        print_error(InputError(outcome.error))
    say(f"{len(files) - len(failed)} of {len(files)} files gave a result.", stderr=as_json)
    if summary:
        from rigkit.experiments.batch.summary import write_summary

        write_summary(outcomes, summary)
        say(f"Summary: {summary}", stderr=as_json)
    if report:
        from rigkit.report import write_report

        say(f"Report: {write_report(overview, report)}", stderr=as_json)
    return 1 if failed else 0
