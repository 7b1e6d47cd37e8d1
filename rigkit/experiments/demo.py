"""Three experiments on simulated rigs, through the same driver and run file as real ones."""

from collections.abc import Iterator
from pathlib import Path

from rigkit.errors import StorageError
from rigkit.experiments.catalogue import find_experiment
from rigkit.experiments.session import run_experiment
from rigkit.files import free_name
from rigkit.results import Result

EXPERIMENTS = ("free-vibration", "two-plane-balancing", "rope-brake")


def run_demo(folder: Path | str) -> Iterator[Result]:
    """Each result as it is ready. The runs go into `folder`, beside any that are already there."""
    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(
            f"the folder {folder} cannot be made ({error.strerror}). Choose another with --out."
        ) from error
    for name in EXPERIMENTS:
        port = f"sim://{find_experiment(name).simulated_rig}"
        yield run_experiment(name, port, out=free_name(folder / f"{name}.rig"))
