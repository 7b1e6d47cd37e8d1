from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rigkit.cli.options import Json, Rate, Rig, Start, Stop, Time, TimeUnit


def export(
    file: Annotated[Path, Argument(metavar="FILE", help="A run file, or a recording from another program.")],
    out: Annotated[Path, Argument(metavar="OUT.{csv,xlsx,mat,npz}", help="The file to make.")],
    channel: Annotated[
        list[str] | None, Option(metavar="C", help="Only this channel; may be repeated.")
    ] = None,
    start: Start = None,
    stop: Stop = None,
    decimal_comma: Annotated[bool, Option("--decimal-comma", help="Write 1,5;2,5 in a CSV file.")] = False,
    calibrated: Annotated[
        bool, Option("--calibrated", help="Scale the sensors by the run's rig file, or by --rig.")
    ] = False,
    rig: Rig = None,
    time: Time = None,
    time_unit: TimeUnit = None,
    rate: Rate = None,
    json: Json = False,
) -> None:
    """Save a recording for Excel, MATLAB or Python, with its units and every digit."""
    from rigkit.cli.output import print_json, say
    from rigkit.recordings import exporting
    from rigkit.recordings.loading import load_part, with_channels
    from rigkit.recordings.timing.base import TimeOptions

    exporting.check_destination(out, decimal_comma=decimal_comma)
    recording = load_part(file, TimeOptions(time, time_unit, rate), start, stop)
    if calibrated or rig:
        from rigkit.experiments.calibrated import apply_calibration

        recording = apply_calibration(recording, rig)
    recording = with_channels(recording, channel or ())
    exporting.export(recording, out, decimal_comma=decimal_comma)
    if json:
        warnings = [asdict(caveat) for caveat in recording.warnings]
        print_json({"file": str(out), "assumed": list(recording.assumed), "warnings": warnings})
        return
    for line in recording.assumed:
        say(f"Assumed: {line}", "dim")
    for caveat in recording.warnings:
        say(f"Warning ({caveat.code}): {caveat.message}", "yellow")
    if recording.rig_text:
        say("The values are the board's own. --calibrated scales them by the run's rig file.", "dim")
    say(f"Wrote {out}.")
