"""`rigkit doctor`."""

from typing import Annotated

from typer import Exit, Option

from rigkit.cli import options
from rigkit.cli.levels import Levels, parse_levels

_STYLES = {"ok": "", "warning": "yellow", "fault": "bold red", "unchecked": "cyan"}


def doctor(
    port: options.Port,
    rig: options.Rig = None,
    duration: Annotated[float, Option(metavar="SECONDS", help="How long to listen.")] = 4.0,
    outputs: Levels = None,
    protocol: options.Protocol = "auto",
    baud: options.Baud = None,
    json: options.Json = False,
) -> None:
    """Check a board's link and signals, and say what to do."""
    from rigkit.cli.output import print_json, say
    from rigkit.commissioning.doctor import doctor

    levels = parse_levels(outputs)
    say(f"Listening to {port}...", "dim", stderr=True)
    found = doctor(port, rig=rig, duration=duration, outputs=levels, protocol=protocol, baud=baud)
    if json:
        print_json(found.to_dict())
    else:
        for each in found.findings:
            subject = f"{each.channel}: " if each.channel else ""
            say(f"{each.status:<10}{each.check:<10}{subject}{each.message}", _STYLES[each.status])
            if each.remedy:
                say(f"{'':<20}{each.remedy}")
        faults, warnings = (sum(f.status == kind for f in found.findings) for kind in ("fault", "warning"))
        say(f"\nFaults: {faults}. Warnings: {warnings}.", "bold")
    if not found.ok:
        raise Exit(1)
