"""`rigkit sim`."""

import contextlib
from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def sim(
    rig: Annotated[str | None, Argument(help="As after sim://, for example 'vibration?seed=7'.")] = None,
    tcp: Annotated[
        int | None,
        Option(metavar="PORT", help="Listen on this machine's TCP port (0: any) instead of a pty."),
    ] = None,
    json: options.Json = False,
) -> None:
    """Serve a simulated rig to other programs."""
    from rigkit.cli.output import print_json, say
    from rigkit.errors import InputError
    from rigkit.sim import rig_names
    from rigkit.sim.serve import serve

    if rig is None:
        raise InputError(f"name a simulated rig: {', '.join(rig_names())}.")
    with serve(rig, tcp=tcp) as server, contextlib.suppress(KeyboardInterrupt):
        if json:
            print_json({"port": server.address})
        else:
            print(server.address, flush=True)
            say(f"The simulated rig is there: use --port {server.address}. Ctrl-C stops it.", stderr=True)
        server.wait()
