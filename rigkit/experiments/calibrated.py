"""A recording in physical units, as its rig file's calibrations give them."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from rigkit.errors import InputError
from rigkit.experiments.catalogue import read_setup, stored_setup
from rigkit.experiments.readings import Readings
from rigkit.recordings import Recording


def apply_calibration(recording: Recording, rig: Path | str | None = None) -> Recording:
    """The recording with its sensors' channels scaled by `rig`, or else by the rig file stored in the run.

    No tare is taken off, and other channels are left as they are.
    """
    setup = read_setup(rig) if rig else stored_setup(recording)
    if setup is None:
        raise InputError(f"{recording.source} holds no rig file to calibrate it by. Name one with --rig.")
    readings, roles = Readings(recording, setup.rig, setup.certificates), {}
    for role in setup.rig.roles:
        with suppress(InputError):  # The rig may have sensors that this recording lacks.
            roles[readings.channel_name(role)] = role
    if not roles:
        raise InputError(f"{recording.source} has none of the channels that the rig file's sensors name.")
    channels = [
        readings.scaling(roles[c.name]).apply(c) if c.name in roles else c for c in recording.channels
    ]
    assumed = [f"The rig file's calibration is applied to {', '.join(map(repr, roles))}, with no tare."]
    return replace(
        recording,
        channels=channels,
        rig_text=None,  # Or an analysis would apply it again.
        assumed=[*recording.assumed, *assumed],
        warnings=[*recording.warnings, *readings.warnings],
    )
