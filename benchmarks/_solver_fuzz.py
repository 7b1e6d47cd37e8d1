"""Textbook cases and tables of readings, mangled at random. Anything but an InputError is a fault."""

import copy
import functools
import json
import random
import tomllib
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from rigkit.errors import InputError
from rigkit.results import Result
from rigkit.results.tables import tables
from rigkit.solving.compare import compare
from rigkit.solving.layout import for_people
from rigkit.solving.solve import pose, solve

_NUMBERS = ["0", "-1", "1", "90", "180", "360", "1e-9", "1e9", "1e-160", "1e160", "1e-320", "1e308", "-1e308"]
_JUNK: list[Any] = [
    None,
    True,
    "",
    "x",
    "nan",
    "=;",
    "[",
    "1,500",
    [],
    {},
    [[]],
    [{}],
    {"a": 1},
    3,
    10**400,
    1e999,
]
_HEADINGS = ["Load (kg)", "Effort (N)", "Effort (± 0.1 N)", "Lower effort (g)", "Efficiency (%)", "Time (s)"]
_HEADINGS += [
    "Speed (RPM)",
    "Angle (°)",
    "starts",
    "W (N)",
    "",
    "±",
    "Torque",
    "Lift (mm)",
    "Radius (mm)",
    "No.",
]
_APPARATUS = [
    (
        "power-screw",
        ["Load (kg)", "Effort (N)"],
        "mean_diameter=3cm pitch=5mm lever_length=10±0.1cm friction_coefficient=0.1",
    ),
    ("inclined-plane", ["Angle (°)", "Effort (N)"], "weight=1kg friction_coefficient=0.3"),
    (
        "gyroscopic-couple",
        ["Load (kg)", "Angle (°)", "Time (s)"],
        "speed=1500rpm inertia=0.02kgm2 load_arm=19cm",
    ),
    (
        "porter-governor",
        ["Lift (mm)", "Speed (RPM)"],
        "ball_mass=1kg sleeve_mass=2kg arm_length=20cm rest_radius=1dm",
    ),
]


@functools.cache
def cases() -> list[dict[str, Any]]:
    files = sorted((Path(__file__).parents[1] / "tests" / "theory" / "cases").glob("*.toml"))
    return [case for file in files for case in tomllib.loads(file.read_text(encoding="utf-8"))["case"]]


def mangled_case(seed: int, *, thorough: bool = False) -> bool:
    """Whether there was a result. If `thorough`, some are also swept, searched or drawn."""
    rng = random.Random(seed)
    case = rng.choice(cases())
    solver, given = case["solver"], copy.deepcopy(case["given"])
    kin = [other["given"] for other in cases() if other["solver"] == solver]
    how: dict[str, Any] = {}
    if thorough and rng.random() < 0.03 and solver != "four-run-balance":
        problem = pose(solver, given, {})
        name, output = (
            ".".join(map(str, rng.choice(list(side)))) for side in (problem.values, problem.evaluate())
        )
        unit = str(given.get(name, "")).partition(" ")[2]
        target = f"{output}={case['expect'].get(output, 0)}"
        how = rng.choice(
            [
                {"sweep": f"{name}={rng.choice(_NUMBERS)}..{rng.choice(_NUMBERS)} {unit}"},
                {"find": name, "target": target},
            ]
        )
    for _ in range(rng.randint(0 if how else 1, 3)):
        if places := list(_places(given)):
            holder, key = rng.choice(places)
            _mangle(holder, key, rng)
        if rng.random() < 0.15:
            given.update(copy.deepcopy([rng.choice(list(rng.choice(kin).items()))]))
    return _answers(lambda: solve(solver, given, **how), thorough and rng.random() < 0.1, "sweep" in how)


def mangled_table(seed: int, folder: Path) -> bool:
    rng = random.Random(seed)
    solver, headings, typed = rng.choice(_APPARATUS)
    constants = dict(word.split("=") for word in typed.split())
    headings = [*headings, *rng.sample(_HEADINGS, rng.choice([0, 0, 1, 2]))]
    rows = [[f"{n * rng.uniform(1, 1.2):.2f}" for _ in headings] for n in range(1, rng.randint(2, 9))]
    for _ in range(rng.randrange(4)):
        rng.choice(rows)[rng.randrange(len(headings))] = rng.choice(
            [*_NUMBERS, "", "x", "2 ± 1", "3 kg", "inf"]
        )
    fit = rng.sample(list(constants), rng.choice([0, 0, 1, 1, 2]))
    if fit and rng.random() < 0.3:
        del constants[fit[0]]
    file = folder / "readings.csv"
    file.write_text("\n".join(",".join(row) for row in [headings, *rows]), encoding="utf-8")
    return _answers(lambda: compare(solver, file, constants, fit=fit), rng.random() < 0.3, None)


def _answers(work: Callable[[], Result], draw: bool, swept: bool | None) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            result = work()
            json.dumps(result.to_dict(), allow_nan=False)
            tables(result if swept is None else for_people(result, swept=swept))
            list(result.figures if draw else ())
        except InputError as error:
            if "\n" in str(error):
                raise
            return False
    return True


def _places(node: Any) -> Iterator[tuple[Any, Any]]:
    for key, child in (
        node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    ):
        yield node, key
        yield from _places(child)


def _mangle(holder: Any, key: Any, rng: random.Random) -> None:
    value, luck = holder[key], rng.random()
    if luck < 0.1:
        del holder[key]
    elif luck < 0.2:
        holder[key] = copy.deepcopy(rng.choice(_JUNK))
    elif isinstance(value, list):
        holder[key] = copy.deepcopy(rng.choices(value or [None], k=rng.randrange(5)))
    elif not isinstance(value, dict):
        number, _, unit = str(value)[:50].partition(" ")
        tolerance = rng.choice(["", "", "", " ± 1 %", f" ± {rng.choice(_NUMBERS)}"])
        number = rng.choice([number, number, rng.choice(_NUMBERS), f"{number}e{rng.randint(-3, 3)}"])
        holder[key] = f"{number} {unit}{tolerance}"
