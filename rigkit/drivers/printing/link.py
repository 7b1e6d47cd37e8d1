"""The driver for boards that only print. It writes nothing to them, since a sketch may act on any byte."""

import re
from collections import deque
from collections.abc import Sequence

from rigkit.drivers.link import SILENCE_LIMIT, SILENCE_NOTICE, Link
from rigkit.drivers.printing.arrivals import ArrivalClock, Beat
from rigkit.drivers.printing.layout import Layout, lay_out
from rigkit.drivers.printing.passes import Gatherer, Passes, spoilt_lines, stray_lines
from rigkit.drivers.printing.prompt_port import PromptPort
from rigkit.drivers.printing.stamps import ColumnClock
from rigkit.drivers.printing.survey import Survey
from rigkit.errors import InputError, LinkError
from rigkit.protocol.board import Board
from rigkit.protocol.events import Block, Event, Notice
from rigkit.protocol.lines import LineParser
from rigkit.protocol.lines.simulated import DONE, MARK, REFUSED

# A time column further than this from the PC's clock is no crystal's: it is counted from a nominal rate.
PACE_TOLERANCE = 0.02
# With this share of the line in use, print() is waiting for it.
FULL_LINE = 0.93
# A sketch may tare or warm up again after a reboot, printing only messages meanwhile.
MESSAGES_LIMIT = 20.0
ACT_TIMEOUT = 2.0
BACKLOG_STEP = 0.1
_BANNER = re.compile(re.escape(MARK) + rb"(simulated \w+ rig)")


