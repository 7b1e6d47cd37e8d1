"""A virtual board's side of the protocol, as `firmware_protocol/README.md` specifies."""

from collections.abc import Callable, Mapping

from rigkit.arrays import Floats
from rigkit.protocol import messages as m
from rigkit.protocol.framing import Deframer, frame
from rigkit.sim.faults import Faults
from rigkit.sim.running import RunningRig
from rigkit.sim.sampler import TICK_RATE, Sampler
from rigkit.sim.settings import Settings

HEARTBEAT_TIMEOUT = 0.4
STATUS_INTERVAL = 0.1
_FIRST_BOARD_TYPE = 0x80


class Firmware:
    def __init__(
        self, name: str, rig: RunningRig, settings: Settings, faults: Faults, send: Callable[[bytes], None]
    ) -> None:
        self._name, self._rig, self._write = name, rig, send
        self._sampler = Sampler(rig.plant, settings, faults)
        self._deframer = Deframer()
        self._trips = m.State(0)
        self._heard = self._status_due = 0.0
        self._last_act: m.Act | None = None

    def restart(self) -> None:
        self._sampler.reboot(self._rig.time)
        self._make_safe()
        self._write(b"\0")

    def receive(self, data: bytes) -> None:
        for body in self._deframer.feed(data):
            self._heard = self._rig.time
            message = m.decode(body)
            if isinstance(message, m.Hello | m.Start | m.Stop | m.SetOutput | m.Safe | m.Act):
                self._send(m.Ack(message.sequence, self._obey(message)))
            elif message is None and body[0] < _FIRST_BOARD_TYPE and len(body) > 1:
                self._send(m.Ack(body[1], m.Reply.UNSUPPORTED))

    def step(self, times: Floats, signals: Mapping[str, Floats]) -> None:
        rig = self._rig
        for message in self._sampler.sample(times, signals):
            self._send(message)
        if any(rig.outputs.values()):
            if rig.time - self._heard > HEARTBEAT_TIMEOUT:
                self._make_safe(m.State.HEARTBEAT_LOST)
            elif rig.plant.tachos and rig.speed > rig.plant.speed_limit:
                self._make_safe(m.State.OVERSPEED)
        if rig.time >= self._status_due - 1e-9:
            self._status_due = rig.time + STATUS_INTERVAL
            state = self._trips | (m.State.STREAMING if self._sampler.streaming else 0)
            self._send(m.Status(self._sampler.tick(rig.time), state, self._sampler.dropped, 0))

    def _obey(self, command: m.Command) -> m.Reply:
        rig = self._rig
        if isinstance(command, m.SetOutput):
            if command.output >= len(rig.outputs) or not 0 <= command.value <= 1:
                return m.Reply.BAD_ARGUMENT
            if self._trips:
                return m.Reply.TRIPPED
            rig.outputs[rig.plant.outputs[command.output]] = command.value
        elif isinstance(command, m.Act):
            if command != self._last_act and not rig.act(command.action):
                return m.Reply.BAD_ARGUMENT
        elif isinstance(command, m.Start):
            self._sampler.start(rig.time)
        else:
            self._make_safe()
            self._sampler.streaming &= isinstance(command, m.Safe)
            if isinstance(command, m.Hello):
                self._describe()
        self._last_act = command if isinstance(command, m.Act) else None
        return m.Reply.OK

    def _describe(self) -> None:
        plant = self._rig.plant
        channels = sum(len(group.sensors) for group in plant.groups)
        counts = (len(plant.groups), channels, len(plant.tachos), len(plant.outputs))
        timeout = round(1000 * HEARTBEAT_TIMEOUT)
        self._send(m.BoardInfo(m.VERSION, 1, TICK_RATE, timeout, *counts, f"simulated {self._name} rig"))
        for part in self._sampler.describe():
            self._send(part)
        for number, name in enumerate(plant.outputs):
            self._send(m.OutputInfo(number, 0.0, 1.0, 0.0, name, ""))

    def _make_safe(self, trip: m.State | None = None) -> None:
        self._rig.outputs = dict.fromkeys(self._rig.outputs, 0.0)
        self._trips = trip or m.State(0)

    def _send(self, message: m.Message) -> None:
        self._write(frame(m.encode(message)))
