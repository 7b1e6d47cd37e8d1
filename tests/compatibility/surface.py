"""All that a user's program may rely on, a line each.

To release more: python -m tests.compatibility.surface > tests/compatibility/surface.txt
"""

import dataclasses
import inspect

import typer.main

import rigkit
from rigkit.cli.main import build


def commands():
    for name, command in typer.main.get_command(build()).commands.items():
        flags = [flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")]
        yield f"rigkit {name}", flags


def functions():
    for module in (rigkit, rigkit.theory):
        for name in module.__all__:
            thing = getattr(module, name)
            if dataclasses.is_dataclass(thing):
                words = [field.name for field in dataclasses.fields(thing)]
            elif inspect.isclass(thing):
                words = []
            else:
                signature = inspect.signature(thing)
                words = [
                    key if item.kind == item.KEYWORD_ONLY else f"{place}:{key}"
                    for place, (key, item) in enumerate(signature.parameters.items(), 1)
                    if item.kind != item.VAR_KEYWORD
                ]
                if module is rigkit.theory:
                    words += [f"->{field.name}" for field in dataclasses.fields(signature.return_annotation)]
            yield f"{module.__name__}.{name}", words


def surface():
    return dict([*commands(), *functions()])


if __name__ == "__main__":
    for name, words in surface().items():
        print(f"{name} |", *words)
