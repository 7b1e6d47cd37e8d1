"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

Json = Annotated[bool, Option("--json", help="Print JSON and nothing else.")]
Yes = Annotated[bool, Option("--yes", help="Answer every prompt.")]
Report = Annotated[Path | None, Option(metavar="OUT.html", help="Write a report here.")]
Rig = Annotated[Path | None, Option(metavar="RIG.toml", help="The rig file.")]
PORT_HELP = "COM3, /dev/ttyUSB0, sim://vibration or any pyserial URL."
Port = Annotated[str, Option(help=PORT_HELP)]
Baud = Annotated[int | None, Option(min=1, metavar="N", help="The baud rate; found by trial if left out.")]
Protocol = Annotated[
    str, Option(metavar="auto|framed|lines", help="Whether the board runs rigkit's firmware or only prints.")
]
Time = Annotated[str | None, Option(metavar="C", help="The time column: its name, or position from 1.")]
TimeUnit = Annotated[str | None, Option(metavar="s|ms|us", help="The time column's unit.")]
Rate = Annotated[float | None, Option(metavar="HZ", help="Samples a second, for a file with no time.")]
Channel = Annotated[str | None, Option(metavar="C", help="The signal: its name, or position from 1.")]
Tacho = Annotated[str | None, Option(metavar="C", help="The once-a-turn signal.")]
Start = Annotated[float | None, Option("--from", metavar="S", help="Seconds from the first sample.")]
Stop = Annotated[float | None, Option("--to", metavar="S", help="Seconds from the first sample.")]
