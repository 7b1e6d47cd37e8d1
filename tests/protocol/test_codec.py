import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigkit.protocol import messages as m
from rigkit.protocol.framing import MAX_BODY, Deframer, frame

u8, u16, u32 = (st.integers(0, 2**bits - 1) for bits in (8, 16, 32))
i32 = st.integers(-(2**31), 2**31 - 1)
f32 = st.floats(width=32, allow_nan=False)
text = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=20)
bodies = st.binary(min_size=1, max_size=MAX_BODY)
messages = st.one_of(
    *(st.builds(kind, u8) for kind in (m.Hello, m.Start, m.Stop, m.Safe)),
    st.builds(m.Heartbeat),
    st.builds(m.SetOutput, u8, u8, f32),
    st.builds(m.Act, u8, text),
    st.builds(m.BoardInfo, u8, u8, u32, u16, u8, u8, u8, u8, text),
    st.builds(m.StreamInfo, u8, u8, f32),
    st.builds(m.ChannelInfo, u8, u8, f32, f32, i32, i32, f32, text, text),
    st.builds(m.TachoInfo, u8, text),
    st.builds(m.OutputInfo, u8, f32, f32, f32, text, text),
    st.builds(m.Ack, u8, u8),
    st.builds(m.Samples, u8, u32, u32, st.binary(max_size=64)),
    st.builds(m.Edges, u8, u32, st.binary(max_size=64)),
    st.builds(m.Status, u32, u8, u32, u32),
)


def test_a_frame_is_the_stuffed_body_and_crc():
    crc = zlib.crc32(b"\x01\x00").to_bytes(4, "little")
    assert frame(m.encode(m.Hello(0))) == b"\x02\x01\x05" + crc + b"\0"


@given(messages)
def test_every_message_survives_the_wire(message):
    (body,) = Deframer().feed(frame(m.encode(message)))
    assert (type(m.decode(body)), m.decode(body)) == (type(message), message)


@given(st.lists(bodies, max_size=6), st.integers(1, 700))
def test_chunking_does_not_change_what_is_decoded(sent, size):
    wire, deframer = b"".join(map(frame, sent)), Deframer()
    assert [body for at in range(0, len(wire), size) for body in deframer.feed(wire[at : at + size])] == sent


@given(st.lists(st.binary(min_size=1, max_size=40), min_size=4, max_size=8, unique=True), st.data())
def test_a_flipped_bit_costs_at_most_two_frames_and_invents_none(sent, data):
    wire = bytearray(b"".join(map(frame, sent)))
    wire[data.draw(st.integers(0, len(wire) - 1))] ^= 1 << data.draw(st.integers(0, 7))
    received = Deframer().feed(bytes(wire))
    assert set(received) < set(sent)
    assert len(received) >= len(sent) - 2


def test_endless_junk_is_dropped_and_decoding_resumes():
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
