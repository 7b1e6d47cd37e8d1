"""What each probe saw of the run-up, and the mode that fits it."""

from dataclasses import dataclass, replace

import numpy as np

from rigkit.analysis.run_up import RunUp, fit_run_up
from rigkit.analysis.turn_vectors import TurnVectors, turn_vectors
from rigkit.arrays import Complexes
from rigkit.errors import MeasurementError
from rigkit.experiments.oscillation.motion import LINEAR, derivative, to_displacement
from rigkit.experiments.readings import Take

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
    readings, c, turns = sweep.readings, sweep.signal(role), sweep.turns
    order, factor = derivative(readings, role, LINEAR)
    slow_roll = None
    if slow and not order:
        speed, found = slow.turns.speed.value, slow.order(role)
        vector = complex(found.real.value, -found.imag.value)
        slow_roll = (speed, vector * to_displacement(readings, role, LINEAR, 1j * speed))
    try:
        read = turn_vectors(c.time, c.values, turns, delay=c.delay, limits=c.limits, name=c.name)
        read = replace(read, vectors=read.vectors * factor / (1j * read.speeds) ** order)
        fit = fit_run_up(turns, read, slow_roll)
    except MeasurementError as error:
        raise MeasurementError(f"In '{sweep.capture.name}', at {role}: {error}") from None
    sweep.warn(read.warnings)
    return Whirl(role, read, fit)
