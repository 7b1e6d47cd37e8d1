"""`rigkit solve`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Exit, Option

from rigkit.cli import options

# What --help shows depends on the solver.
SETTINGS = {"add_help_option": False}


def solve(
    context: Context,
    solver: Annotated[str | None, Argument(metavar="[SOLVER]", help="Leave it out for a list.")] = None,
    inputs: Annotated[
        list[str] | None, Argument(metavar="[name=value ...]", help="Such as speed=150rpm load=40+-0.2kg.")
    ] = None,
    given: Annotated[
        Path | None, Option("--input", metavar="GIVEN.json|toml", help="Inputs, or a JSON list of cases.")
    ] = None,
    find: Annotated[str | None, Option(metavar="NAME[=FROM..TO]", help="Solve for this input.")] = None,
    target: Annotated[str | None, Option(metavar="OUTPUT=VALUE", help="What --find must meet.")] = None,
    sweep: Annotated[str | None, Option(metavar="NAME=FROM..TO", help="Step this input.")] = None,
    steps: Annotated[int, Option(metavar="N", help="The rows of a sweep.")] = 11,
    output: Annotated[list[str] | None, Option(metavar="NAME", help="Keep this output in a sweep.")] = None,
    plot: Annotated[
        Path | None, Option(metavar="OUT.png|svg|pdf", help="Draw the sweep, or the subject's figure.")
    ] = None,
    json: options.Json = False,
    explain: Annotated[bool, Option("--help", help="Show this, or a solver's formula and inputs.")] = False,
) -> None:
    """Work out a textbook problem, for any unknown and with tolerances."""
    from rigkit.cli import solvers
    from rigkit.errors import InputError
    from rigkit.solving.typed import assignments

    if solver is None and explain:
        print(context.get_help())
    elif solver is None or "=" in solver:
        if solver or given or find or target or sweep or plot:
            raise InputError(
                "name the solver first, as in `rigkit solve prony-brake`. `rigkit solve` lists them."
            )
        solvers.print_list(as_json=json)
    elif explain:
        solvers.print_help(solver)
    else:
        how: dict[str, Any] = {"find": find, "target": target, "sweep": sweep, "steps": steps}
        how["outputs"] = [name for names in output or () for name in names.split(",")]
        raise Exit(solvers.work_out(solver, given, assignments(inputs or ()), how, plot, as_json=json))
