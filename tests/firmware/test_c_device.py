"""The portable library's behaviour as a board, on the PC and with sanitizers."""

import math
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigkit.protocol import messages as m
from rigkit.protocol.board import assemble
from rigkit.protocol.framing import Deframer, frame

MS = 1000
# Every test runs across the wrap of the counter.
ZERO = 2**32 - 200 * MS
SAFE = {0: 0.0, 1: 5.0}


class Device:
    def __init__(self, probe):
        self.probe, self.outputs, self.messages = probe, {}, []
        self.call("init", ZERO)

    def call(self, *words):
        answer = self.probe(*words)
        driven = [word.split("=") for word in answer if isinstance(word, str)]
        self.outputs.update({int(output): float(value) for output, value in driven})
        new = [
            m.decode(body) for body in Deframer().feed(b"".join(w for w in answer if isinstance(w, bytes)))
        ]
        self.messages += new
        return new

    def tell(self, command, at=0):
        return self.call(
            "receive", ZERO + at, frame(command if isinstance(command, bytes) else m.encode(command))
        )

    def status(self, at):
        """Poll until all that is due has been sent, of which STATUS comes first."""
        status, *_ = (message for _ in range(4) for message in self.call("poll", ZERO + at))
        return status

    def numbered(self, kind):
        """Each 4-byte row or edge that was sent, by its number."""
        return {
            message.first + n: value
            for message in self.messages
            if type(message) is kind
            for n, (value,) in enumerate(struct.iter_unpack("<I", message.data))
        }


@pytest.fixture
def device(probe):
    return Device(probe)


def test_outputs_start_safe_and_hello_describes_the_board_before_its_ack(device):
    assert device.outputs == SAFE
    info, *parts, ack = device.tell(m.Hello(9))
    board = assemble(info, parts)
    assert [len(name) for name in board.channel_names] == [47, 4]
    assert (board.tachos, [output.safe for output in board.outputs]) == (("tacho",), [0, 5])
    assert ack == m.Ack(9, m.Reply.OK)


@pytest.mark.parametrize(
    ("output", "value"), [(2, 0.5), (0, 1.001), (0, -0.001), (0, math.nan), (1, math.inf)]
)
def test_a_bad_setting_is_refused(device, output, value):
    assert device.tell(m.SetOutput(1, output, value)) == [m.Ack(1, m.Reply.BAD_ARGUMENT)]
    assert device.outputs == SAFE


@pytest.mark.parametrize("command", [m.Act(4, "pluck " * 100), b"\x7f\x04", b"\x00\x04"])
def test_what_a_real_board_cannot_do_is_unsupported(device, command):
    assert device.tell(command) == [m.Ack(4, m.Reply.UNSUPPORTED)]


@pytest.mark.parametrize("clearing", [m.Hello, m.Stop, m.Safe])
def test_a_lost_heartbeat_trips_the_outputs_until_it_is_cleared(device, clearing):
    device.tell(m.SetOutput(1, 1, 0.0))
    assert device.tell(m.Heartbeat(), at=300 * MS) == []
    assert (device.status(700 * MS).state, device.outputs[1]) == (0, 0)
    device.call("poll", ZERO + 701 * MS)
    assert device.outputs == SAFE
    for command in (m.Heartbeat(), m.Start(2)):
        device.tell(command, at=800 * MS)
    assert device.tell(m.SetOutput(3, 0, 0.5), at=800 * MS) == [m.Ack(3, m.Reply.TRIPPED)]
    assert device.status(800 * MS).state == m.State.STREAMING | m.State.HEARTBEAT_LOST
    device.tell(clearing(4), at=800 * MS)
    assert (device.status(900 * MS).state, device.outputs) == (clearing is m.Safe, SAFE)
    assert device.tell(m.SetOutput(5, 0, 0.5), at=900 * MS) == [m.Ack(5, m.Reply.OK)]
    assert device.outputs[0] == 0.5


def test_silence_trips_nothing_while_the_outputs_are_safe(device):
    device.tell(m.SetOutput(1, 0, 0.5))
    device.tell(m.SetOutput(2, 0, 0.0))
    assert device.status(5000 * MS).state == 0


