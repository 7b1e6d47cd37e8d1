import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigkit.drivers import Block, EdgeBlock, Loss, connect
from rigkit.drivers.framed import FramedLink
from rigkit.drivers.port import Port
from rigkit.errors import InputError, LinkError
from rigkit.protocol import messages as m
from tests.drivers.scripted import DESCRIPTION, ScriptedSerial, wire
from tests.protocol.strategies import messages

HELLO = (m.Hello(1), [*DESCRIPTION, m.Ack(1, 0)])
START = (m.Start(2), [m.Ack(2, 0)])


def stop(number):
    return (m.Stop(number), [m.Ack(number, 0)])


def samples(first, tick, *counts):
    return m.Samples(0, first % 2**32, tick % 2**32, np.array(counts, "<i2").tobytes())


def open_scripted(*exchanges):
    port = ScriptedSerial(*exchanges)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("serial.serial_for_url", lambda *args, **kwargs: port)
        return port, connect("scripted", baud=500_000, protocol="framed")


def stream(*reads):
    port, link = open_scripted(HELLO, START, stop(3))
    with link:
        link.start()
        events = []
        for data in reads:
            port.incoming = data
            events += link.poll()
    return events


def times(events):
    return np.concatenate([event.times for event in events if isinstance(event, Block)])


def test_the_handshake_gives_the_boards_description():
    _, link = open_scripted(HELLO, stop(2))
    with link:
        (force,) = link.board.streams[0].inputs
    assert (force.name, force.unit, force.scale, force.low, force.high) == ("force", "N", 0.01, -512, 511)
    assert (link.board.tachos, link.board.outputs[0].name, link.board.simulated) == (
        ("tacho",),
        "motor",
        False,
    )


def test_a_description_with_a_part_lost_is_asked_for_again():
    _, link = open_scripted(
        (m.Hello(1), [*DESCRIPTION[:-1], m.Ack(1, 0)]), (m.Hello(2), [*DESCRIPTION, m.Ack(2, 0)]), stop(3)
    )
    with link:
        assert len(link.board.outputs) == 1


def test_a_command_is_sent_again_until_it_is_acknowledged():
    command = m.SetOutput(2, 0, 0.5)
    port, link = open_scripted(
        HELLO, (command, []), (command, [m.Ack(1, 0)]), (command, [m.Ack(2, 0)]), stop(3)
    )
    with link:
        link.set_output("motor", 0.5)
        assert len(port.script) == 1


@pytest.mark.parametrize(("name", "value", "told"), [("moter", 0.5, "'motor'"), ("motor", 1.5, "0 to 1")])
def test_a_bad_output_is_refused_before_anything_is_sent(name, value, told):
    _, link = open_scripted(HELLO, stop(2))
    with link, pytest.raises(InputError, match=told):
        link.set_output(name, value)


def test_another_protocol_version_is_named():
    with pytest.raises(LinkError, match="version 2"):
        open_scripted((m.Hello(1), [DESCRIPTION[0]._replace(version=2), m.Ack(1, 0)]))


def test_a_lost_message_is_a_counted_gap_and_later_times_do_not_shift():
    events = stream(wire(samples(0, 500, 1, 2), samples(2, 2500, 3, 4), samples(7, 7500, 8, 9)))
    (loss,) = [event for event in events if isinstance(event, Loss)]
    assert (loss.samples, loss.start, loss.stop) == (3, pytest.approx(0.004), pytest.approx(0.007))
    assert times(events) == pytest.approx([0, 0.001, 0.002, 0.003, 0.007, 0.008])


def test_edges_share_the_samples_clock_and_missing_ones_are_counted():
    edges = [m.Edges(0, n, np.array([tick], "<u4").tobytes()) for n, tick in ((0, 1750), (3, 9000))]
    events = stream(wire(m.Status(500, 1, 0, 0), *edges))
    assert [e.times[0] for e in events if isinstance(e, EdgeBlock)] == pytest.approx([0.00125, 0.0085])
    assert [(e.samples, e.tacho) for e in events if isinstance(e, Loss)] == [(2, 0)]


