"""Belts, chains and gear trains."""

from rigkit.theory.drives.belts import belt_drive
from rigkit.theory.drives.trains import Mesh, Stage, drive_train, epicyclic_train

__all__ = ["Mesh", "Stage", "belt_drive", "drive_train", "epicyclic_train"]