def test_a_late_heartbeat_does_not_hide_the_silence(device):
    device.tell(m.SetOutput(1, 0, 0.5))
    device.tell(m.Heartbeat(), at=401 * MS)
    assert device.outputs == SAFE


def test_junk_and_the_boards_own_echo_are_no_heartbeat(device):
    device.tell(m.SetOutput(1, 0, 0.5))
    device.call("receive", ZERO + 300 * MS, b"junk\0" + frame(m.encode(m.Status(0, 0, 0, 0))))
    assert device.status(401 * MS).state == m.State.HEARTBEAT_LOST


@given(st.lists(st.integers(0, 3) | st.just(0), max_size=40))
def test_rows_and_edges_keep_their_numbers_through_drops_and_a_repeated_start(probe, drops):
    device, number, sent = Device(probe), 1, {0: 0}
    device.call("row", 1, ZERO, b"lost")
    device.tell(m.Start(1))
    device.call("row", 1, 0, bytes(4))
    device.call("edge", 0)
    for dropped in drops:
        number += dropped
        device.call("drop_rows", 1, dropped)
        device.call("drop_edges", dropped)
        device.call("row", 1, number, struct.pack("<I", number))
        device.call("edge", number)
        device.tell(m.Start(1))
        sent[number] = number
        number += 1
    assert device.status(300 * MS)[2:] == (sum(drops), sum(drops))
    assert device.numbered(m.Samples) == device.numbered(m.Edges) == sent
    assert all(message.tick == message.first for message in device.messages if type(message) is m.Samples)


def test_a_new_start_numbers_from_zero(device):
    for sequence in (1, 3):
        device.tell(m.Start(sequence))
        device.call("row", 0, 7, b"ab")
        assert device.tell(m.Stop(sequence + 1)) == [m.Samples(0, 0, 7, b"ab"), m.Ack(sequence + 1, 0)]


@pytest.mark.parametrize("clock", [0.84, 1.0, 1.16])
@pytest.mark.parametrize("missing", [1, 2, 3, 4, 40])
def test_readings_that_never_came_are_counted_on_the_sensors_own_clock(device, clock, missing):
    period, gone = round(100 * MS / clock), range(50, 50 + missing)
    device.tell(m.Start(1))
    device.call("cadence", 100 * MS, ZERO)
    for n in range(1, 101):
        device.call("overdue", ZERO + n * period - MS)
        if n not in gone:
            device.call("reading", ZERO + n * period, struct.pack("<I", n))
    assert device.status(102 * period).dropped_samples == 0
    rows = device.numbered(m.Samples)
    assert {value - number for number, value in rows.items()} == {rows[0]}
    assert 100 in rows.values()


def first_trip(probe, limit, edges):
    """When the speed limit first acts, in seconds, or None."""
    edges = np.sort(edges)
    probe("limit", 2_000_000, limit)
    trips = probe("pulses", (np.round(edges * 2e6).astype(np.int64) + ZERO).astype("<u4").tobytes())
    return edges[int(trips[0])] if trips else None


def poor_tacho(random, rpm, turns):
    """Chatter at both ends of a mark a tenth of a turn wide, with 5 % false and 2 % missing pulses."""
    true = np.flatnonzero(random.random(turns) > 0.02)
    chatter = [true + offset for offset in (0, 0.004, 0.1, 0.103)]
    return np.concatenate([*chatter, random.uniform(0, turns, turns // 20)]) * 60 / rpm


@pytest.mark.parametrize("limit", [600, 1800, 30000])
@pytest.mark.parametrize("excess", [1.002, 1.5, 5, 30])
def test_any_speed_over_the_limit_trips_within_half_a_second(probe, limit, excess):
    assert first_trip(probe, limit, np.arange(1000) * 60 / (limit * excess)) < 0.5


@pytest.mark.parametrize("fraction", [0.1, 0.3, 0.55, 0.8, 0.99])
def test_a_poor_tacho_does_not_trip_below_the_limit(probe, fraction):
    assert first_trip(probe, 1800, poor_tacho(np.random.default_rng(1), 1800 * fraction, 20_000)) is None


def test_a_poor_tacho_still_trips_above_the_limit(probe):
    random = np.random.default_rng(2)
    delays = [first_trip(probe, 1800, poor_tacho(random, 1850, 60)) for _ in range(300)]
    assert np.percentile(delays, 99) < 0.5
