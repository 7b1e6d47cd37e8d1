"""The virtual board: a rig, a program that reads it, and what can go wrong with its power and its line."""

import math

from rigkit.sim.faults import Faults
from rigkit.sim.firmware import STATUS_INTERVAL, Firmware
from rigkit.sim.plant import Plant
from rigkit.sim.running import RunningRig
from rigkit.sim.settings import Settings
from rigkit.sim.sketch import Sketch

BOOT_TEXT = b"\xfe\x00Bootloader v8.0\r\nStarting sketch...\r\n"
REBOOT_TIME = 1.0


class VirtualBoard:
    """Bytes in, bytes out. It runs rigkit's firmware or, with `print` in the URL, a sketch that prints."""

    def __init__(self, name: str, plant: Plant, settings: Settings, faults: Faults) -> None:
        self.plant, self.faults = plant, faults
        self._rig = RunningRig(plant)
        program = Sketch if settings.word("print") else Firmware
        self._program = program(name, self._rig, settings, faults, self._send)
        self._corruption = settings.random("corruption")
        self._sent = bytearray()
        self._awake_at, self._booting = faults.boot, faults.boot > 0
        self._reboot_at = faults.reboot_at

    @property
    def time(self) -> float:
        return self._rig.time

    @property
    def outputs(self) -> dict[str, float]:
        return self._rig.outputs

    def receive(self, data: bytes) -> None:
        """Take bytes from the PC."""
        if not self._booting and self.time < self.faults.silent_at:
            self._program.receive(self._corrupted(data))

    def run_until(self, time: float) -> bytes:
        """Let the rig run, and return all that the board has sent since the last call."""
        longest = math.ceil(STATUS_INTERVAL * self.plant.rate)
        while (steps := math.floor((time - self.time) * self.plant.rate + 1e-6)) > 0:
            self._advance(min(steps, longest))
        sent, self._sent = bytes(self._sent), bytearray()
        return sent

    def _advance(self, steps: int) -> None:
        times, signals = self._rig.advance(steps)
        if not self._booting:
            self._program.step(times, signals)
        if self.time >= self._reboot_at:
            self._rig.outputs = dict.fromkeys(self.outputs, 0.0)
            self._reboot_at, self._booting = math.inf, True
            self._awake_at = self.time + (self.faults.boot or REBOOT_TIME)
        if self._booting and self.time >= self._awake_at:
            self._booting = False
            self._sent += BOOT_TEXT
            self._program.restart()

    def _send(self, data: bytes) -> None:
        if self.time < self.faults.silent_at:
            self._sent += self._corrupted(data)

    def _corrupted(self, data: bytes) -> bytes:
        random = self._corruption
        if not (data and self.faults.corrupt and random.random() < self.faults.corrupt):
            return data
        damaged = bytearray(data)
        damaged[random.integers(len(data))] ^= 1 << int(random.integers(8))
        return bytes(damaged)