@given(first=st.integers(2**32 - 40, 2**32), tick=st.integers(2**32 - 40_000, 2**32), size=st.integers(1, 90))
def test_wrapping_counters_and_any_chunking_give_even_times_and_no_gap(first, tick, size):
    data = wire(*(samples(first + n, tick + 1000 * n, *range(n, n + 5)) for n in range(0, 50, 5)))
    events = stream(*(data[at : at + size] for at in range(0, len(data), size)))
    assert all(isinstance(event, Block) for event in events)
    assert times(events) == pytest.approx(np.arange(50) / 1000)
    assert np.concatenate([event.counts[:, 0] for event in events]).tolist() == list(range(50))


def test_a_repeated_message_adds_no_samples():
    events = stream(wire(samples(0, 0, 1, 2), samples(2, 2000, 3, 4), samples(2, 2000, 3, 4)))
    assert len(times(events)) == 4


@pytest.mark.parametrize("hours", [0.7, 1.0, 5.0])
def test_fault_09_ticks_that_go_round_unseen_during_a_long_break_shift_no_times(hours):
    later = round(hours * 3600_000)
    before = wire(samples(0, 0, 1, 2), samples(2, 2000, 3, 4))
    events = stream(before, wire(m.Status(later * 1000 % 2**32, 1, 0, 0), samples(later, later * 1000, 5, 6)))
    assert times(events)[-2:] == pytest.approx([later / 1000, later / 1000 + 0.001], abs=1e-6)


@given(st.lists(st.lists(messages.map(wire) | st.binary(max_size=30), max_size=8).map(b"".join), max_size=5))
def test_any_messages_give_rising_times_or_a_link_error(reads):
    port, link = open_scripted(HELLO, START)
    link.start()
    port.write = lambda data: None
    events = []
    with contextlib.suppress(LinkError):
        for data in [wire(samples(0, 0, 1, 2), samples(2, 2000, 3, 4)), *reads]:
            port.incoming = data
            events += link.poll()
    assert np.all(np.diff(times(events)) > 0)
    assert all(event.start <= event.stop for event in events if isinstance(event, Loss))


@given(st.lists(messages, max_size=6))
def test_any_answer_to_hello_gives_a_usable_board_or_a_link_error(answers):
    port = ScriptedSerial((m.Hello(1), [*DESCRIPTION, *answers, m.Ack(1, 0)]))
    with pytest.MonkeyPatch.context() as patch, contextlib.suppress(LinkError):
        patch.setattr("serial.serial_for_url", lambda *args, **kwargs: port)
        link = FramedLink(Port("scripted", 500_000))
        if link.greet():
            assert all(stream.rate > 0 and stream.inputs for stream in link.board.streams)


@given(
    st.lists(st.tuples(st.integers(0, 59), st.sampled_from(["lost", "repeated", "other"])), max_size=3),
    st.sampled_from([0, 2**32 - 70]),
)
def test_frames_taken_in_bulk_give_what_they_give_one_by_one(flaws, origin):
    sent = [[samples(origin + 3 * n, origin + 3000 * n, n, -n, 7)] for n in range(60)]
    for place, flaw in flaws:
        other = [*sent[place], m.Samples(1, 0, 0, bytes(6))]
        sent[place] = {"lost": [], "repeated": sent[place] * 2, "other": other}[flaw]
    data, outcomes = wire(*(message for group in sent for message in group)), []
    for bulk in (16, 1000):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("rigkit.drivers.framed.BULK", bulk)
            events = stream(data)
        outcomes.append([(*e[:3], e.counts.tolist()) if isinstance(e, Block) else e for e in events])
    assert outcomes[0] == outcomes[1] != []
