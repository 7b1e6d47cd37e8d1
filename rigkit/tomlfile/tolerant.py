"""Reading TOML as it comes from Notepad, Word or Excel."""

import re
import tomllib
from typing import Any

from rigkit.errors import InputError

# What word processors and spreadsheets put in place of quotes, spaces and the minus sign.
_TYPOGRAPHY = str.maketrans("“”„‘’\u00a0\u202f−", '"""' + "''" + "  -")
# Excel saves a line that holds quotes as a quoted cell, and pads it with the separators of empty cells.
_CELL = re.compile(r'"((?:[^"]|"")*+)"')
_BARE_SETTING = re.compile(r"""(\s*+[\w.-]++\s*+=\s*+)([^"'\[{#\\][^"#\\]*+)(#.*)?""")
_DECIMAL_COMMA = re.compile(r"[-+]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+(?:[eE][-+]?\d+)?")  # but not 1,500


def parse_toml(text: str, source: str) -> dict[str, Any]:
    """The tables in `text`. Valid TOML is never altered. `source` names the file in messages.

    >>> parse_toml("mass = 2,5 kg  # on the scales\\nscale = 0,5", "rig.toml")
    {'mass': '2,5 kg', 'scale': 0.5}
    """
    lines = text.translate(_TYPOGRAPHY).split("\n")
    readings = [text, "\n".join(map(_quoted, map(_from_cell, lines))), "\n".join(map(_quoted, lines))]
    for reading in readings:
        try:
            return tomllib.loads(reading)
        except (ValueError, RecursionError) as error:
            problem = error
    hint = 'Write each setting as in mass = "2.5 kg", and a list as in loads = ["1 kg", "2 kg"].'
    raise InputError(f"{source} is not valid TOML: {problem}. {hint}")


def _from_cell(line: str) -> str:
    bare = line.rstrip(";\t ")
    cell = _CELL.fullmatch(bare)
    return cell[1].replace('""', '"') if cell else bare


def _quoted(line: str) -> str:
    """A setting whose value was typed with no quotes, with them."""
    setting = _BARE_SETTING.fullmatch(line)
    if setting is None:
        return line
    key, value = setting[1], setting[2].strip()
    if _DECIMAL_COMMA.fullmatch(value):
        return key + value.replace(",", ".")
    try:
        tomllib.loads(f"key = {value}")
    except ValueError:
        return f'{key}"{value}"'
    return line
