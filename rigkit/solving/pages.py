"""The manual's reference pages, one a topic. `python -m rigkit.solving.pages docs/theory` writes them."""

import inspect
import sys
import textwrap
from pathlib import Path

from rigkit.results.tables import Table
from rigkit.solving.pictures import PICTURES
from rigkit.solving.reference import Reference, command, reference
from rigkit.theory.catalogue import TOPICS, solvers, topic

_NOTICE = "<!-- Generated from the solvers by `python -m rigkit.solving.pages docs/theory`. -->"


def pages() -> dict[str, str]:
    """Each page's text, by its file's name."""
    found, rows = {}, []
    for title in TOPICS:
        entries = [reference(solver) for solver in solvers(title).values()]
        blocks = [_NOTICE, f"# {title.capitalize()}", inspect.cleandoc(topic(title).__doc__ or "")]
        found[f"{title}.md"] = "\n\n".join(blocks + [_entry(entry) for entry in entries]) + "\n"
        links = ", ".join(f"[{entry.name}]({title}.md#{entry.name})" for entry in entries)
        rows.append([f"[{title.capitalize()}]({title}.md)", links])
    introduction = (
        "[Solving problems](../solvers.md) says how to type inputs. In Python each solver is a function of\n"
        "`rigkit.theory`, with underscores for hyphens, and takes and gives floats in SI."
    )
    index = [_NOTICE, "# The solvers", introduction, _table(Table("", ["Topic", "Solvers"], rows))]
    return {"README.md": "\n\n".join(index) + "\n", **found}


def _entry(entry: Reference) -> str:
    model = [
        f"```text\n{textwrap.dedent(block)}\n```" if block.startswith(" ") else block for block in entry.model
    ]
    drawn = " `--plot` draws its figure." * (entry.name in PICTURES)
    example = f"```text\nrigkit solve {entry.name} {command(entry.example)}\n```"
    return "\n\n".join(
        [
            f"## {entry.name}",
            entry.summary + drawn,
            *model,
            *map(_named, (entry.inputs, entry.outputs)),
            example,
        ]
    )


def _named(table: Table) -> str:
    rows = [[f"`{row[0]}`", *row[1:]] for row in table.rows]
    return _table(Table("", [table.title.removesuffix("s"), *table.headings[1:]], rows))


def _table(table: Table) -> str:
    rows = [table.headings, ["---"] * len(table.headings), *table.rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(sys.argv[1]) / name).write_text(text, encoding="utf-8", newline="\n")
