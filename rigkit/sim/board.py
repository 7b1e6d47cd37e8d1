"""The virtual board: bytes in, bytes out, as `firmware_protocol/README.md` specifies."""

import math

from rigkit.protocol import messages as m
from rigkit.protocol.framing import Deframer, frame
from rigkit.sim.faults import Faults
from rigkit.sim.plant import Plant
from rigkit.sim.sampler import TICK_RATE, Sampler
from rigkit.sim.settings import Settings

HEARTBEAT_TIMEOUT = 0.4
STATUS_INTERVAL = 0.1
BOOT_TEXT = b"\xfe\x00Bootloader v8.0\r\nStarting sketch...\r\n"
REBOOT_TIME = 1.0
_FIRST_BOARD_TYPE = 0x80


class VirtualBoard:
    def __init__(self, name: str, plant: Plant, settings: Settings, faults: Faults) -> None:
        self.name, self.plant, self.faults = name, plant, faults
        self.outputs = dict.fromkeys(plant.outputs, 0.0)
        self._sampler = Sampler(plant, settings, faults)
        self._deframer = Deframer()
        self._corruption = settings.random("corruption")
        self._sent = bytearray()
        self._trips = m.State(0)
        self._heard = self._status_due = 0.0
        self._awake_at, self._booting = faults.boot, faults.boot > 0
        self._reboot_at = faults.reboot_at
        self._last_act: m.Act | None = None

    @property
    def time(self) -> float:
        return self._sampler.time

    def receive(self, data: bytes) -> None:
        """Take bytes from the PC."""
        if self._booting or self.time >= self.faults.silent_at:
            return
        for body in self._deframer.feed(self._corrupted(data)):
            self._heard = self.time
            message = m.decode(body)
            if isinstance(message, m.Hello | m.Start | m.Stop | m.SetOutput | m.Safe | m.Act):
                self._send(m.Ack(message.sequence, self._obey(message)))
            elif message is None and body[0] < _FIRST_BOARD_TYPE and len(body) > 1:
                self._send(m.Ack(body[1], m.Reply.UNSUPPORTED))

    def run_until(self, time: float) -> bytes:
        """Let the rig run, and return all that the board has sent since the last call."""
        longest = math.ceil(STATUS_INTERVAL * self.plant.rate)
        while (steps := math.floor((time - self.time) * self.plant.rate + 1e-6)) > 0:
            self._advance(min(steps, longest))
        sent, self._sent = bytes(self._sent), bytearray()
        return sent

    def _advance(self, steps: int) -> None:
        for message in self._sampler.advance(steps, self.outputs):
            self._send(message)
        if any(self.outputs.values()):
            if self.time - self._heard > HEARTBEAT_TIMEOUT:
                self._make_safe(m.State.HEARTBEAT_LOST)
            elif self._sampler.speed > self.plant.speed_limit:
                self._make_safe(m.State.OVERSPEED)
        if self.time >= self._reboot_at:
            self._sampler.reboot()
            self._make_safe()
            self._reboot_at, self._booting = math.inf, True
            self._awake_at = self.time + (self.faults.boot or REBOOT_TIME)
        if self._booting and self.time >= self._awake_at:
            self._booting = False
            self._sent += BOOT_TEXT + b"\0"
        if not self._booting and self.time >= self._status_due - 1e-9:
            self._status_due = self.time + STATUS_INTERVAL
            state = self._trips | (m.State.STREAMING if self._sampler.streaming else 0)
            self._send(m.Status(self._sampler.tick(self.time), state, self._sampler.dropped, 0))

    def _obey(self, command: m.Command) -> m.Reply:
        if isinstance(command, m.SetOutput):
            if command.output >= len(self.outputs) or not 0 <= command.value <= 1:
                return m.Reply.BAD_ARGUMENT
            if self._trips:
                return m.Reply.TRIPPED
            self.outputs[self.plant.outputs[command.output]] = command.value
        elif isinstance(command, m.Act):
            if command != self._last_act and not self.plant.act(command.action):
                return m.Reply.BAD_ARGUMENT
        elif isinstance(command, m.Start):
            self._sampler.start()
        else:
            self._make_safe()
            self._sampler.streaming &= isinstance(command, m.Safe)
            if isinstance(command, m.Hello):
                self._describe()
        self._last_act = command if isinstance(command, m.Act) else None
        return m.Reply.OK

    def _describe(self) -> None:
        plant = self.plant
        channels = sum(len(group.sensors) for group in plant.groups)
        counts = (len(plant.groups), channels, len(plant.tachos), len(plant.outputs))
        timeout = round(1000 * HEARTBEAT_TIMEOUT)
        self._send(m.BoardInfo(m.VERSION, 1, TICK_RATE, timeout, *counts, f"simulated {self.name} rig"))
        for part in self._sampler.describe():
            self._send(part)
        for number, name in enumerate(plant.outputs):
            self._send(m.OutputInfo(number, 0.0, 1.0, 0.0, name, ""))

    def _make_safe(self, trip: m.State | None = None) -> None:
        self.outputs = dict.fromkeys(self.outputs, 0.0)
        self._trips = trip or m.State(0)

    def _send(self, message: m.Message) -> None:
        if self.time < self.faults.silent_at:
            self._sent += self._corrupted(frame(m.encode(message)))

    def _corrupted(self, data: bytes) -> bytes:
        random = self._corruption
        if not (data and self.faults.corrupt and random.random() < self.faults.corrupt):
            return data
        damaged = bytearray(data)
        damaged[random.integers(len(data))] ^= 1 << int(random.integers(8))
        return bytes(damaged)
