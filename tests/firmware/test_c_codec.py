"""The C codec and the Python one, against the published vectors and against each other."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rigkit.protocol import messages as m
from rigkit.protocol.framing import MAX_BODY, Deframer, frame
from tests.firmware.toolchain import FIRMWARE, LIBRARY, STRICT, call, require
from tests.protocol.strategies import messages

VECTORS = json.loads((FIRMWARE / "test_vectors.json").read_text(encoding="utf-8"))
SPECIFICATION = (FIRMWARE / "README.md").read_text(encoding="utf-8")
ROOMY = 2000
# Long runs without a zero are where COBS goes wrong, and random bytes seldom have them.
runs = st.lists(st.sampled_from([0, 1, 249, 250, 251, 253, 254, 255]), min_size=1, max_size=4)
bodies = st.binary(min_size=1, max_size=60) | runs.map(
    lambda sizes: b"\0".join(b"\7" * n for n in sizes) or b"\0"
)


def cases(part):
    return pytest.mark.parametrize("vector", VECTORS[part], ids=lambda v: v.get("type") or v["why"])


def message_of(vector):
    name = vector["type"].title().replace("_", "")
    fields = {
        key: bytes.fromhex(value) if key == "data" else value for key, value in vector["fields"].items()
    }
    return (getattr(m, name, None) or getattr(m, f"{name}Info"))(**fields)


def check_c_agrees(probe, message, body, wire):
    """A board writes what boards send, and reads what the PC sends."""
    if body[0] >= 0x80:
        assert probe(type(message).__name__, ROOMY, *message) == [wire]
        assert probe("parse", len(body), body) == []
    else:
        (kept,) = probe("read", 16, wire)
        *numbers, value = probe("parse", len(kept), kept)
        expected = [getattr(message, field, 0) for field in ("sequence", "output", "value")]
        assert [*map(int, numbers), float.fromhex(value)] == [body[0], *expected]


def test_every_type_in_the_specification_has_a_vector():
    listed = {(int(code, 16), name) for code, name in re.findall(r"\| `0x(..)` \| (\w+) ", SPECIFICATION)}
    assert listed == {(int(v["body"][:2], 16), v["type"]) for v in VECTORS["messages"]}


def test_the_frames_printed_in_the_specification_are_vectors():
    printed = re.findall(r"^frame +((?:[0-9a-f]{2} +)+00)$", SPECIFICATION, re.MULTILINE)
    assert len(printed) >= 2
    assert {text.replace(" ", "") for text in printed} <= {v["frame"] for v in VECTORS["messages"]}


@cases("messages")
def test_python_passes_the_message_vectors(vector):
    message, body = message_of(vector), bytes.fromhex(vector["body"])
    assert m.encode(message) == body
    assert frame(body).hex() == vector["frame"]
    assert (type(m.decode(body)), m.decode(body)) == (type(message), message)


@cases("messages")
def test_c_passes_the_message_vectors(probe, vector):
    check_c_agrees(probe, message_of(vector), bytes.fromhex(vector["body"]), bytes.fromhex(vector["frame"]))


@cases("frames")
def test_both_pass_the_frame_vectors(probe, vector):
    body, wire = bytes.fromhex(vector["body"]), bytes.fromhex(vector["frame"])
    assert probe("frame", ROOMY, body) == [frame(body)] == [wire]
    assert probe("read", ROOMY, wire) == Deframer().feed(wire) == [body]


@cases("bad_frames")
def test_both_drop_a_bad_frame_and_take_the_next(probe, vector):
    wire = bytes.fromhex(vector["frame"]) + frame(b"\x05")
    assert probe("read", ROOMY, wire) == Deframer().feed(wire) == [b"\x05"]


@cases("bad_bodies")
def test_both_drop_a_short_command(probe, vector):
    body = bytes.fromhex(vector["body"])
    assert (probe("parse", len(body), body), m.decode(body)) == ([], None)


@settings(max_examples=300)
@given(messages)
def test_c_and_python_agree_on_random_messages(probe, message):
    check_c_agrees(probe, message, m.encode(message), frame(m.encode(message)))


@given(bodies, st.integers(-3, 1))
def test_a_frame_is_written_whole_or_not_at_all(probe, body, spare):
    wire = frame(body)
    assert probe("frame", len(wire) + spare, body) == [wire if spare >= 0 else b""]


@pytest.mark.parametrize("size", [0, MAX_BODY + 1])
def test_a_body_of_a_forbidden_size_is_not_written(probe, size):
    assert probe("frame", ROOMY, bytes(size)) == [b""]


@given(
    st.lists(bodies.map(frame) | st.binary(max_size=20), min_size=1, max_size=6),
    st.integers(1, 1100),
    st.data(),
)
def test_c_and_python_find_the_same_frames_in_a_damaged_stream(probe, pieces, capacity, data):
    wire = bytearray(b"".join(pieces) + b"\0")
    wire[data.draw(st.integers(0, len(wire) - 1))] ^= data.draw(st.integers(0, 255))
    assert probe("read", capacity, bytes(wire)) == [body[:capacity] for body in Deframer().feed(bytes(wire))]


def test_the_library_needs_nothing_but_memory_and_string_functions(tmp_path):
    """Built for a chip with 16-bit integers, as strictly as for the PC."""
    require("avr-gcc")
    sources = sorted(LIBRARY.glob("*.c"))
    call("avr-gcc", "-mmcu=atmega328p", *STRICT, "-nostdlib", "-r", *sources, "-o", tmp_path / "library.o")
    needed = {name for name in call("avr-nm", "-u", tmp_path / "library.o").split() if name[0] not in "U_"}
    assert "strlen" in needed
    assert needed <= {"memcpy", "memset", "strlen"}
