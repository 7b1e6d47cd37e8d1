"""The scope's traces: scrolling, paused, or held at a trigger."""

import math
from dataclasses import dataclass, replace
from functools import partial

from rigkit.acquisition.reader import Acquisition
from rigkit.live.drawing.envelope import Scroller, with_tachos
from rigkit.live.drawing.traces import Traces
from rigkit.live.scope.conditioning import Conditioning
from rigkit.live.scope.sweep import Slope, Sweep
from rigkit.recordings.recording import Channel, Recording

# A sweep that is longer than this many seconds is drawn as it comes. A shorter one would flicker.
SLOW_SWEEP = 1.0


@dataclass(frozen=True)
class Triggering:
    channel: str
    level: float
    slope: Slope
    once: bool


class Screen:
    def __init__(self, traces: Traces, acquisition: Acquisition, span: float) -> None:
        self.traces, self._acquisition, self._history = traces, acquisition, acquisition.history
        self.conditioning, self.paused = Conditioning(), False
        self.sweep: Sweep | None = None
        self._triggering: Triggering | None = None
        self._held: Recording | None = None
        """Unfiltered, so that a filter can be tried on it."""
        self.set_span(span)

    def set_span(self, span: float) -> None:
        self._span = span
        if self.paused:
            self.traces.fit(self.traces.extent[1] - span, self.traces.extent[1])
        else:
            self.run()

    def set_trigger(self, triggering: Triggering | None) -> None:
        self._triggering = triggering
        self.run()

    def condition(self, conditioning: Conditioning) -> None:
        self.conditioning = conditioning
        if self.paused and self._held:
            self._show_held(conditioning.filtered(self._held), self.traces.origin)
            self.traces.fit(*self.traces.extent)
        else:
            self.run()

    def run(self) -> None:
        """Scroll again, and arm the trigger if there is one."""
        self.paused, self._held, self._drawn = False, None, -math.inf
        self._scroller = Scroller(self._acquisition, self._span, self.conditioning.tared)
        self._arm()
        self._set_axis(triggered=False)

    def pause(self) -> None:
        """Hold what is on the screen, with the minute before it."""
        if not self.paused and self._held is None:
            self._hold(-math.inf, math.inf, self.traces.origin)
        self.paused, self.sweep = True, None

    def redraw(self) -> None:
        """Draw the next frame even if no sample has come."""
        self._drawn = -math.inf

    def advance(self) -> None:
        if self.paused or (now := self._acquisition.now) == self._drawn:
            return
        self._drawn, sweep = now, self.sweep
        if sweep:
            sweep.advance()
        fired = sweep.fired if sweep else None
        if sweep and fired is not None and (sweep.complete or self._held is None or self._span > SLOW_SWEEP):
            if self.traces.extent != (-sweep.before, sweep.after):
                self._set_axis(triggered=True)
            if sweep.complete:
                self._hold(fired - sweep.before, fired + sweep.after, fired)
                self._arm()
                if self._triggering and self._triggering.once:
                    self.pause()
                return
            self._held = None
        if self._held is None:
            points = self._scroller.advance(now)
            points |= {name: self._scroller.tacho(name, now) for name in self._history.board.tachos}
            self.traces.scroll_to(points, now if fired is None else fired)

    def read(self, name: str, start: float, stop: float = math.inf) -> Channel:
        """A channel's live samples, as they are shown."""
        recording = self._history.window(start, stop, filtered=True)
        return self.conditioning.tared(replace(recording, channels=[recording[name]]))[0]

    def _arm(self) -> None:
        t, now = self._triggering, self._acquisition.now
        self.sweep = Sweep(partial(self.read, t.channel), t.level, t.slope, self._span, now) if t else None

    def _set_axis(self, *, triggered: bool) -> None:
        self.traces.set_time_label("Time from the trigger (s)" if triggered else "Time (s)")
        sweep = self.sweep if triggered else None
        self.traces.fit(*((-sweep.before, sweep.after) if sweep else (-self._span, 0.0)))

    def _hold(self, start: float, stop: float, origin: float) -> None:
        self._held = self._history.window(start, stop)
        filtering = self.conditioning.filtering
        self._show_held(self._history.window(start, stop, filtered=True) if filtering else self._held, origin)

    def _show_held(self, filtered: Recording, origin: float) -> None:
        channels = self.conditioning.tared(filtered)
        self.traces.hold(with_tachos(replace(filtered, channels=channels)), filtered.gaps, origin)
