"""`rigkit init`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rigkit.cli import options


def init(
    experiment: Annotated[str | None, Argument(help="Leave it out to list the experiments.")] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Write the files here.")] = Path(),
    json: options.Json = False,
) -> None:
    """Write a rig file and an Arduino sketch to start from."""
    from rigkit.cli.output import print_json, say
    from rigkit.commissioning.starter import init
    from rigkit.errors import InputError
    from rigkit.experiments.catalogue import experiment_names

    if experiment is None:
        raise InputError(f"name an experiment: {', '.join(experiment_names())}.")
    rig, sketch = init(experiment, out)
    if json:
        print_json({"rig": str(rig), "sketch": str(sketch)})
        return
    say(f"Wrote {rig} and {sketch}. Next:", "bold")
    say(f"1. Open {sketch / f'{sketch.name}.ino'} in the Arduino IDE.")
    say("2. Wire the board as its rig.h tab says, put your sensors' figures there, and upload.")
    say(f"3. Put your rig's values in {rig}.")
    say(f"4. Find the port with `rigkit ports`, and check it: rigkit doctor --port PORT --rig {rig}")
    say(f"5. rigkit run {experiment} --port PORT --rig {rig}")
