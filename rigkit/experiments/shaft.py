"""Bringing a shaft to speed and to rest: by the board's output if it has one, or else by asking."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from rigkit.analysis.steady import is_settled
from rigkit.errors import MeasurementError, RigkitError
from rigkit.experiments.operator import Action, command
from rigkit.experiments.rigfile import RigFile
from rigkit.experiments.rotation import REST_TIME, is_at_rest, latest_speed, median_speed, tacho_swing
from rigkit.protocol.events import Notice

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
COAST_TIMEOUT = 600.0
SPEED_TOLERANCE, MAX_TRIMS = 0.01, 4
# A hand on a knob is asked for no better than this.
HAND_TOLERANCE = 0.03
GUARD_INTERVAL = 0.2


class OverspeedError(RigkitError):
    """The shaft passed the rig file's limit, and the motor was switched off."""


def is_steady(
    take: "Take", roles: Sequence[str] = (), tolerance: float = STEADY_TOLERANCE, *, foresee: bool = False
) -> bool:
    """Whether the speed, and the readings of these sensors, have settled.

    A wait should `foresee` a slow approach. A lamp should not: it would flicker at each slight wander.
    """
    traces = [take.speed_trace(), *((c.time, c.values) for c in map(take.signal, roles))]
    return all(
        len(x) and is_settled(t, x, tolerance * abs(float(np.median(x))), foresee=foresee) for t, x in traces
    )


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
        self._by_hand = False  # The operator has been asked to run it, and not since to switch it off.
        self._switched_off = False  # They have been asked to switch it off.
        self._too_fast = False
        self._swing: float | None = None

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
                prompt = "Close the guard, start the motor and bring it to its working speed."
                self._ask_to_run(Action(prompt, [command("knob", level=level)]))
            return
        for _ in self._ramp(level, abs(level - self._level) * RAMP_TIME, "Changing speed"):
            pass

    def ramp(self, speed: float, seconds: float, text: str) -> Iterator[float]:
        """Change the speed evenly to `speed`, or have the operator do so, yielding the time gone by."""
        self._rig.require_below_limit(speed, f"{speed * RPM:.0f} rpm")
        if self.driven:
            return self._ramp(self._level_for(speed), seconds, text)
        prompt = f"Now bring the speed evenly to {speed * RPM:.0f} rpm, over about {seconds:.0f} s."
        self._ask_to_run(Action(prompt, [command("knob", speed=speed, seconds=seconds)]))
        return self._follow(speed, seconds, text)

    def run_at(self, speed: float, tolerance: float = SPEED_TOLERANCE) -> None:
        """Bring the shaft to a steady `speed` in rad/s. The same speed always gets the same output."""
        self._rig.require_below_limit(speed, f"{speed * RPM:.0f} rpm")
        if not self.driven:
            self._hold_by_hand(speed, max(tolerance, HAND_TOLERANCE))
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
        shortest = max(STEADY_WINDOW, STEADY_TURNS * bench.period)
        window, seen = shortest, 0.0
        for elapsed in bench.watch("Waiting for a steady speed", SETTLE_TIMEOUT, every=0.5):
            take = bench.recent(min(max(window, elapsed - seen), elapsed))
            if speed := median_speed(take):
                seen, window = elapsed, max(shortest, STEADY_TURNS * math.tau / speed)
                if elapsed >= window and is_steady(
                    take, roles, STEADY_TOLERANCE * (1 + (elapsed / PATIENCE) ** 2), foresee=True
                ):
                    self._swing = tacho_swing(take)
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
        elif self._by_hand:
            self._by_hand, self._switched_off = False, True
            self._bench.cue(Action("Switch the motor off.", [command("knob", level=0)]))
        self.forget()

    def forget(self) -> None:
        """Note that the output is off."""
        self._level = 0.0

    def stop(self) -> None:
        """Switch the motor off, and return only when the shaft is at rest."""
        bench = self._bench
        self.switch_off()
        # The operator's word is needed unless the motor is known to be off, and the tacho to work.
        seen = not (self.measurable and (self.driven or (self._switched_off and self._swing)))
        if seen:
            bench.operator.confirm(Action("With the motor off, wait until you see the shaft at rest."))
        if self.measurable:
            for elapsed in bench.watch("Waiting for the shaft to stop", COAST_TIMEOUT, every=0.25):
                if elapsed >= REST_TIME and is_at_rest(bench, self._swing, seen=seen):
                    return
            raise MeasurementError(
                "The shaft has not stopped, or the tacho gives false pulses. Do not touch it."
            )

    def finish(self) -> None:
        """Leave the motor off at the end of the experiment."""
        self.switch_off()

    def guard(self) -> None:
        """End the run if the shaft is over the limit or, where the operator has the knob, tell them.

        The reading thread calls this, so it holds while a prompt waits, which is when loads come off.
        """
        bench, motor = self._bench, self._rig.motor
        if motor and self.running and bench.now - self._guarded >= GUARD_INTERVAL and self.measurable:
            self._guarded = bench.now
            speed = latest_speed(bench)
            told, self._too_fast = self._too_fast, speed > motor.speed_limit.value
            if self._too_fast and self.driven:
                raise OverspeedError(
                    f"The shaft reached {speed * RPM:.0f} rpm, above motor.speed_limit, so the motor was "
                    "switched off. Check its load, and the rig file's motor.full_speed and "
                    "tacho.pulses_per_turn."
                )
            if self._too_fast and not told:
                message = f"SLOW DOWN: {speed * RPM:.0f} rpm is above this rig's speed limit."
                bench.acquisition.history.add([Notice("too_fast", message)])

    def _hold_by_hand(self, speed: float, tolerance: float) -> None:
        start = "Bring the motor" if self._by_hand else "Close the guard, start the motor and bring it"
        prompt = f"{start} to {speed * RPM:.0f} rpm."
        for _ in range(MAX_TRIMS):
            self._ask_to_run(Action(prompt, [command("knob", speed=speed)]))
            reached = self.settle()
            if not reached or abs(reached / speed - 1) <= tolerance:
                return
            prompt = f"The shaft turns at {reached * RPM:.0f} rpm. Bring it to {speed * RPM:.0f} rpm."

    def _follow(self, speed: float, seconds: float, text: str) -> Iterator[float]:
        """A hand is not punctual, so this goes on until the speed is reached, for up to twice as long."""
        for elapsed in self._bench.watch(text, 2 * seconds, every=GUARD_INTERVAL):
            yield elapsed
            if elapsed > seconds / 2 and abs(latest_speed(self._bench) / speed - 1) < HAND_TOLERANCE:
                return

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

    def _ask_to_run(self, action: Action) -> None:
        self._by_hand = True
        self._bench.ask(action)

    def _set(self, level: float) -> None:
        assert self._output is not None
        self._level, low, high = level, self._output.safe, self._output.high
        self._bench.acquisition.set_output(self._output.name, min(low + level * (high - low), high))
