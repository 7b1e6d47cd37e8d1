import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigkit.protocol import messages as m
from rigkit.protocol.framing import MAX_BODY, Deframer, frame
from tests.protocol.strategies import messages

bodies = st.binary(min_size=1, max_size=MAX_BODY)


def test_a_frame_is_the_stuffed_body_and_crc():
    crc = zlib.crc32(b"\x01\x00").to_bytes(4, "little")
    assert frame(m.encode(m.Hello(0))) == b"\x02\x01\x05" + crc + b"\0"


@given(messages)
def test_every_message_survives_the_wire(message):
    (body,) = Deframer().feed(frame(m.encode(message)))
    assert (type(m.decode(body)), m.decode(body)) == (type(message), message)


@given(st.lists(bodies, max_size=6), st.integers(1, 700))
def test_fault_05_chunking_does_not_change_what_is_decoded(sent, size):
    wire, deframer = b"".join(map(frame, sent)), Deframer()
    assert [body for at in range(0, len(wire), size) for body in deframer.feed(wire[at : at + size])] == sent


@given(st.lists(st.binary(min_size=1, max_size=40), min_size=4, max_size=8, unique=True), st.data())
def test_fault_05_a_flipped_bit_costs_at_most_two_frames_and_invents_none(sent, data):
    wire = bytearray(b"".join(map(frame, sent)))
    wire[data.draw(st.integers(0, len(wire) - 1))] ^= 1 << data.draw(st.integers(0, 7))
    received = Deframer().feed(bytes(wire))
    assert set(received) < set(sent)
    assert len(received) >= len(sent) - 2


def test_fault_05_endless_junk_is_dropped_and_decoding_resumes():
    deframer = Deframer()
    for _ in range(100):
        assert deframer.feed(b"boot text " * 1000) == []
    assert deframer.feed(b"\0" + frame(b"\x05")) == [b"\x05"]
    assert deframer.rejected == 1


@pytest.mark.parametrize("body", [b"", b"\x7f\x01", b"\x04\x01", b"\x84\x00no end"])
def test_unknown_and_short_bodies_are_no_message(body):
    assert m.decode(body) is None


def test_fields_added_by_a_later_version_are_ignored():
    assert m.decode(m.encode(m.TachoInfo(0, "tacho")) + b"more") == m.TachoInfo(0, "tacho")


def test_fault_05_a_million_corrupted_frames_let_no_wrong_sample_through():
    chance, count = np.random.default_rng(5), 10_000
    sent = [m.encode(m.Samples(0, n, 1000 * n, chance.bytes(16))) for n in range(count)]
    clean = np.frombuffer(b"".join(map(frame, sent)), np.uint8).reshape(count, -1)
    rows, deframer = np.arange(count), Deframer()
    for batch in range(100):
        wire, hit = clean.copy(), chance.integers(clean.shape[1], size=count)
        # One bit, one byte, a burst of up to eight bytes, and that burst with a byte dropped as well.
        if batch % 4 == 0:
            wire[rows, hit] ^= np.uint8(1) << chance.integers(8, size=count, dtype=np.uint8)
        else:
            for step in range(1 if batch % 4 == 1 else chance.integers(2, 9)):
                wire[rows, (hit + step) % wire.shape[1]] ^= chance.integers(1, 256, count, dtype=np.uint8)
        if batch % 4 == 3:
            wire = np.delete(wire, chance.integers(wire.shape[1] - 1), axis=1)
        assert set(deframer.feed(wire.tobytes())) <= set(sent)
    assert deframer.rejected > 900_000
    assert deframer.feed(b"\0" + clean.tobytes()) == sent
