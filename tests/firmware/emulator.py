"""The sketch running in simavr, behind a pty.

Emulated time passes only when a test asks, or for a moment after the PC sends something. So a busy
machine slows a test down, but cannot starve the board of heartbeats.
"""

import contextlib
import os
import select
import subprocess
import threading
import time

import numpy as np

from rigkit.drivers import Block, EdgeBlock, Loss
from rigkit.protocol import messages as m
from rigkit.protocol.framing import Deframer, frame

CLOCK = 16_000_000
SIGNALS = [*(f"A{n}" for n in range(8)), "X", "Y", "Z", "cell 0", "cell 1"]
# Long enough for the board to answer any command.
ANSWER_TIME = 0.015
STEP = 0.04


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
        self._unsent, self._lock, self._closing = b"", threading.RLock(), False
        self.run(0.005)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self):
        self._closing = True
        self._thread.join()
        self._process.communicate()
        os.close(self._master)
        os.close(self._slave)

    def order(self, *words):
        with self._lock:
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
        with self._lock:
            self._collect()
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
            began = time.monotonic()
            self.run(STEP)
            events += link.poll()
            # The driver times its heartbeats by the wall clock, so the board must never outrun that.
            while time.monotonic() - began < STEP or self._unsent:
                self._deliver()
                events += link.poll()
        return events

    def _take(self, kind, rest):
        if kind == "sent":
            data = bytes.fromhex(rest)
            self.messages += map(m.decode, self.deframer.feed(data))
            self._deliver(data)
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

    def _collect(self):
        with contextlib.suppress(BlockingIOError):
            self.send(os.read(self._master, 4096))

    def _deliver(self, data=b""):
        with self._lock, contextlib.suppress(BlockingIOError):
            self._unsent += data
            self._unsent = self._unsent[os.write(self._master, self._unsent) :]

    def _serve(self):
        while not self._closing:
            if select.select([self._master], [], [], 0.02)[0]:
                self.run(ANSWER_TIME)
            self._deliver()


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
