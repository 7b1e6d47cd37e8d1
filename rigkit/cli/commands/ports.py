"""`rigkit ports`."""

from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def ports(
    names: Annotated[list[str] | None, Argument(metavar="[PORT]...", help="Only these ports.")] = None,
    probe: Annotated[
        bool, Option("--probe", help="Open each USB port to see what runs on it. This reboots an Arduino.")
    ] = False,
    json: options.Json = False,
) -> None:
    """List the serial ports, and what is on them."""
    from dataclasses import asdict

    from rigkit.cli.output import print_json, say
    from rigkit.commissioning.ports import list_ports
    from rigkit.sim import rig_names

    found, simulated = list_ports(names or (), probe=probe), [f"sim://{name}" for name in rig_names()]
    if json:
        print_json({"ports": [asdict(port) for port in found], "simulated": simulated})
        return
    for port in found:
        say(
            f"{port.port}  {port.description}{f' (USB {port.usb_id})' if port.usb_id else ''}".strip(), "bold"
        )
        if port.board:
            kind = "rigkit's firmware" if port.protocol == "framed" else "printed lines"
            say(f"    {port.board}: {kind} at {port.baud} baud, with {', '.join(port.channels)}")
        elif port.problem:
            say(f"    {port.problem[:1].upper()}{port.problem[1:]}", "yellow")
    if names:
        return
    if not any(port.usb_id for port in found):
        say("No board is on USB. Try another lead (some only charge); a CH340 board may need its driver.")
    elif not probe:
        say("No port was opened. --probe shows what runs on each, but reboots an Arduino.", "dim")
    say(f"Simulated rigs: {', '.join(simulated)}", "dim")
