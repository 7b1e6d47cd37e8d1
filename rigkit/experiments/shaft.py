"""Bringing a shaft to speed and to rest: by the board's output if it has one, or else by asking."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from rigkit.analysis.steady import is_settled
from rigkit.errors import MeasurementError, RigkitError
from rigkit.experiments.operator import Action
from rigkit.experiments.rigfile import RigFile

if TYPE_CHECKING:
    from rigkit.experiments.bench import Bench
    from rigkit.experiments.readings import Take

RPM = 60 / math.tau
RAMP_TIME = 2.0  # s from nothing to full output, to spare the drive and the coupling
# Steady means a change of less than this share over the window, which holds at least this many turns.
STEADY_TOLERANCE, STEADY_WINDOW, STEADY_TURNS = 0.001, 1.5, 8
# A rig that never gets that steady is read anyway, and the analysis warns: after this many seconds
# the tolerance has doubled, and it goes on growing as the square of the time.
PATIENCE, SETTLE_TIMEOUT = 8.0, 60.0
# A driven shaft that shows no speed for this long is jammed, or its tacho is not working.
START_TIMEOUT = 6.0
# A shaft is at rest when this long, and three times its last period, have passed without a pulse.
REST_TIME, COAST_TIMEOUT = 2.0, 600.0
SPEED_TOLERANCE, MAX_TRIMS = 0.01, 4
GUARD_INTERVAL, GUARD_WINDOW, GUARD_PULSES = 0.2, 2.0, 9


class OverspeedError(RigkitError):
    """The shaft passed the rig file's limit, and the motor was switched off."""


def is_steady(take: "Take", roles: Sequence[str] = (), tolerance: float = STEADY_TOLERANCE) -> bool:
    """Whether the speed, and the readings of these sensors, have settled."""
    traces = [take.speed_trace(), *((c.time, c.values) for c in map(take.signal, roles))]
    return all(len(x) and is_settled(t, x, tolerance * abs(float(np.median(x)))) for t, x in traces)


