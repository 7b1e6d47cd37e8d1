"""Listening to a sketch for a few seconds, to learn which lines it prints over and over."""

import re
from collections import Counter, defaultdict

import numpy as np

from rigkit.protocol.lines import LineParser, LineShape

# Enough to fit a rate to 0.1 %, and to see a line that comes once a second.
SURVEY_TIME, SURVEY_ROWS = 2.0, 5
# A line that is seldom printed gets this long to come three times.
RARE_TIME, RARE_ROWS, RARE_SHARE = 4.0, 3, 0.05
# After a silence this long, the first byte begins a line.
QUIET = 0.15
MAX_BYTES = 4_000_000
# Such as "Calibrating... 40 %", which goes on for a while and then stops.
_STARTING = re.compile(r"(?i)\b(?:calibrating|start|wait|init|connect|boot|progress|taring|warm|settling)")


class Survey:
    """Keeps every read, so that nothing printed meanwhile is lost."""

    def __init__(self, began: float) -> None:
        self._began = began
        self.mid_line = True
        self.reads: list[tuple[float, bytes]] = []
        self.parser = LineParser(mid_line=True)
        self.size = 0
        self._lines: dict[LineShape, list[int]] = defaultdict(list)
        self._times: dict[LineShape, list[float]] = defaultdict(list)
        self._enders: Counter[LineShape] = Counter()

    def add(self, arrival: float, data: bytes) -> None:
        if not data:
            if self.mid_line and not self.reads and arrival - self._began >= QUIET:
                self.mid_line, self.parser = False, LineParser()
            return
        self.reads.append((arrival, data))
        self.size += len(data)
        found = self.parser.feed(data)
        for rows in found:
            self._lines[rows.shape] += rows.lines.tolist()
            self._times[rows.shape].append(arrival)
        if found:
            self._enders[max(found, key=lambda rows: rows.lines[-1]).shape] += 1

    def is_enough(self, now: float) -> bool:
        """Whether listening for longer would tell nothing new."""
        shapes = [shape for shape in self._repeated() if not _is_starting(shape)]
        if not shapes or self.size > MAX_BYTES:
            return self.size > MAX_BYTES
        began = self._times[shapes[0]][0]
        rare = any(
            times[-1] > began and len(self._lines[shape]) < RARE_ROWS and not shape.bare
            for shape, times in self._times.items()
        )
        return len(self._lines[shapes[0]]) >= SURVEY_ROWS and now - began >= (
            RARE_TIME if rare else SURVEY_TIME
        )

    def loops(self) -> list[list[LineShape]]:
        """The shapes that are printed together, in the order of printing. The commonest come first."""
        repeated = self._repeated()
        shapes = [shape for shape in repeated if not _is_starting(shape)] or repeated
        loops: list[list[LineShape]] = []
        for shape in shapes:
            together = (loop for loop in loops if self._in_step(loop[0], shape))
            if loop := next(together, None):
                loop.append(shape)
            else:
                loops.append([shape])
        return [self._in_order(loop) for loop in loops]

    def _repeated(self) -> list[LineShape]:
        """The shapes that are still being printed, the commonest first."""
        latest = max((times[-1] for times in self._times.values()), default=0.0)
        live = []
        for shape, times in self._times.items():
            count = len(self._lines[shape])
            if count >= RARE_ROWS and latest - times[-1] <= 0.3 + 2.5 * (times[-1] - times[0]) / (count - 1):
                live.append(shape)
        live.sort(key=lambda shape: -len(self._lines[shape]))
        return [
            s for s in live if len(self._lines[s]) >= RARE_SHARE * len(self._lines[live[0]]) or self._even(s)
        ]

    def _even(self, shape: LineShape) -> bool:
        """Whether lines come at even intervals, as fragments of other lines do not."""
        intervals = np.diff(self._lines[shape])
        return not shape.bare and bool(intervals.max() < 1.2 * intervals.min())

    def _in_step(self, one: LineShape, other: LineShape) -> bool:
        if one.stamped or other.stamped:
            return False
        since = max(self._lines[one][0], self._lines[other][0])
        few, many = sorted(sum(line >= since for line in self._lines[shape]) for shape in (one, other))
        return many - few <= 1 + 0.05 * many

    def _in_order(self, loop: list[LineShape]) -> list[LineShape]:
        """Listening may begin anywhere in the loop. Its last line is the one that reads mostly end with."""
        loop = sorted(loop, key=lambda shape: self._lines[shape][0])
        last = max(loop, key=lambda shape: self._enders[shape])
        if self._enders[last] <= 0.7 * sum(self._enders[shape] for shape in loop):
            return loop
        cut = loop.index(last) + 1
        return loop[cut:] + loop[:cut]


def _is_starting(shape: LineShape) -> bool:
    return len(shape.labels) == 1 and bool(_STARTING.search(shape.labels[0]))
