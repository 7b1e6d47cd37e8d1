"""The motor of the emulated board goes off, whatever the PC, the tacho or the program does."""

import subprocess
import sys

import numpy as np
import pytest

from rigkit.drivers import Notice, connect
from rigkit.errors import LinkError
from rigkit.protocol import messages as m
from tests.firmware.emulator import edge_times, losses

HOST = """
import sys
from rigkit.drivers import connect, framed

# On a busy machine the emulator is slow to answer. That must not look like a dead board.
framed.RETRY_INTERVAL = 60
link = connect(sys.argv[1], protocol="framed")
link.start()
link.set_output("motor", 0.5)
print("running", flush=True)
while True:
    link.poll()
"""


def notices(events):
    return [event.message for event in events if type(event) is Notice]


def test_the_motor_starts_off_follows_the_pc_and_stops_when_the_link_closes(power_up):
    board = power_up("dynamometer")
    with connect(board.port) as link:
        link.start()
        assert board.motor == []
        for value in (0.25, 1.0, 0.0, 0.001, 0.75):
            link.set_output("motor", value)
        board.stream(link, 0.6)
        assert board.duty == 0.75
    assert [duty for _, duty in board.motor] == [0.25, 1.0, 0.0, 0.75, 0.0]


def test_a_duty_between_the_timers_steps_is_right_on_average_and_ends_with_the_rest(power_up, note):
    board, duty = power_up("balancing"), 0.3013
    with connect(board.port) as link:
        link.start()
        link.set_output("motor", duty)
        board.stream(link, 0.3)
    board.run(0.02)
    times, duties = np.array(board.motor).T
    note("mean duty", mean := np.average(duties[:-1], weights=np.diff(times)))
    assert set(duties[:-1] * 256) == {77, 78}
    assert mean == pytest.approx(duty, abs=1 / 4096)
    assert duties[-1] == 0


def test_the_motor_stops_within_half_a_second_of_the_hosts_death(power_up, note):
    board = power_up("balancing")
    with subprocess.Popen(
        [sys.executable, "-c", HOST, board.port], stdout=subprocess.PIPE, text=True
    ) as host:
        try:
            assert board.serve(host) == "running\n"
        finally:
            host.kill()
    assert board.duty == 0.5
    board.run(0.65)
    note("seconds to stop", board.motor[-1][0] - board.heard_at)
    assert board.duty == 0
    assert 0.3 < board.motor[-1][0] - board.heard_at < 0.5
    assert board.received(m.Status)[-1].state == m.State.STREAMING | m.State.HEARTBEAT_LOST


def test_overspeed_stops_the_motor_but_chatter_does_not(power_up, note):
    board = power_up("dynamometer")
    with connect(board.port) as link:
        link.start()
        link.set_output("motor", 1)
        slow = board.now + 0.05 + np.arange(15) * 60 / 1780
        fast = slow[-1] + np.arange(1, 16) * 60 / 1820
        board.tacho(np.add.outer(np.r_[slow, fast], [0, 0.0001, 0.0005, 0.003]).ravel(), width=20e-6)
        events = board.stream(link, 1.05)
        note("seconds to stop", board.motor[-1][0] - slow[-1])
        assert board.duty == 0
        assert 0 < board.motor[-1][0] - slow[-1] < 0.5
        assert "speed limit" in notices(events)[0]
        with pytest.raises(LinkError, match="stopped its outputs"):
            link.set_output("motor", 0.5)
        assert board.duty == 0


def test_overspeed_stops_the_motor_under_a_flood_of_commands_with_no_stream(power_up):
    board = power_up("dynamometer")
    board.tacho(0.02 + np.arange(30) * 60 / 3000)
    board.send(*[m.SetOutput(1, 0, 1.0)] * 1500)
    board.run(0.4)
    assert [duty for _, duty in board.motor] == [1, 0]
    assert board.received(m.Ack)[-1] == m.Ack(1, m.Reply.TRIPPED)


def test_an_oscillating_tacho_costs_no_samples(power_up):
    board = power_up("balancing")
    with connect(board.port) as link:
        link.start()
        board.tacho(board.now + 0.06 + np.arange(8000) * 5e-6, width=2.5e-6)
        events = board.stream(link, 0.2)
    assert losses(events) == []
    assert np.ptp(edge_times(events)) == pytest.approx(0.04, abs=0.002)


@pytest.mark.parametrize("interrupts", [True, False])
def test_the_watchdog_stops_the_motor_of_a_hung_program(power_up, note, interrupts):
    board = power_up("balancing")
    with connect(board.port) as link:
        link.start()
        link.set_output("motor", 0.5)
        board.order("hang", int(interrupts))
        hung = board.now
        events = board.stream(link, 0.5)
    note("seconds to stop", board.motor[-1][0] - hung)
    assert [duty for _, duty in board.motor] == [0.5, 0]
    assert board.motor[-1][0] - hung < 0.15
    # A reset, which the old Nano bootloader does not come back from, is only the last resort.
    assert [by_reset for _, by_reset in board.restarts] == [not interrupts]
    assert [loss.cause for loss in losses(events)] == ["the board rebooted"]
    assert events[-1].start > losses(events)[0].start
