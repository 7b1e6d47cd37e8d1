"""A time base from the sketch's own time column, through wraps, reboots and damaged numbers."""

import math

import numpy as np

from rigkit.arrays import Floats
from rigkit.drivers.printing.passes import Passes
from rigkit.drivers.printing.time_column import TimeColumn
from rigkit.protocol.events import Block, Event, Loss, Notice

MICROS_WRAP = 2**32 * 1e-6  # s, in whatever unit the sketch prints micros()
# A step back is a wrap if, taken as one, it is a step forward of at most this many usual ones.
WRAP_STEPS = 20
# A step forward of more seconds than this is no gap: the clock has been set.
LONGEST_GAP = 86_400.0
# Rounding to a tenth of a step or more would show as jitter, so a line through this many rows replaces it.
COARSE, SMOOTHING_ROWS = 0.1, 400
# Streams whose clocks agree to within this many seconds are on one clock.
SAME_CLOCK = 0.5
REBOOTED = Notice("rebooted", "The board rebooted, so its sketch began again. Check its power.")


class ColumnClock:
    """A row whose time is out of line waits for the next, which shows whether it can be believed."""

    def __init__(self, stream: int, column: TimeColumn, start: float, offsets: list[float]) -> None:
        """The first row has about the time `start`. `offsets` is shared by all the streams of a board."""
        self._stream, self._column, self._offsets = stream, column, offsets
        self.rejected = 0
        self._period = column.step * column.unit
        self._time = start - self._period  # of the last row given out
        self._offset = 0.0  # from the column's seconds to the run's
        self._last = math.nan  # the column in the last row accepted
        self._arrival = 0.0
        self._held: Floats | None = None
        self._run = np.empty(0)  # the latest unbroken times, as printed

    def add(self, passes: Passes, arrival: float) -> list[Event]:
        """Time the rows of one read."""
        rows = passes.values if self._held is None else np.concatenate([self._held, passes.values])
        self._held = None
        stamps = rows[:, self._column.index]
        with np.errstate(over="ignore", invalid="ignore"):
            steps = np.diff(stamps, prepend=self._last)
        odd = np.flatnonzero(~((steps >= 0) & (steps <= self._column.longest)))
        events: list[Event] = []
        done = 0
        while done < len(rows):
            if not 0 <= float(stamps[done]) - self._last <= self._column.longest:
                if done == len(rows) - 1:
                    self._held = rows[done:]
                    break
                if not self._accept(stamps[done:], arrival, events):
                    self.rejected, done = self.rejected + 1, done + 1
                    continue
            after = int(np.searchsorted(odd, done, "right"))
            end = int(odd[after]) if after < len(odd) else len(rows)
            events.append(self._block(rows[done:end]))
            self._arrival, done = arrival, end
        return events

    def _accept(self, stamps: Floats, arrival: float, events: list[Event]) -> bool:
        """Whether the first of `stamps`, which does not follow from the last one, is a true time."""
        column, last = self._column, self._last
        stamp, following = float(stamps[0]), float(stamps[1])
        near = WRAP_STEPS * column.longest
        wraps = (2.0**16, 2.0**32, MICROS_WRAP / column.unit)
        wrap = next((w for w in wraps if stamp < last and 0 <= stamp + w - last <= min(near, w / 4)), 0.0)
        if not wrap and not 0 <= following - stamp <= near:
            return False
        if wrap:
            self._offset += wrap * column.unit
        elif stamp < last <= following:
            return False
        elif not 0 < (stamp - last) * column.unit < LONGEST_GAP:
            self._restart(stamps, arrival, events)
            return True
        if stamp + wrap - last > column.longest:
            missing = max(round((stamp + wrap - last) / column.step) - 1, 1)
            stop = stamp * column.unit + self._offset
            events.append(Loss(self._time + self._period, stop, missing, "lines are missing", self._stream))
            self._run = self._run[:0]
        return True

    def _restart(self, stamps: Floats, arrival: float, events: list[Event]) -> None:
        start = due = self._time + self._period
        stamp = float(stamps[0]) * self._column.unit
        if rebooted := not math.isnan(self._last):
            # The board's clock began again, so only the PC's can say how long the gap was.
            start += max(arrival - self._arrival - len(stamps) * self._period, self._period)
        shared = [o for o in self._offsets[-1:] if abs(stamp + o - start) < SAME_CLOCK]
        if shared and (not rebooted or stamp + shared[0] > due):
            self._offset = shared[0]
        else:
            self._offsets[:] = [start - stamp]
            self._offset = start - stamp
            events += [REBOOTED] * rebooted
        if rebooted:
            events.append(Loss(due, stamp + self._offset, None, "the board rebooted", self._stream))
        else:
            self._time = stamp + self._offset - self._period
        self._run = self._run[:0]

    def _block(self, rows: Floats) -> Block:
        column = self._column
        self._last = float(rows[-1, column.index])
        times = rows[:, column.index] * column.unit + self._offset
        if column.resolution >= COARSE * column.step * 1.05:
            times = self._smoothed(times)
        times = np.maximum(times, self._time)
        self._time = float(times[-1])
        period = (self._time + self._period - float(times[0])) / len(times)
        return Block(self._stream, float(times[0]), period, np.delete(rows, column.index, axis=1), times)

    def _smoothed(self, times: Floats) -> Floats:
        """Even times in place of rounded ones, wherever rounding explains the difference."""
        run = np.r_[self._run, times]
        self._run = run[-SMOOTHING_ROWS:]
        place = np.arange(len(run)) - (len(run) - 1) / 2
        enough = len(run) * self._column.step > 50 * self._column.resolution
        slope = float(place @ (run - run[0]) / (place @ place)) if enough else self._period
        even = run.mean() + slope * place
        if np.abs(run - even).max() > 1.2 * self._column.resolution * self._column.unit:
            self._run = self._run[:0]
            return times
        smooth: Floats = even[-len(times) :]
        return smooth
