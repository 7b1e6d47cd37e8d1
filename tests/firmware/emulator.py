"""The sketch running in simavr, behind a pty.

Emulated time passes only when a test asks or the driver reads, and the driver's time-outs count on it.
So a busy machine slows a test down, and changes nothing else.
"""

import contextlib
import os
import select
import subprocess

import numpy as np
import serial

from rigkit.drivers import Block, EdgeBlock, Loss
from rigkit.protocol import messages as m
from rigkit.protocol.framing import Deframer, frame

CLOCK = 16_000_000
SIGNALS = [*(f"A{n}" for n in range(8)), "X", "Y", "Z", "cell 0", "cell 1"]
# The emulated time that a read of the port takes.
READ_TIME = 0.01
# The kernel moves bytes across a pty a moment after they are written. Only a fault takes this long.
PTY_TIMEOUT = 60


class Emulator:
    """All times are emulated seconds since power-up."""

    def __init__(self, bench, image):
        import tty

        self._process = subprocess.Popen(
            [bench, image.path], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.port = os.ttyname(self._slave)
        self.messages, self.motor, self.restarts, self.violations = [], [], [], set()
        self.deframer = Deframer()
        self.unsent = b""
        self.run(0.005)

    def close(self):
        self._process.communicate()
        os.close(self._master)
        os.close(self._slave)

    def order(self, *words):
        print(*words, file=self._process.stdin)

    def signal(self, name, level, amplitude=0, frequency=0, *, decay=0, lag=0, start=0, noise=0):
        """level + amplitude × exp(−decay t) × cos(2π frequency t − lag), with t counted from `start`."""
        self.order("signal", SIGNALS.index(name), level, amplitude, frequency, decay, lag, start, noise)

    def hx711(self, condition="working", *, chip=0, rate=10):
        self.order("hx711", chip, condition, rate)

    def adxl345(self, condition="working", *, address=0x53, clock=1):
        self.order("adxl345", condition, address, clock)

    def tacho(self, edges, width=50e-6):
        for edge in edges:
            self.order("tacho", round(edge * CLOCK), 1)
            self.order("tacho", round((edge + width) * CLOCK), 0)

    def send(self, *items):
        """Put messages or plain bytes on the line, as a PC would."""
        for item in items:
            for byte in item if isinstance(item, bytes) else b"\0" + frame(m.encode(item)):
                self.order("byte", byte)

    def received(self, kind):
        return [message for message in self.messages if type(message) is kind]

    @property
    def duty(self):
        return self.motor[-1][1] if self.motor else 0

    def run(self, seconds):
        self.order("run", round(seconds * CLOCK))
        self._process.stdin.flush()
        while True:
            kind, _, rest = self._process.stdout.readline().rstrip().partition(" ")
            assert kind, f"the emulator stopped with status {self._process.wait()}"
            self._take(kind, rest)
            if kind == "done":
                return

    def stream(self, link, seconds):
        """Let time pass while the driver polls, and return what it gave."""
        events, until = [], self.now + seconds
        while self.now < until:
            events += link.poll()
        return events

    def open(self, url, **settings):
        """Stands in for `serial.serial_for_url`: pyserial on the real pty, but on the emulator's time."""
        board = self

        class Paced(serial.Serial):
            def virtual_clock(self):
                return board.now

            def write(self, data):
                left = super().write(data)
                while left:
                    left -= board.collect(PTY_TIMEOUT)
                return len(data)

            def read(self, size):
                board.run(READ_TIME)
                data = b""
                while board.unsent:
                    data += super().read(board.deliver())
                return data

        self.unsent = b""
        return Paced(url, **{**settings, "timeout": PTY_TIMEOUT})

    def serve(self, host):
        """Answer a driver in another process until it prints a line. Time passes only as it sends."""
        self.unsent = b""
        while host.stdout not in select.select([self._master, host.stdout], [], [])[0]:
            self.collect(0)
            self.run(2 * READ_TIME)
            self.deliver()
        return host.stdout.readline()

    def collect(self, timeout):
        """Pass what the PC has written on to the board, and return how many bytes that was."""
        assert select.select([self._master], [], [], timeout)[0]
        self.send(data := os.read(self._master, 4096))
        return len(data)

    def deliver(self):
        """Write to the pty what the board has sent, and return how many bytes it took."""
        count = 0
        with contextlib.suppress(BlockingIOError):
            count = os.write(self._master, self.unsent[:2048])
        self.unsent = self.unsent[count:]
        return count

    def _take(self, kind, rest):
        if kind == "sent":
            data = bytes.fromhex(rest)
            self.messages += map(m.decode, self.deframer.feed(data))
            self.unsent += data
        elif kind == "violation":
            self.violations.add(rest)
        elif kind == "motor":
            cycle, steps = map(int, rest.split())
            self.motor.append((cycle / CLOCK, steps / 256))
        elif kind == "restart":
            cycle, by_reset = map(int, rest.split())
            self.restarts.append((cycle / CLOCK, bool(by_reset)))
        else:
            *cycles, self.spare_ram = map(int, rest.split())
            self.now, self.heard_at, self.overflowed_at, self.longest_unread = (n / CLOCK for n in cycles)


def trace(link, events, name):
    """The times and values of a channel, and what the board said of it."""
    for number, stream in enumerate(link.board.streams):
        for column, channel in enumerate(stream.inputs):
            if channel.name == name:
                blocks = [event for event in events if type(event) is Block and event.stream == number]
                times = np.concatenate([[], *(block.times for block in blocks)])
                counts = np.concatenate([[], *(block.counts[:, column] for block in blocks)])
                return times, counts * channel.scale + channel.offset, channel
    raise KeyError(name)


def edge_times(events):
    return np.concatenate([event.times for event in events if type(event) is EdgeBlock])


def losses(events):
    return [event for event in events if type(event) is Loss]
