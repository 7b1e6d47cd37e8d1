"""Writing the files that a new rig starts from."""

import re
from collections.abc import Iterator
from importlib.resources.abc import Traversable
from pathlib import Path

from rigkit.commissioning.header import header_for
from rigkit.errors import StorageError
from rigkit.experiments.catalogue import example_setup
from rigkit.files import new_file
from rigkit.resources import data_folder

SKETCH = "rigkit_board"
_CLOCK = 'clock_tolerance = "0.2 %"  # an Uno\'s resonator; 0.01 % suits a board with a crystal'
_PRINTING = """
# For a sketch of your own that only prints: under each [sensors...] give channel = "its label", or its place
# on the line, as in channel = 2. If it prints bare numbers, give unit too, and for raw counts scale and zero.
"""


def init(experiment: str, out: Path | str = ".") -> tuple[Path, Path]:
    """Write a commented rig file and the sketch's folder into `out`, and return their paths."""
    setup, out = example_setup(experiment), Path(out)
    rig, sketch = out / f"{experiment}.toml", out / SKETCH
    for path in (rig, sketch):
        if path.exists():
            raise StorageError(
                f"{path} already exists, and rigkit never overwrites. Give --out another folder."
            )
    files = {rig: _for_a_real_rig(setup.text).encode()}
    files |= dict(_contents(data_folder("firmware_protocol") / SKETCH, sketch))
    files[sketch / "rig.h"] = header_for(setup).encode()
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StorageError(
                f"{path.parent} cannot be made ({error.strerror}). Choose another place."
            ) from error
        with new_file(path) as file:
            file.write(content)
    return rig, sketch


def _for_a_real_rig(example: str) -> str:
    """The example, without the tolerances of the simulator's sensors and clock, which nobody has earned."""
    text = re.sub(
        r"These values describe sim://\w+\.", "\n# THE VALUES ARE EXAMPLES: put your rig's in.", example
    )
    text = re.sub(r"(?m)^clock_tolerance .*", _CLOCK, text.replace(" \n#", "\n#"))
    unearned = r"# \1  # once you know it; `rigkit calibrate` finds it"
    return re.sub(r'(?m)^(tolerance = "[^"]*").*', unearned, text) + _PRINTING


def _contents(folder: Traversable, to: Path) -> Iterator[tuple[Path, bytes]]:
    for item in folder.iterdir():
        if item.is_dir():
            yield from _contents(item, to / item.name)
        else:
            yield to / item.name, item.read_bytes()
