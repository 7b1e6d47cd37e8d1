"""Leading an operator through a calibration."""

import contextlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rigkit import units
from rigkit.acquisition.reader import Acquisition
from rigkit.calibration.kinds import LOAD_CELL, SPRING, TACHO, SensorKind
from rigkit.calibration.points import Point, Trial, spike_warnings
from rigkit.drivers import connect
from rigkit.errors import InputError, RigkitError
from rigkit.experiments.calibrating import procedures
from rigkit.experiments.calibrating.station import Station
from rigkit.experiments.operator import Action, Operator
from rigkit.experiments.session import unthrottled
from rigkit.files import free_name
from rigkit.recordings.table import write_table
from rigkit.uncertainty import Measured


class Guide:
    """With no operator, every prompt is taken as answered, and a sim:// rig runs as fast as it can."""

    def __init__(self, kind: SensorKind, operator: Operator | None) -> None:
        self._kind, self._attended, self._operator = kind, operator is not None, operator or Operator()
        self._points: list[Point] = []
        self._unit = units.LENGTH.unit

    def take(
        self, port: str | None, channel: str | None, masses: str | None, baud: int | None, protocol: str
    ) -> Trial:
        loads = procedures.parse_masses(masses) if masses else None
        if port is None:
            if self._kind != SPRING:
                raise InputError(
                    "give a table of readings, or --port; sim://calibration is there to practise on."
                )
            self._follow(loads, partial(procedures.read_rule, self._operator))
            return Trial(self._points, self._unit, "a rule, read by eye")
        with Acquisition(
            connect(port if self._attended else unthrottled(port), baud, protocol)
        ) as acquisition:
            self._operator.attach(acquisition)
            station = Station(acquisition, self._operator, self._kind, channel)
            if station.simulated:
                loads = loads or procedures.parse_masses(procedures.PRACTICE_MASSES)
            self._unit = station.unit
            self._follow(loads, station.count if self._kind == TACHO else station.read)
        warnings = [*dict.fromkeys(station.warnings), *spike_warnings(station.rejected)]
        return Trial(
            self._points,
            station.unit,
            port,
            station.name,
            station.board_scale,
            station.simulated,
            warnings=warnings,
        )

    def rescue(self) -> None:
        """Save the readings of a calibration that gave no certificate, as a table to be fitted later."""
        if len(self._points) < 2:
            return
        kind, path = self._kind, free_name(Path(f"{self._kind.name}-readings.csv"))
        known = f"known {kind.applied}" + (f" ({kind.quantity.unit})" if kind.quantity.unit else "")
        with contextlib.suppress(RigkitError):  # The first error is the one to report.
            write_table(path, [known, f"reading ({self._unit})"], [point[:2] for point in self._points])
            self._operator.announce(f"The readings so far are kept in {path}.")

    def _follow(self, loads: list[float] | None, read: Callable[[Action], Measured]) -> None:
        if loads is None and self._kind in (LOAD_CELL, SPRING):
            loads = procedures.parse_masses(
                self._operator.enter("The totals that you will put on, such as 0.5 1 2 kg")
            )
        for point in procedures.take_points(procedures.plan(self._kind, loads or ()), read, self._operator):
            self._points.append(point)
