"""Telling the kinds of board apart, and finding their baud rates."""

import pytest

from rigkit.drivers import connect
from rigkit.errors import InputError, LinkError
from tests.drivers.printer import Printer, open_printer, printed


@pytest.mark.parametrize("baud", [9600, 115_200, 230_400, 2_000_000])
@pytest.mark.parametrize("sketch", ["print=prose&print_rate=1", "print=bare&print_rate=20&boot=2"])
def test_a_printing_boards_baud_rate_is_found(sketch, baud):
    with connect(f"sim://vibration?pace=fast&{sketch}&baud={baud}") as link:
        assert (link.protocol, link.port.baud, len(link.board.channel_names)) == ("lines", baud, 3)


@pytest.mark.parametrize("baud", [115_200, 250_000, 500_000])
def test_a_framed_boards_baud_rate_is_found(baud):
    with connect(f"sim://vibration?pace=fast&boot=2&baud={baud}") as link:
        assert (link.protocol, link.port.baud) == ("framed", baud)


def test_a_sketch_that_is_slow_to_start_is_waited_for_if_it_is_known_to_print():
    port = Printer(printed(lambda n, t: "5\r\n", 10, 5, start=9))
    with open_printer(port, protocol="lines") as link:
        assert (link.board.channel_names, port.written) == (["column 1"], b"")


def test_junk_from_a_boot_loader_at_another_rate_does_not_hide_the_sketch():
    junk = bytes(range(128, 256)) * 3
    with open_printer(Printer([(0.1, junk), *printed(lambda n, t: "5\r\n", 2, 20, start=0.9)])) as link:
        assert link.board.channel_names == ["column 1"]


@pytest.mark.parametrize(
    ("settings", "options", "told"),
    [
        ("print=csv&print_rate=10&baud=9600", {"baud": 115_200}, "junk arrives at 115200 baud"),
        ("print=csv&print_rate=10&baud=1200", {}, "Give --baud"),
        ("print=csv&silent_at=0", {"protocol": "lines"}, "silent"),
        ("print=csv&print_rate=10", {"protocol": "framed"}, "use --protocol lines"),
        ("", {"protocol": "lines"}, "runs rigkit's firmware"),
    ],
)
def test_fault_02_a_wrong_rate_or_protocol_and_silence_each_have_their_own_remedy(settings, options, told):
    with pytest.raises(LinkError, match=told):
        connect(f"sim://vibration?pace=fast&{settings}", **options)


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        ([(1.0, "Adafruit test\r\nFailed to find MPU6050 chip\r\n")], "'Failed to find MPU6050 chip'"),
        (printed(lambda n, t: f"{n} ", 100, 30), "never ends a line"),
        ([(1.0, "1\n2\n3\n4\n5\n6\n")], "all at once"),
    ],
)
def test_a_sketch_that_gives_no_readings_is_explained_and_never_written_to(lines, told):
    port = Printer(lines)
    with pytest.raises(LinkError, match=told):
        open_printer(port)
    assert (port.written, port.is_open) == (b"", False)


@pytest.mark.parametrize(
    ("later", "told"), [([], "gone silent"), (printed(lambda n, t: "Error\n", 1, 40, 4), "no longer prints")]
)
def test_a_sketch_that_stops_giving_readings_ends_the_run(later, told):
    with open_printer(Printer([*printed(lambda n, t: f"{10 * n},1\n", 100, 3), *later])) as link:
        link.start()
        with pytest.raises(LinkError, match=told):
            while link.port.clock() < 40:
                link.poll()


def test_a_real_printing_board_is_sent_no_action():
    port = Printer(printed(lambda n, t: f"{10 * n},1\n", 100, 3))
    with open_printer(port) as link, pytest.raises(InputError, match="by hand"):
        link.act("pluck")
    assert port.written == b""
