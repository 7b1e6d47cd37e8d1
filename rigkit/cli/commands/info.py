from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from rigkit.cli.options import Json, Rate, Time, TimeUnit

if TYPE_CHECKING:
    from rigkit.recordings.describing import Description

_GAPS_SHOWN = 10


def info(
    file: Annotated[Path, Argument(metavar="FILE", help="A run file, or a recording from another program.")],
    time: Time = None,
    time_unit: TimeUnit = None,
    rate: Rate = None,
    json: Json = False,
) -> None:
    """Show what a file holds, and what was assumed in reading it."""
    from rigkit.cli.output import print_json
    from rigkit.recordings import describe

    description = describe(file, time=time, time_unit=time_unit, rate=rate)
    if json:
        print_json(description.to_dict())
    else:
        _show(file, description)


def _show(file: Path, found: "Description") -> None:
    from rigkit.cli.output import print_table, say
    from rigkit.results.tables import Table, unit_text

    facts = [found.experiment, found.simulated and "simulated", found.duration and f"{found.duration:.6g} s"]
    title = ", ".join(str(fact) for fact in [file.name, *facts] if fact)
    rows = [
        [c.name, unit_text(c.unit), str(c.samples), f"{c.rate:.6g}" if c.rate else "?"]
        for c in found.channels
    ]
    rows += [[name, "tacho edges", str(count), ""] for name, count in found.tachos.items()]
    print_table(Table(title, ["Channel", "Unit", "Samples", "Rate (Hz)"], rows))
    if found.captures:
        rows = [[c.name, f"{c.start:.3f}", f"{c.stop:.3f}"] for c in found.captures]
        print_table(Table("Captures", ["Name", "From (s)", "To (s)"], rows))
    if found.gaps:
        rows = [
            [f"{gap.start:.10g}", f"{gap.stop - gap.start:.4g}", str(gap.samples or "unknown"), gap.cause]
            for gap in found.gaps[:_GAPS_SHOWN]
        ]
        more = f" (the first {_GAPS_SHOWN} of {len(found.gaps)})" * (len(found.gaps) > _GAPS_SHOWN)
        print_table(Table(f"Gaps{more}", ["At (s)", "Length (s)", "Samples lost", "Cause"], rows))
    say("")
    for note in found.notes:
        say(f"Note at {note.time:.3f} s: {note.text}")
    if not found.complete:
        say("Incomplete: the recording was cut short. What was saved can still be analysed.", "yellow")
    for line in found.assumed:
        say(f"Assumed: {line}", "dim")
    for caveat in found.warnings:
        say(f"Warning ({caveat.code}): {caveat.message}", "yellow")