class PrintingLink(Link):
    """`rejected` counts the lines since the first reading that held none, or a damaged one."""

    protocol = "lines"

    def __init__(self, port: PromptPort, survey: Survey) -> None:
        self.port = port
        self._parser = LineParser(mid_line=survey.mid_line)
        self._gatherers = [Gatherer(loop) for loop in survey.loops()]
        self._unread = 0
        self._replies: list[bytes] = []
        self._reading = self._silent = False
        self._backlog = deque((arrival, self._gather(data)) for arrival, data in survey.reads)
        self._asked = self._heard = self._last_reading = self._surveyed = port.clock()
        taken: list[str] = []
        self._layouts: dict[int, Layout] = {}
        for number, gatherer in enumerate(self._gatherers):
            reads = [
                (arrival, found[number]) for arrival, found in self._backlog if len(found[number].numbers)
            ]
            if layout := lay_out(self._parser, gatherer.shapes, reads, taken):
                self._layouts[number] = layout
        if not self._layouts:
            raise LinkError(
                f"{port.url}: the readings came all at once and then stopped, so they have no rate. "
                "Print micros() as the first column, under a heading such as time_us."
            )
        banner = _BANNER.search(b"".join(data for _, data in survey.reads))
        name = f"{banner[1].decode()} that prints" if banner else "a board that prints"
        self.board = Board(name, tuple(x.stream for x in self._layouts.values()), simulated=bool(banner))
        self._period = 1 / max(stream.rate for stream in self.board.streams)
        self._clocks: dict[int, ArrivalClock | ColumnClock] = {}
        self._notices = self._doubts(survey)
        port.prompt = not self.timed_by_board

    @property
    def timed_by_board(self) -> bool:
        """Whether every stream has a time column. If not, its times are estimated."""
        return not any(isinstance(layout.timing, Beat) for layout in self._layouts.values())

    def start(self, at: float = 0.0) -> None:
        self.time = at
        zero = min(layout.began for layout in self._layouts.values()) - at
        offsets: list[float] = []
        for stream, (number, layout) in enumerate(self._layouts.items()):
            timing, start = layout.timing, layout.began - zero
            self._clocks[number] = (
                ArrivalClock(stream, timing, self._surveyed, start)
                if isinstance(timing, Beat)
                else ColumnClock(stream, timing, start, offsets)
            )

    def poll(self) -> list[Event]:
        if not self._backlog:
            self._read()
            self._notices += self._watch()
        events: list[Event] = [*self._notices]
        self._notices = []
        # What came during the survey is given out in steps, so that a short recording ends on time.
        until = self._backlog[0][0] + BACKLOG_STEP if self._backlog else 0.0
        while self._backlog and self._backlog[0][0] < until:
            arrival, found = self._backlog.popleft()
            for number, clock in self._clocks.items():
                if len(found[number].numbers):
                    events += clock.add(found[number], arrival)
        ends = (event.stop - event.period for event in events if type(event) is Block)
        self.time = max([self.time, *ends])
        wrong = sum(clock.rejected for clock in self._clocks.values() if isinstance(clock, ColumnClock))
        self.rejected = self._unread + wrong
        return events

    def tally(self) -> list[Notice]:
        text = (
            f"{self.rejected} of {self._parser.lines} lines could not be read: messages, or damaged readings."
        )
        return [Notice("unread_lines", text)] if self.rejected else []

    def act(self, action: str) -> None:
        if not self.board.simulated:
            super().act(action)
        self._replies.clear()
        self.port.write(f"{action}\n".encode())
        deadline = self.port.clock() + ACT_TIMEOUT
        while not self._replies:
            if self.port.clock() > deadline:
                raise LinkError(f"{self.port.url}: the board does not answer. Check its cable and power.")
            self._read()
        if self._replies[0] == REFUSED:
            raise InputError(f"{self.port.url}: the board refuses {action!r}. Is it the right rig for this?")

    def _read(self) -> None:
        self._asked = self.port.clock()
        if data := self.port.read():
            self._heard = self.port.clock()
            found = self._gather(data)
            if any(len(passes.numbers) for passes in found):
                self._last_reading = self._heard
                self._backlog.append((self._heard, found))

    def _gather(self, data: bytes) -> list[Passes]:
        found = {rows.shape: rows for rows in self._parser.feed(data)}
        taken = [found[shape] for each in self._gatherers for shape in each.shapes if shape in found]
        strays = stray_lines(self._parser, taken)
        if not self._reading:  # What comes before the first reading is boot text.
            first = min((rows.lines[0] for rows in taken), default=self._parser.lines)
            strays, self._reading = {n: text for n, text in strays.items() if n > first}, bool(taken)
        self._replies += [text for text in strays.values() if text in (DONE, REFUSED)]
        strays = {line: text for line, text in strays.items() if not text.startswith(MARK)}
        self._unread += len(strays)
        # A damaged line most likely belongs to the stream that prints most, which is the first.
        return [
            each.feed(found, spoilt_lines({} if number else strays, each.shapes[0]))
            for number, each in enumerate(self._gatherers)
        ]

    def _watch(self) -> Sequence[Notice]:
        now = self._asked - 2 * self._period  # However long the PC has been held up since.
        if now - self._heard > SILENCE_LIMIT:
            raise LinkError(f"{self.port.url}: the board has gone silent. Check its cable and power.")
        if now - self._last_reading > MESSAGES_LIMIT:
            raise LinkError(
                f"{self.port.url}: the sketch no longer prints the readings that it began with. "
                "Make it print the same line throughout."
            )
        told, self._silent = self._silent, now - self._heard > SILENCE_NOTICE
        stopped = Notice("silent", "The board has stopped sending. Is the cable in?")
        return [stopped] if self._silent and not told else []

    def _doubts(self, survey: Survey) -> list[Notice]:
        doubts = []
        for layout in self._layouts.values():
            names, rate = ", ".join(item.name for item in layout.stream.inputs), layout.stream.rate
            if isinstance(layout.timing, Beat):
                text = (
                    f"The sketch prints no time with {names}, so the time base is estimated: a steady "
                    f"{float(f'{rate:.3g}'):g} lines a second, from when they arrive. "
                    "Printing micros() first is better."
                )
                doubts.append(Notice("time_estimated", text))
            elif abs(layout.timing.pace - 1) > PACE_TOLERANCE + min(0.05 / rate, 0.02):
                text = (
                    f"The sketch's time column runs at {layout.timing.pace:.3g} times the PC's clock. It is "
                    "used as it stands, so frequencies may be out by as much. Print micros() itself."
                )
                doubts.append(Notice("rate_off_nominal", text))
        later = survey.reads[len(survey.reads) // 2 :]
        capacity = self.port.baud / 10 * (later[-1][0] - later[0][0])
        if (
            not self.timed_by_board
            and FULL_LINE * capacity < sum(len(d) for _, d in later[1:]) < 1.05 * capacity
        ):
            text = (
                f"The sketch prints as fast as {self.port.baud} baud allows, so its rate changes with the "
                "number of digits. Raise the baud rate, or print micros() as the first column."
            )
            doubts.append(Notice("line_full", text))
        return doubts
