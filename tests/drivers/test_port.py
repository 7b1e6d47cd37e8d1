import os

import pytest

from rigkit.drivers import Block, Loss, connect
from rigkit.errors import LinkError
from rigkit.sim.serve import Server


@pytest.mark.parametrize(
    ("fault", "told"),
    [
        ("port=busy", "another program"),
        ("port=denied", "permission"),
        ("baud=9600", "--baud"),
        ("silent_at=0", "silent"),
    ],
)
def test_fault_02_each_reason_for_not_connecting_has_its_own_message(fault, told):
    with pytest.raises(LinkError, match=told):
        connect(f"sim://vibration?pace=fast&{fault}", baud=500_000)


def test_a_port_that_does_not_exist_is_named(tmp_path):
    with pytest.raises(LinkError, match="no such port"):
        connect(str(tmp_path / "ttyUSB9"))


@pytest.mark.parametrize("settings", ["boot=3", "baud=115200", "boot=3&baud=1000000", "corrupt=0.2"])
def test_fault_01_the_handshake_outlasts_a_reboot_another_baud_rate_and_a_noisy_line(settings):
    with connect(f"sim://balancing?pace=fast&{settings}") as link:
        assert link.board.channel_names == ["bearing_a", "bearing_b"]


@pytest.mark.skipif(os.name != "posix", reason="needs a pty")
def test_fault_02_a_second_user_is_refused_and_the_first_loses_nothing():
    with Server("sim://vibration") as server, connect(server.address) as link:
        link.start()
        with pytest.raises(LinkError, match="another program"):
            connect(server.address)
        events = []
        while link.time < 0.3:
            events += link.poll()
    assert any(isinstance(event, Block) for event in events)
    assert not any(isinstance(event, Loss) for event in events)
