"""A rig to practise on: the example, or one that follows from a student's ID."""

import hashlib
import re
import tempfile
import tomllib
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from rigkit import units
from rigkit.errors import InputError
from rigkit.results import Result
from rigkit.sheets.by_eye import APPARATUS, Apparatus
from rigkit.sheets.handouts import Handout, sheet_file

MAX_ID = 60
SEEDS = 10**9
_KINDS = {"mass": units.MASS, "inertia": units.INERTIA, "angle": units.ANGLE}


@dataclass(frozen=True)
class Practice:
    """The `command` to type, the `files` that it reads, and what gives its result in a folder of those.

    `port` is empty where the apparatus is read by eye. `planted` says what such readings were made from.
    """

    stem: str
    command: str
    files: Mapping[str, str]
    perform: Callable[[Path], Result]
    port: str = ""
    planted: str = ""

    def result(self) -> Result:
        with tempfile.TemporaryDirectory() as folder:
            for name, text in self.files.items():
                Path(folder, name).write_text(text, encoding="utf-8")
            return replace(self.perform(Path(folder)), source="")


def practice(handout: Handout, student: str | None) -> Practice:
    """An ID gives the same rig on any computer, whatever its case and the spaces round it."""
    stem, seed = f"{handout.name}-example", None
    if student is not None:
        name = unicodedata.normalize("NFKC", student).strip().casefold()
        if not 0 < len(name) <= MAX_ID or not name.isprintable():
            raise InputError(f"a student's ID must have from 1 to {MAX_ID} printable characters.")
        seed = int.from_bytes(hashlib.sha256(f"{handout.name} {name}".encode()).digest()[:8]) % SEEDS
        plain = re.fullmatch(r"[a-z0-9_-]+", name) and name != "example"
        stem = f"{handout.name}-{name if plain else seed}"
    if handout.name in APPARATUS:
        return _by_eye(handout.name, APPARATUS[handout.name], stem, seed)
    return _simulated(handout, stem, seed)


def _simulated(handout: Handout, stem: str, seed: int | None) -> Practice:
    from rigkit.experiments.catalogue import find_experiment
    from rigkit.experiments.session import run_experiment

    name, text, random = handout.name, sheet_file(f"{handout.name}.toml"), Random(seed)
    port = f"sim://{find_experiment(name).simulated_rig}?seed={1 if seed is None else seed}"
    for variation in handout.variations if seed is not None else ():
        number = re.search(rf"(?<!\w){re.escape(variation.after)}(\d+\.?(\d*))", text)
        if number is None:
            raise InputError(f"{name}.md varies {variation.after!r}, which {name}.toml does not have.")
        value = f"{variation.low + (variation.high - variation.low) * random.random():.{len(number[2])}f}"
        text = text[: number.start(1)] + value + text[number.end(1) :]
        if variation.setting:
            port += f"&{variation.setting}={float(value) * variation.to_si:.6g}"

    def perform(folder: Path) -> Result:
        return run_experiment(name, port, rig=folder / f"{stem}.toml", out=folder / "key.rig")

    command = f'rigkit run {name} --port "{port}" --rig {stem}.toml'
    return Practice(stem, command, {f"{stem}.toml": text}, perform, port=port)


def _by_eye(name: str, apparatus: Apparatus, stem: str, seed: int | None) -> Practice:
    from rigkit.solving.compare import compare

    text, random = sheet_file(f"{name}.toml"), Random(1 if seed is None else seed)
    constants = {
        key: units.parse(given, _KINDS.get(key.rpartition("_")[2], units.LENGTH)).value
        for key, given in tomllib.loads(text).items()
    }
    value = constants[apparatus.planted] = apparatus.low + (apparatus.high - apparatus.low) * random.random()
    files = {f"{stem}.toml": text, f"{stem}.csv": apparatus.readings(constants, random)}
    fit = [apparatus.planted] if apparatus.fit else []

    def perform(folder: Path) -> Result:
        return compare(apparatus.solver, folder / f"{stem}.csv", folder / f"{stem}.toml", fit=fit)

    command = " --fit ".join([f"rigkit compare {apparatus.solver} {stem}.csv --input {stem}.toml", *fit])
    return Practice(stem, command, files, perform, planted=f"{apparatus.planted} = {value:.4g}")
