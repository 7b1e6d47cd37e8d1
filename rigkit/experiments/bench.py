"""What the steps of an experiment can do: ask, wait, drive and capture."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from rigkit import units
from rigkit.acquisition.history import SECONDS
from rigkit.acquisition.reader import Acquisition
from rigkit.acquisition.trigger import LevelTrigger
from rigkit.analysis.health import check_channel
from rigkit.errors import InputError, LinkError, MeasurementError
from rigkit.experiments.catalogue import Setup
from rigkit.experiments.evaluation import evaluate
from rigkit.experiments.operator import Action, Operator
from rigkit.experiments.readings import Readings, Take
from rigkit.experiments.shaft import Shaft
from rigkit.recordings.recording import Capture
from rigkit.recordings.runfile import read_run, summarise_run
from rigkit.results import Result

# A board may hold data back for 0.1 s, so all streams have reached a moment this long after it.
LATENCY = 0.15
# A capture is drawn out to hold this many readings of the slowest sensor, which may come once a second.
FEWEST_READINGS = 8


class Bench:
    """All waiting is on the board's clock."""

    def __init__(self, acquisition: Acquisition, setup: Setup, operator: Operator, run: Path) -> None:
        self.acquisition, self.operator = acquisition, operator
        self._setup, self._run = setup, run
        self.rig = setup.rig
        self.shaft = Shaft(self)
        self.captures: list[Capture] = []
        """Those of the present step. They are stored when it succeeds."""
        self._notices = 0
        acquisition.guard = self.shaft.guard

    @property
    def now(self) -> float:
        return self.acquisition.now

    @cached_property
    def period(self) -> float:
        """The time between the readings of the slowest sensor in use."""
        readings = self.recent(0.0).readings
        used = {readings.channel_name(role) for role in self.rig.roles}
        streams = self.acquisition.board.streams
        return max((1 / s.rate for s in streams if used & {item.name for item in s.inputs}), default=0.0)

    def result(self, without: Collection[str] = ()) -> Result:
        """The analysis of the steps that are stored, leaving out the captures named."""
        run = read_run(self._run, captures_only=True)
        captures = [capture for capture in run.captures if capture.name not in without]
        return evaluate(replace(run, captures=captures, complete=True), self._setup)

    def stored(self, name: str) -> Capture:
        """A capture of an earlier step."""
        return {capture.name: capture for capture in summarise_run(self._run).captures}[name]

    def ask(self, action: Action) -> None:
        """Have the operator do something, and wait until it is done."""
        if action.at_rest:
            self.shaft.stop()
        self.operator.confirm(action)
        if self.acquisition.board.simulated:
            for command in action.commands:
                self.acquisition.act(command)

    def cue(self, action: Action) -> None:
        """Tell the operator to do something now. They need both hands, so there is no key to press."""
        if self.acquisition.board.simulated:
            self.ask(action)
        else:
            self.operator.announce(action.prompt)

    def read_by_eye(self, question: str, kind: units.Kind) -> dict[str, Any]:
        """A typed reading, for a capture's `typed` details. With no ±, it is good to half its last digit."""
        while True:
            text = self.operator.enter(question)
            try:
                reading = units.parse(text, kind, "That reading")
                if not reading.u and (match := re.match(r"\s*[-+]?\d*(?:[.,](\d*))?", text)):
                    half_digit = f"0.{'0' * len(match[1] or '')}5"
                    u = units.parse(half_digit + text[match.end() :], kind).value
                    return {"value": reading.value, "u": u, "unit": kind.unit}
                return {"value": reading.value, "u": reading.u, "unit": kind.unit}
            except InputError as error:
                self.operator.announce(str(error))

    def watch(self, text: str, seconds: float, *, bar: bool = False, every: float = 0.0) -> Iterator[float]:
        """Let time pass for up to `seconds`, yielding the time gone by at most once in `every`."""
        start, due = self.now, every
        while (elapsed := self.now - start) < seconds:
            self.operator.progress(text, elapsed / seconds if bar else None)
            self.acquisition.wait()
            self._heed_notices()
            if (elapsed := self.now - start) >= due:
                due = elapsed + every
                yield elapsed

    def wait(self, text: str, seconds: float) -> None:
        for _ in self.watch(text, seconds, bar=True):
            pass

    def look(self, start: float, stop: float | None = None, name: str = "") -> Take:
        """A stretch of the live data, to decide by. Nothing is marked in the run."""
        stop = self.now if stop is None else stop
        recording = self.acquisition.history.window(start, stop)
        return Take(
            Readings(recording, self.rig, self._setup.certificates), recording, Capture(name, start, stop)
        )

    def recent(self, seconds: float) -> Take:
        return self.look(self.now - seconds)

    def capture(self, name: str, seconds: float, details: Mapping[str, Any] | None = None) -> Take:
        """Mark the next `seconds` as a capture. `details` must be plain JSON data."""
        start, seconds = self.now, max(seconds, FEWEST_READINGS * self.period)
        self.wait(f"Measuring ({name})", seconds)
        return self.keep(name, start, start + seconds, details)

    def keep(self, name: str, start: float, stop: float, details: Mapping[str, Any] | None = None) -> Take:
        """Mark a stretch as a capture, and return it (its last minute, if longer) to be checked."""
        self.wait(f"Measuring ({name})", stop + LATENCY - self.now)
        capture = Capture(name, start, stop, dict(details or {}))
        self.captures.append(capture)
        take = self.look(max(start, stop - SECONDS), stop)
        return Take(take.readings, take.recording, capture)

    def trigger(self, role: str, trigger: LevelTrigger, since: float, timeout: float) -> float:
        """The time at which `trigger` fires on a sensor's samples after `since`."""
        for _ in self.watch("Waiting for the trigger", timeout):
            signal = self.look(since).signal(role)
            new = signal.time > since
            if (fired := trigger.feed(signal.time[new], signal.values[new])) is not None:
                return fired
            since = float(signal.time[-1]) if new.any() else since
        quiet = self.recent(timeout).signal(role)
        check_channel(quiet.values, quiet.limits, quiet.name)
        raise MeasurementError(
            f"Nothing reached the trigger level in {timeout:g} s, so nothing was captured. "
            "Check the sensor, move the rig further, or lower the trigger level in the rig file."
        )

    def begin_step(self) -> None:
        """Forget the captures of the last try, and pass on what the board reported since."""
        self.captures = []
        self._heed_notices(fatal=False)

    def _heed_notices(self, *, fatal: bool = True) -> None:
        notices, self._notices = self.acquisition.history.notices(self._notices)
        for notice in notices:
            if notice.code in ("tripped", "rebooted"):
                self.shaft.forget()
                if notice.code == "tripped":
                    raise LinkError(notice.message)
                if fatal:
                    raise MeasurementError(notice.message)
            self.operator.announce(notice.message)
