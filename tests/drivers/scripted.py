"""A serial port that expects exact bytes, answers with exact bytes, and keeps its own time."""

from rigkit.protocol import messages as m
from rigkit.protocol.framing import frame

HEARTBEAT = b"\0" + frame(m.encode(m.Heartbeat()))
DESCRIPTION = [
    m.BoardInfo(1, 0, 1_000_000, 400, 1, 1, 1, 1, "test board"),
    m.StreamInfo(0, 2, 1000.0),
    m.ChannelInfo(0, 0, 0.01, -1.0, -512, 511, 0.0, "force", "N"),
    m.TachoInfo(0, "tacho"),
    m.OutputInfo(0, 0.0, 1.0, 0.0, "motor", ""),
]


def wire(*messages):
    return b"".join(frame(m.encode(message)) for message in messages)


class ScriptedSerial:
    def __init__(self, *exchanges):
        self.script = [(b"\0" + wire(command), wire(*answers)) for command, answers in exchanges]
        self.incoming, self.time, self.baudrate, self.is_open = b"", 0.0, 500_000, True

    def virtual_clock(self):
        return self.time

    def write(self, data):
        if data != HEARTBEAT:
            expected, answer = self.script.pop(0)
            assert data == expected
            self.incoming += answer

    def read(self, size):
        self.time += 0.05
        data, self.incoming = self.incoming, b""
        return data

    def close(self):
        self.is_open = False
        assert not self.script, "some commands were never sent"
