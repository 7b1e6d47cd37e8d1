"""The --set option, which drives a board's outputs."""

from typing import Annotated

from typer import Option

from rigkit.errors import InputError

Levels = Annotated[
    list[str] | None, Option("--set", metavar="OUTPUT=VALUE", help="Drive an output, as in motor=0.5.")
]


def parse_levels(settings: list[str] | None) -> dict[str, float]:
    try:
        return {name: float(value) for name, value in (setting.split("=") for setting in settings or ())}
    except ValueError:
        raise InputError("--set takes an output and a number, as in --set motor=0.5.") from None