class Shaft:
    def __init__(self, bench: "Bench") -> None:
        self._bench = bench
        self._rig: RigFile = bench.rig
        motor = self._rig.motor
        outputs = bench.acquisition.board.outputs
        self._output = next((output for output in outputs if motor and output.name == motor.output), None)
        self._level = self._guarded = 0.0
        self._levels: dict[float, float] = {}
        self._reached: dict[float, float] = {}
        self._by_hand = False

    @property
    def driven(self) -> bool:
        """Whether the board sets the speed. If not, the operator does."""
        return self._output is not None

    @property
    def measurable(self) -> bool:
        """Whether the board can tell the speed."""
        return "speed" in self._rig.roles or self._bench.recent(0.0).readings.has_tacho

    @property
    def running(self) -> bool:
        return bool(self._level) or self._by_hand

    def drive(self, level: float) -> None:
        """Run the motor at a share of its full output."""
        if self._output is None:
            if not self._by_hand:
                self._ask_to_run("Close the guard, start the motor and bring it to its working speed.")
            return
        for _ in self._ramp(level, abs(level - self._level) * RAMP_TIME, "Changing speed"):
            pass

    def ramp(self, speed: float, seconds: float, text: str) -> Iterator[float]:
        """Change a driven shaft's output evenly to that for `speed`, yielding the time gone by."""
        self._rig.require_below_limit(speed, f"{speed * RPM:.0f} rpm")
        return self._ramp(self._level_for(speed), seconds, text)

    def run_at(self, speed: float, tolerance: float = SPEED_TOLERANCE) -> None:
        """Bring the shaft to a steady `speed` in rad/s. The same speed always gets the same output."""
        self._rig.require_below_limit(speed, f"{speed * RPM:.0f} rpm")
        if not self.driven:
            self._ask_to_run(f"Close the guard, start the motor and hold it at {speed * RPM:.0f} rpm.")
            self.settle()
            return
        known = speed in self._levels
        level = self._levels.get(speed) or self._level_for(speed)
        for _ in range(MAX_TRIMS):
            self.drive(level)
            reached = self.settle()
            self._levels[speed] = level
            if reached:
                self._reached[reached] = level
            if not reached or abs(reached / speed - 1) <= tolerance * (2 if known else 1):
                return
            level = min(level * min(speed / reached, 1.5), 1.0)

    def settle(self, roles: Sequence[str] = ()) -> float | None:
        """Wait until the speed and these sensors are steady, and return the speed."""
        bench = self._bench
        if not self.measurable:
            bench.ask(Action("Wait until the speed is steady."))
            return None
        window, seen = STEADY_WINDOW, 0.0
        for elapsed in bench.watch("Waiting for a steady speed", SETTLE_TIMEOUT, every=0.5):
            take = bench.recent(min(max(window, elapsed - seen), elapsed))
            if speed := _speed(take):
                seen, window = elapsed, max(STEADY_WINDOW, STEADY_TURNS * math.tau / speed)
                if elapsed >= window and is_steady(
                    take, roles, STEADY_TOLERANCE * (1 + (elapsed / PATIENCE) ** 2)
                ):
                    return speed
            elif elapsed - seen > START_TIMEOUT:
                raise MeasurementError(
                    "The shaft is not turning, or the tacho does not see it. Check the motor's supply, "
                    "that the load is not too great, and the tacho's mark and wiring."
                )
        raise MeasurementError(
            f"The speed did not settle in {SETTLE_TIMEOUT:g} s. Check the drive and the load."
        )

    def switch_off(self) -> None:
        if self._output is not None:
            self._bench.acquisition.make_safe()
        self.forget()

    def forget(self) -> None:
        """Note that the output is off."""
        self._level = 0.0

    def stop(self) -> None:
        """Switch the motor off, and return only when the shaft is at rest."""
        bench = self._bench
        self.switch_off()
        if self._by_hand or not self.measurable:
            bench.operator.confirm(Action("Switch the motor off, and wait until you see the shaft at rest."))
            self._by_hand = False
        if self.measurable:
            for elapsed in bench.watch("Waiting for the shaft to stop", COAST_TIMEOUT, every=0.25):
                if elapsed >= REST_TIME and self._at_rest():
                    return
            raise MeasurementError(
                "The shaft has not stopped, or the tacho gives false pulses. Do not touch it."
            )

    def finish(self) -> None:
        """Leave the motor off at the end of the experiment."""
        self.switch_off()
        if self._by_hand:
            self._bench.operator.announce("Switch the motor off.")

    def guard(self) -> None:
        """Switch off if the shaft is over the limit."""
        bench, motor = self._bench, self._rig.motor
        if motor and self._level and bench.now - self._guarded >= GUARD_INTERVAL and self.measurable:
            self._guarded = bench.now
            speed = self._latest_speed()
            if speed > motor.speed_limit.value:
                self.switch_off()
                raise OverspeedError(
                    f"The shaft reached {speed * RPM:.0f} rpm, above motor.speed_limit, so the motor was "
                    "switched off. Check motor.full_speed and tacho.pulses_per_turn in the rig file."
                )

    def _ramp(self, level: float, seconds: float, text: str) -> Iterator[float]:
        start = self._level
        for elapsed in self._bench.watch(text, seconds, bar=True, every=0.05):
            self._set(start + (level - start) * min(elapsed / seconds, 1.0))
            yield elapsed
        self._set(level)

    def _level_for(self, speed: float) -> float:
        """The output that should give `speed`, scaled from the nearest speed reached so far."""
        assert self._rig.motor is not None
        known = self._reached or {self._rig.motor.full_speed.value: 1.0}
        nearest = min(known, key=lambda reached: abs(reached - speed))
        return min(known[nearest] * speed / nearest, 1.0)

    def _latest_speed(self) -> float:
        """A rough figure that never refuses, as the careful estimator may when the speed runs away."""
        take = self._bench.recent(GUARD_WINDOW)
        if "speed" in self._rig.roles:
            return _speed(take)
        try:
            periods = np.diff(take.edges[-GUARD_PULSES:])
        except MeasurementError:
            return 0.0
        # A false pulse makes two short periods, so the longer ones are to be believed.
        enough = len(periods) > GUARD_PULSES // 2
        return (
            math.tau / self._rig.tacho.pulses_per_turn / float(np.quantile(periods, 0.7)) if enough else 0.0
        )

    def _ask_to_run(self, prompt: str) -> None:
        self._by_hand = True
        self._bench.ask(Action(prompt))

    def _set(self, level: float) -> None:
        assert self._output is not None
        self._level, low, high = level, self._output.safe, self._output.high
        self._bench.acquisition.set_output(self._output.name, min(low + level * (high - low), high))

    def _at_rest(self) -> bool:
        bench = self._bench
        if "speed" in self._rig.roles:
            speeds = bench.recent(REST_TIME).speed_trace()[1]
            return bool(len(speeds)) and float(np.median(speeds)) * REST_TIME < math.tau / 4
        try:
            edges = bench.recent(5 * REST_TIME).edges
        except MeasurementError:  # A sampled tacho that does not change.
            return True
        period = float(edges[-1] - edges[-2]) if len(edges) > 1 else 0.0
        return not len(edges) or bench.now - edges[-1] > max(REST_TIME, 3 * period)


def _speed(take: "Take") -> float:
    """The speed in rad/s, or 0 where none can be seen."""
    try:
        speeds = take.speed_trace()[1]
    except MeasurementError:
        return 0.0
    return float(np.median(speeds)) if len(speeds) else 0.0
