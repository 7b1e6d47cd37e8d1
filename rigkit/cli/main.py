"""The `rigkit` program: finds the commands, and turns errors into one line."""

import importlib
import os
import pkgutil
import sys

import typer

from rigkit.cli import commands
from rigkit.cli.spelling import spell_missing_symbols
from rigkit.errors import RigkitError

# The order of `rigkit --help`: what a student needs first, then the technician, then the lecturer.
_ORDER = "demo run live record analyse info export solve compare ports doctor init calibrate sheet sim"
INTERRUPTED = 130


def build() -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_root)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in sorted(names, key=_ORDER.split().index):
        module = importlib.import_module(f"{commands.__name__}.{name}")
        app.command(name, **getattr(module, "SETTINGS", {}))(getattr(module, name))
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit."""
    spell_missing_symbols()
    # The matrices here are small, so more threads only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        build()(arguments, prog_name="rigkit")
    except (RigkitError, OSError, MemoryError) as error:
        from rigkit.cli.output import print_error

        print_error(_explained(error), as_json="--json" in (sys.argv if arguments is None else arguments))
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _explained(error: Exception) -> Exception:
    """What the system refuses, such as a name that is too long, is no fault of the program either."""
    if isinstance(error, MemoryError):
        return RigkitError("there is not enough memory. Take a part of the file with --from and --to.")
    if isinstance(error, OSError) and error.strerror:
        return RigkitError(f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}.")
    return error


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"rigkit {version('rigkit')}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(False, "--version", callback=_print_version, help="Show the version."),
) -> None:
    """Run Dynamics of Machines lab rigs, and compare what they measure with theory.

    Start with `rigkit demo`, which needs no hardware.
    """
