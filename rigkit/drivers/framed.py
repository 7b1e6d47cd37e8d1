"""The driver for boards that speak rigkit's protocol."""

import contextlib
from collections.abc import Callable
from itertools import groupby

from rigkit.drivers.link import SILENCE_LIMIT, SILENCE_NOTICE, Link
from rigkit.drivers.port import Port
from rigkit.drivers.timeline import StreamTimeline, TachoTimeline, TickClock
from rigkit.errors import InputError, LinkError, suggest
from rigkit.protocol import messages as m
from rigkit.protocol.board import Board, assemble
from rigkit.protocol.events import Event, Loss, Notice
from rigkit.protocol.framing import Deframer, frame

HEARTBEAT_INTERVAL = 0.075
RETRY_INTERVAL = 0.25
COMMAND_TRIES = 8
# On closing there is little point in waiting: the board goes safe by itself without a heartbeat.
CLOSING_TRIES = 2
# Fewer frames than this are quicker taken one by one.
BULK = 16
_TRIPS = {
    m.State.HEARTBEAT_LOST: "the board stopped its outputs because it heard nothing from the PC",
    m.State.OVERSPEED: "the board stopped its outputs because the shaft passed its speed limit",
}


class FramedLink(Link):
    """Usable once `greet` has returned True."""

    def __init__(self, port: Port) -> None:
        self.port = port
        self._deframer = Deframer()
        self._sequence = 0
        self._replies: dict[int, int] = {}
        self._parts: list[m.Description] = []
        self._events: list[Event] = []
        self._streams: list[StreamTimeline] = []
        self._tachos: list[TachoTimeline] = []
        self._starting: int | None = None  # the number of a START that is not yet acknowledged
        self._streaming = self._rebooted = self._silent = False
        self._trips = m.State(0)
        self._dropped = 0
        self._cause = "lost on the line"
        self._sent = self._heard = port.clock()
        self._tick_rate = 1
        self._clock = TickClock(1, 0.0)

    def greet(self, listener: Callable[[bytes], None] | None = None) -> bool:
        """Say HELLO once, and take the board's description. `listener` sees every byte that comes."""
        board = self._hello(listener)
        if board is not None:
            self.board = board
        return board is not None

    def start(self, at: float = 0.0) -> None:
        self._clock = TickClock(self._tick_rate, at)
        self._streams = [
            StreamTimeline(n, stream, self._clock) for n, stream in enumerate(self.board.streams)
        ]
        self._tachos = [TachoTimeline(n, self._clock) for n in range(len(self.board.tachos))]
        self.time, self._dropped = at, 0
        self._starting = self._number()
        self._command(m.Start(self._starting))

    def poll(self) -> list[Event]:
        self._pump()
        if self._rebooted:
            self._recover()
        silence = self.port.clock() - self._heard
        if silence > SILENCE_LIMIT:
            raise LinkError(f"{self.port.url}: the board has gone silent. Check its cable and power.")
        if silence > SILENCE_NOTICE and not self._silent:
            self._events.append(Notice("silent", "The board has stopped sending. Is the cable in?"))
        self._silent = silence > SILENCE_NOTICE
        events, self._events = self._events, []
        for stream in self._streams:
            events += stream.take()
        self.time, self.rejected = self._clock.latest, self._deframer.rejected
        return events

    def set_output(self, name: str, value: float) -> None:
        names = [output.name for output in self.board.outputs]
        if name not in names:
            raise InputError(f"{self.port.url} has no output {name!r}. {suggest(name, names)}")
        output = self.board.outputs[names.index(name)]
        if not output.low <= value <= output.high:
            raise InputError(
                f"output {name!r} runs from {output.low:g} to {output.high:g}, not to {value:g}."
            )
        self._command(m.SetOutput(self._number(), names.index(name), value))

    def make_safe(self) -> None:
        self._command(m.Safe(self._number()))

    def act(self, action: str) -> None:
        if not self.board.simulated:
            super().act(action)
        self._command(m.Act(self._number(), action))

    def close(self) -> None:
        self._streaming = False
        if self.port.closed:
            return
        try:
            with contextlib.suppress(LinkError):
                self._exchange(m.Stop(self._number()), CLOSING_TRIES)
        finally:
            super().close()

    def _number(self) -> int:
        self._sequence = (self._sequence + 1) % 256
        return self._sequence

    def _hello(self, listener: Callable[[bytes], None] | None = None) -> Board | None:
        self._deframer = Deframer()  # Boot text, or bytes at another baud rate, may lie unfinished in it.
        self._exchange(m.Hello(self._number()), 1, listener)
        info = next((part for part in reversed(self._parts) if isinstance(part, m.BoardInfo)), None)
        if info is None:
            return None
        if info.version != m.VERSION:
            raise LinkError(
                f"{self.port.url}: the board speaks protocol version {info.version}, and this rigkit "
                f"speaks {m.VERSION}. Upgrade rigkit, or upload the sketch from `rigkit init`."
            )
        self._tick_rate = info.tick_rate
        try:
            return assemble(info, self._parts)
        except LinkError as error:
            raise LinkError(f"{self.port.url}: {error}") from None

    def _command(self, command: m.Command) -> None:
        reply = self._exchange(command, COMMAND_TRIES)
        if reply is None:
            raise LinkError(f"{self.port.url}: the board does not answer. Check its cable and power.")
        if reply == m.Reply.TRIPPED:
            raise LinkError(f"{self.port.url}: the board has stopped its outputs for safety. Start again.")
        if reply != m.Reply.OK:
            what = command.action if isinstance(command, m.Act) else type(command).__name__
            raise InputError(f"{self.port.url}: the board refuses {what!r}. Is it the right rig for this?")

    def _exchange(
        self, command: m.Command, tries: int, listener: Callable[[bytes], None] | None = None
    ) -> int | None:
        self._replies.clear()
        for _ in range(tries):
            self._send(command)
            deadline = self.port.clock() + RETRY_INTERVAL
            while self.port.clock() < deadline:
                self._pump(listener)
                if command.sequence in self._replies:
                    return self._replies[command.sequence]
        return None

    def _send(self, message: m.Message) -> None:
        self.port.write(b"\0" + frame(m.encode(message)))
        self._sent = self.port.clock()

    def _pump(self, listener: Callable[[bytes], None] | None = None) -> None:
        if self._streaming and self.port.clock() - self._sent >= HEARTBEAT_INTERVAL:
            self._send(m.Heartbeat())
        data = self.port.read()
        if listener:
            listener(data)
        bodies = self._deframer.feed(data)
        for _, group in groupby(bodies, len):
            self._alike(list(group))
        if bodies and not self._rebooted:
            self._heard = self.port.clock()

    def _alike(self, bodies: list[bytes]) -> None:
        """Take bodies of one length. A fast board's are mostly one stream's samples, which go in bulk."""
        first, rest = m.decode(bodies[0]), bodies[1:]
        self._take(first)
        if len(bodies) >= BULK and type(first) is m.Samples and self._bulk(first.stream, rest[:-1]):
            rest = rest[-1:]  # The last keeps its own tick, which times them all.
        for body in rest:
            self._take(m.decode(body))

    def _take(self, message: m.Message | None) -> None:
        if type(message) is m.Samples:
            self._samples(message)
        elif message is not None:
            self._other(message)

    def _bulk(self, number: int, bodies: list[bytes]) -> bool:
        if not (self._streaming and number < len(self._streams)):
            return False
        stream = self._streams[number]
        joined = m.join_samples(bodies, stream.row_size)
        if joined is None or joined.stream != number or not stream.expects(joined.first):
            return False
        self._samples(joined)
        return True

    def _samples(self, message: m.Samples) -> None:
        if self._streaming and message.stream < len(self._streams):
            stream = self._streams[message.stream]
            if message.data and len(message.data) % stream.row_size == 0:
                self._events += stream.add(message, self._cause)

    def _other(self, message: m.Message) -> None:
        match message:
            case m.Ack(sequence, reply):
                self._replies[sequence] = reply
                if sequence == self._starting:
                    self._streaming, self._starting = True, None
            case m.Edges(tacho, _, data) if self._streaming:
                if tacho < len(self._tachos) and data and len(data) % 4 == 0:
                    self._events += self._tachos[tacho].add(message, self._cause)
            case m.Status() if self._streaming:
                self._status(message)
            case m.BoardInfo() | m.StreamInfo() | m.ChannelInfo() | m.TachoInfo() | m.OutputInfo():
                if message not in self._parts and not self._streaming:
                    self._parts.append(message)

    def _status(self, status: m.Status) -> None:
        state = m.State(status.state)
        if m.State.STREAMING not in state:
            self._streaming, self._rebooted = False, True
            return
        self._clock.seconds(status.tick)
        dropped = status.dropped_samples + status.dropped_edges
        if dropped and not self._dropped:
            text = "The board samples faster than the line can carry. Raise the baud rate or lower the rate."
            self._events.append(Notice("overflow", text))
        self._cause = "the board's buffer overflowed" if dropped != self._dropped else "lost on the line"
        self._dropped = dropped
        for trip, reason in _TRIPS.items():
            if trip in state and trip not in self._trips:
                self._events.append(Notice("tripped", f"{reason.capitalize()}."))
        self._trips = state

    def _recover(self) -> None:
        """Start a board that has rebooted again, and mark the gap. Its outputs stay off."""
        for stream in self._streams:
            self._events += stream.take(force=True)
        stopped, heard = self._clock.latest, self._heard
        self._parts = []
        board = next(filter(None, (self._hello() for _ in range(COMMAND_TRIES))), None)
        if board != self.board:
            raise LinkError(f"{self.port.url}: the board rebooted and did not come back as it was.")
        self._rebooted = False
        # The board's clock began again, so only the PC's can say how long the gap was.
        resumed = stopped + max(self.port.clock() - heard, RETRY_INTERVAL) + RETRY_INTERVAL
        self._events.append(Loss(stopped, resumed, None, "the board rebooted"))
        self._events.append(
            Notice("rebooted", "The board rebooted, which stops its outputs. Check its power.")
        )
        self.start(resumed)
