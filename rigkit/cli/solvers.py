"""What `rigkit solve` prints: the list, a solver's help, and answers."""

import textwrap
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rigkit.cli.output import console, print_error, print_json, print_result, print_table, say
from rigkit.errors import InputError
from rigkit.files import new_file, require_new
from rigkit.results import Result
from rigkit.solving.problem import Problem
from rigkit.solving.solve import answer, from_file
from rigkit.solving.typed import read_given
from rigkit.theory.catalogue import TOPICS, find_solver, solvers


def print_list(*, as_json: bool) -> None:
    from rigkit.solving.reference import summary

    listed = {topic: {name: summary(found) for name, found in solvers(topic).items()} for topic in TOPICS}
    if as_json:
        print_json(
            {"solvers": [{"name": n, "topic": t, "summary": s} for t in listed for n, s in listed[t].items()]}
        )
        return
    width = max(console().width, 50)
    for topic, summaries in listed.items():
        say(topic.capitalize(), "bold")
        for name, text in summaries.items():
            say(textwrap.fill(text, width, initial_indent=f"  {name:25}", subsequent_indent=" " * 27))
    say("\n`rigkit solve NAME --help` shows a solver's formula, inputs and an example.")


def print_help(name: str) -> None:
    from rigkit.solving.reference import command, reference

    page, width = reference(find_solver(name)), max(console().width, 50)
    say(f"{page.name}: {page.summary}", "bold")
    for block in page.model:
        say("\n" + (block if block.startswith(" ") else textwrap.fill(block, width)))
    print_table(page.inputs)
    print_table(page.outputs)
    say("\nExample", "bold")
    say(f"  rigkit solve {page.name} {command(page.example)}")
    say("\n`rigkit solve --help` shows how to find an unknown input, sweep one, or plot.", "dim")


def work_out(
    solver: str,
    file: Path | None,
    inputs: Mapping[str, str],
    how: Mapping[str, Any],
    plot: Path | None,
    *,
    as_json: bool,
) -> int:
    """Print the answer to each case, and return the exit status."""
    blank = Problem(find_solver(solver))
    held = read_given(file) if file else {}
    if not isinstance(held, list):
        check_plot(plot)
        result = answer(from_file(blank, held, file).updated(inputs), **how)
        if plot:
            save_plot(result, plot, f"{solver} has no figure for these inputs: add --sweep NAME=FROM..TO.")
        _print(result, how, as_json=as_json)
        if plot:
            say(f"Plot: {plot}", stderr=as_json)
        return 0
    if plot or not held:
        raise InputError(f"{file} holds a list of {len(held)} cases: give one{' to --plot' if plot else ''}.")
    status = 0
    for number, case in enumerate(held, 1):
        try:
            result = answer(from_file(blank, case, None).updated(inputs), **how)
        except InputError as error:
            print_error(InputError(f"case {number}: {error}"), as_json=as_json)
            status = 1
        else:
            _print(replace(result, title=f"{result.title}, case {number}"), how, as_json=as_json)
    return status


def check_plot(plot: Path | None) -> None:
    if plot:
        if plot.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise InputError(
                f"{plot}: a plot is written as .png, .svg or .pdf. End the name with one of those."
            )
        require_new(plot)


def save_plot(result: Result, plot: Path, if_none: str) -> None:
    from rigkit.figures.draw import render

    if not result.figures:
        raise InputError(if_none)
    try:
        picture = render(result.figures, plot.suffix[1:].lower())
    except (ValueError, ArithmeticError) as error:
        raise InputError("the numbers are too large or too small to plot: check their units.") from error
    with new_file(plot) as file:
        file.write(picture)


def _print(result: Result, how: Mapping[str, Any], *, as_json: bool) -> None:
    if not as_json:
        from rigkit.solving.layout import for_people

        result = for_people(result, swept=how["sweep"] is not None)
    print_result(result, as_json=as_json)
