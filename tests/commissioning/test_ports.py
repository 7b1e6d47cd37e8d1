import os
from types import SimpleNamespace

import pytest

from rigkit.acquisition.record import record
from rigkit.commissioning.ports import list_ports
from rigkit.recordings.runfile import summarise_run
from rigkit.sim.serve import Server


@pytest.fixture
def plugged_in(mocker):
    ports = [
        SimpleNamespace(device="COM1", description="n/a", vid=None, pid=None),
        SimpleNamespace(device="sim://cradle?pace=fast", description="USB", vid=0x2341, pid=0x43),
        SimpleNamespace(
            device="sim://cradle?pace=fast&print=prose&baud=57600", description="", vid=0x1A86, pid=1
        ),
        SimpleNamespace(device="sim://cradle?port=busy", description="Gadget\x1b[2J", vid=1, pid=2),
    ]
    mocker.patch("rigkit.commissioning.ports.comports", return_value=ports)


def test_listing_opens_no_port(plugged_in, mocker, cli):
    opened = mocker.patch("serial.serial_for_url")
    shown = cli("ports").out
    assert "Arduino Uno (USB 2341:0043)" in shown and "CH340" in shown and "\x1b" not in shown
    assert cli("ports", "--json").json["ports"][-1]["port"] == "COM1"
    opened.assert_not_called()


def test_probing_says_what_runs_on_each_usb_port_and_leaves_the_others_alone(plugged_in):
    framed, printing, busy, built_in = list_ports(probe=True)
    assert (framed.protocol, framed.channels) == ("framed", ["motion", "tacho"])
    assert (printing.protocol, printing.baud, printing.channels) == ("lines", 57_600, ["motion", "tacho"])
    assert "another program" in busy.problem
    assert (built_in.board, built_in.problem) == (None, None)


@pytest.mark.skipif(os.name != "posix", reason="needs a pty")
def test_a_printing_board_on_a_real_pty_is_recorded(tmp_path):
    with Server("sim://cradle?print=prose&print_rate=250") as server:
        run = summarise_run(record(server.address, tmp_path / "run.rig", duration=1))
    assert [(c.name, c.unit) for c in run.channels] == [("motion", "m"), ("tacho", "")]
    assert (run.channels[0].rate, run.gaps, run.simulated) == (pytest.approx(250), [], True)
