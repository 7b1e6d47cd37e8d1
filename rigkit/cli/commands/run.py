"""`rigkit run`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def run(
    experiment: Annotated[str | None, Argument(help="Leave it out to list the experiments.")] = None,
    port: Annotated[str | None, Option(help=options.PORT_HELP)] = None,
    rig: options.Rig = None,
    out: Annotated[Path | None, Option(metavar="RUN.rig", help="Store the run here.")] = None,
    yes: options.Yes = False,
    report: options.Report = None,
    resume: Annotated[
        Path | None, Option(metavar="RUN.rig", help="Go on with a run that was cut short.")
    ] = None,
    protocol: options.Protocol = "auto",
    baud: options.Baud = None,
    json: options.Json = False,
) -> None:
    """Run an experiment step by step, and compare it with theory."""
    from rigkit.cli.output import print_result, say
    from rigkit.cli.progress import Bar
    from rigkit.cli.terminal import Terminal
    from rigkit.errors import InputError
    from rigkit.experiments.catalogue import experiment_names, find_experiment
    from rigkit.experiments.session import Session, last_port, unthrottled
    from rigkit.files import free_name, require_new
    from rigkit.recordings.runfile import summarise_run
    from rigkit.report import write_report

    if report:
        require_new(report)
    if resume:
        summary = summarise_run(resume)
        if rig or out or experiment not in (None, summary.experiment):
            raise InputError(
                f"{resume} keeps its own experiment, rig file and name. Give only --resume and --port."
            )
        port = port or last_port(resume)
        session = Session.resume(resume, unthrottled(port) if yes else port, baud=baud, protocol=protocol)
    elif experiment is None:
        raise InputError(f"name an experiment: {', '.join(experiment_names())}.")
    elif port is None:
        simulated = f"sim://{find_experiment(experiment).simulated_rig}"
        raise InputError(f"give --port: one that `rigkit ports` lists, or {simulated} to practise.")
    else:
        port = unthrottled(port) if yes else port
        session = Session.begin(experiment, port, rig=rig, out=out, baud=baud, protocol=protocol)
    try:
        with session, Bar() as bar:
            say(f"{session.setup.experiment.title} on {session.acquisition.board.name}", "bold", stderr=True)
            say(f"Recording to {session.path}. Ctrl-C stops the rig and keeps the run.", stderr=True)
            result = session.perform(Terminal(bar, yes=yes))
    except BaseException:
        hint = "" if session.finished else f" To go on: rigkit run --resume {session.path}"
        say(f"\nThe run is kept in {session.path}.{hint}", stderr=True)
        raise
    print_result(result, as_json=json)
    report = write_report(result, report or free_name(session.path.with_suffix(".html")))
    say(f"\nRun: {session.path}\nReport: {report}", stderr=json)
