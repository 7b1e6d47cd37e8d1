"""The textbook cases, and how a solver's JSON is held to them."""

import math
import tomllib
from pathlib import Path

CASES = [
    case
    for file in sorted((Path(__file__).parent / "cases").glob("*.toml"))
    for case in tomllib.loads(file.read_text(encoding="utf-8"))["case"]
]
BY_ID = {case["id"]: case for case in CASES}
FIRST = list({case["solver"]: case for case in reversed(CASES)}.values())[::-1]


def misses(found, expected, where=""):
    """Where `found` is off by more than 0.1 % or 0.1°, or has another unit."""
    if isinstance(expected, dict):
        for name, item in expected.items():
            yield from (
                misses(found[name], item, f"{where}.{name}")
                if name in found
                else [f"{where}.{name} is absent"]
            )
    elif isinstance(expected, list):
        if len(found) != len(expected):
            yield f"{where} has {len(found)} rows, not {len(expected)}"
        for number, pair in enumerate(zip(found, expected, strict=False), 1):
            yield from misses(*pair, f"{where}.{number}")
    elif isinstance(expected, bool) or (isinstance(expected, str) and expected[0].isalpha()):
        if found != expected:
            yield f"{where} is {found}, not {expected}"
    else:
        number, _, unit = str(expected).partition(" ")
        error = found["value"] - float(number)
        if (
            abs(error) > (0.1 if unit == "deg" else 1e-3 * abs(float(number)) or 1e-9)
            or found["unit"] != unit
        ):
            yield f"{where} is {found['value']} {found['unit']}, not {expected}"


def numbers(tree, path=()):
    """Each number in a result's JSON, by its path."""
    if isinstance(tree, dict) and "u" in tree:
        assert math.isfinite(tree["value"]) and math.isfinite(tree["u"])
        yield path, tree
    elif isinstance(tree, dict | list):
        for key, item in tree.items() if isinstance(tree, dict) else enumerate(tree, 1):
            yield from numbers(item, (*path, key))
