"""What each probe saw of the run-up, and the mode that fits it."""

import math
from dataclasses import dataclass

import numpy as np

from rigkit.analysis.run_up import RunUp, fit_run_up
from rigkit.analysis.turn_vectors import TurnVectors
from rigkit.arrays import Complexes
from rigkit.errors import MeasurementError
from rigkit.experiments.oscillation.motion import (
    LINEAR,
    derivative,
    displacement_by_turn,
    steady_displacement,
)
from rigkit.experiments.oscillation.sweep import RPM
from rigkit.experiments.oscillation.vectors import plain
from rigkit.experiments.readings import Take
from rigkit.results import Caveat

SLOW_ROLL, RUN_UP = "slow roll", "run-up"


@dataclass(frozen=True, eq=False)
class Whirl:
    """One probe's reading of each turn, in metres before its gain is allowed for, and the fit to them."""

    role: str
    read: TurnVectors
    fit: RunUp

    @property
    def vectors(self) -> Complexes:
        """The shaft's own whirl: the readings less the run-out."""
        return self.read.vectors - self.fit.runout

    @property
    def peak(self) -> int:
        """The turn with the largest whirl."""
        return int(np.argmax(np.abs(self.fit.curve)))


def read_whirl(sweep: Take, slow: Take | None, role: str) -> Whirl:
    order, _ = derivative(sweep.readings, role, LINEAR)
    # Only a probe that watches the shaft's surface sees any run-out.
    slow_roll = (0.0, 0j) if order else None
    if slow and not order:
        slow_roll = (slow.turns.speed.value, plain(steady_displacement(slow, role)))
    read = displacement_by_turn(sweep, role)
    sweep.warn(read.warnings)
    values = sweep.signal(role).values
    sweep.warn(sweep.readings.scaling(role).outside(float(np.nanmin(values)), float(np.nanmax(values))))
    try:
        fit = fit_run_up(sweep.turns, read, slow_roll, order)
    except MeasurementError as error:
        raise MeasurementError(f"At {role}: {error}") from None
    while other := fit.other_peak:
        low, high = sorted((other, fit.natural_speed.value))
        lower = read.below(math.sqrt(low * high))
        try:
            read, fit = lower, fit_run_up(sweep.turns, lower, slow_roll, order)
            top = read.speeds.max() * RPM
            message = f"The sweep nears or passes a higher critical speed, so it is used up to {top:.0f} rpm."
            sweep.warn([Caveat("higher_critical", message)])
        except MeasurementError:
            message = f"The whirl at {other * RPM:.0f} rpm is not that of the mode which was fitted."
            sweep.warn([Caveat("poor_fit", message)])
            break
    return Whirl(role, read, fit)
