"""What a printing board's channels are taken to be."""

import numpy as np
import pytest

from rigkit.acquisition.record import record
from rigkit.recordings.runfile import summarise_run
from tests.drivers.printer import BOOT, Printer, hear, printed


def wave(t):
    return round(50 * np.sin(50 * t))


@pytest.mark.parametrize(
    ("boot", "line", "channels", "timed"),
    [
        (BOOT, "{x}", {"column 1": ""}, False),
        (BOOT, "{us},{x},7", {"column 2": "", "column 3": ""}, True),
        (BOOT, "{x}\t{ms}", {"column 1": ""}, True),
        (BOOT, "{s:.3f} {x}", {"column 2": ""}, True),
        (b"Time (ms),force (N)\n", "{ms},{x}", {"force (N)": "N"}, True),
        (BOOT + b"t;x\n", "{us};{x}", {"x": ""}, True),
        (b"Now reading\n", "{us}\t{x}", {"column 2": ""}, True),
        (BOOT, "stamp={us} x={x}", {"x": ""}, True),
        (BOOT, "x:{x},y:2", {"x": "", "y": ""}, False),
        (BOOT, ">x:{x}\n>y:2§mm", {"x": "", "y": "mm"}, False),
        (BOOT, ">x:{ms}:{x}\n>y:{ms}:2", {"x": "", "y": ""}, True),
        (BOOT, "Weight: {x}.0 g", {"Weight": "g"}, False),
        (BOOT, "Time: {ms} ms\r\nLoad: {x} N\r\n", {"Load": "N"}, True),
        (BOOT, '{{"millis": {ms}, "x": {x}}}', {"x": ""}, True),
        (
            BOOT,
            "Gyro X: {x}, Y: 2 rad/s\nTemp: 21 C",
            {"Gyro X": "rad/s", "Gyro Y": "rad/s", "Temp": "C"},
            False,
        ),
    ],
)
def test_each_way_of_printing_gives_every_value_with_its_name_unit_and_rate(boot, line, channels, timed):
    def text(n, t):
        return (
            line.format(x=wave(t), s=t + 2, ms=round(1e3 * t) + 2000, us=round(1e6 * t) + 2_000_000) + "\r\n"
        )

    found, notices, link = hear([(0.9, boot), *printed(text, 125, 5)])
    assert {c.name: c.unit for c in found.channels} == channels
    assert found.channels[0].values.tolist() == [wave(n / 125) for n in range(625)]
    assert np.diff(found.channels[-1].time) == pytest.approx(1 / 125, rel=1e-6 if timed else 2e-3)
    assert (notices, link.rejected, found.gaps) == ([] if timed else ["time_estimated"], 0, [])


def test_a_position_counts_the_time_column_as_it_does_in_a_file():
    found, _, _ = hear([(0.9, "millis,a,b\n"), *printed(lambda n, t: f"{10 * n},1,2\n", 100, 3)])
    assert (found[2].name, found[3].name) == ("a", "b")


@pytest.mark.parametrize("tail", ["23\n", ",7\n"])
def test_the_tail_of_a_line_that_began_before_the_port_opened_is_no_reading(tail):
    found, _, link = hear([(0.0, tail), *printed(lambda n, t: "1023\n", 50, 5, start=0.02)])
    assert (set(found[1].values), link.rejected) == ({1023}, 0)


def test_lines_of_one_pass_stay_together_when_listening_begins_in_the_middle_of_the_loop():
    lines = [(0.0, "1\n>y:-1\n"), *printed(lambda n, t: f">x:{n}\n>y:{n}\n", 100, 5, start=0.03)]
    found, _, _ = hear(lines)
    assert found["x"].values.tolist() == found["y"].values.tolist() == list(range(500))


def test_a_pass_with_a_line_missing_is_a_gap_and_the_others_stay_aligned():
    lines = printed(lambda n, t: f"x: {n}\n" * (n != 450) + f"y: {n}\n" * (n != 470), 100, 6)
    found, _, _ = hear(lines)
    assert found["x"].values.tolist() == found["y"].values.tolist()
    assert [gap.samples for gap in found.gaps] == [1, 1]
    assert found["x"].time == pytest.approx(found["x"].values / 100, abs=0.01)


def test_a_line_that_comes_once_a_second_is_a_stream_of_its_own():
    lines = printed(lambda n, t: f"{4000 * n},{n % 7}\n" + "RPM = 1500\n" * (n % 250 == 100), 250, 8)
    found, _, link = hear(lines)
    assert (found["RPM"].values.tolist(), link.rejected) == ([1500] * 8, 0)
    assert found["RPM"].time == pytest.approx(np.arange(8) + 0.4, abs=0.05)


def test_a_countdown_before_the_readings_is_not_taken_for_them():
    countdown = printed(lambda n, t: f"Calibrating: {n} %\n", 20, 5)
    found, _, _ = hear([*countdown, *printed(lambda n, t: "Load: 1.5 kg\n", 10, 4, start=6)])
    assert [(c.name, len(c.values)) for c in found.channels] == [("Load", 40)]


def test_damaged_lines_keep_their_place_in_time_and_messages_take_none():
    odd = {450: "45\xff0\n", 460: "Tare done\n460\n", 470: "Battery low: 3.1 V\n470\n", 480: "4x80\n"}
    found, _, link = hear(printed(lambda n, t: odd.get(n, f"{n}\n").encode("latin-1"), 100, 6))
    assert (link.rejected, [gap.samples for gap in found.gaps]) == (4, [1, 1])
    assert found[1].time == pytest.approx(found[1].values / 100, abs=0.005)
    assert link.tally()[0].message.startswith("4 of 602 lines")


@pytest.mark.parametrize("line", ["{n},{x}", "{ramp},{x}", "angle:{ms},x:{x}"])
def test_a_counter_or_a_rising_signal_is_not_taken_for_a_clock(line):
    lines = printed(lambda n, t: line.format(n=n, x=wave(t), ramp=n * n, ms=round(1300 * t)) + "\n", 900, 4.5)
    found, notices, _ = hear(lines)
    assert (len(found.channels), notices[0]) == (2, "time_estimated")
    assert found[2].rate == pytest.approx(900, rel=2e-3)


def test_millis_at_one_line_a_millisecond_is_a_clock():
    found, notices, _ = hear(printed(lambda n, t: f"{n + 40},{wave(t)}\n", 1000, 3))
    assert ([c.name for c in found.channels], notices) == (["column 2"], [])


def test_the_count_of_unread_lines_is_stored_with_the_run(tmp_path, mocker):
    port = Printer(printed(lambda n, t: f"{10 * n},1\n" + "Tare done\n" * (n % 100 == 50), 100, 9))
    mocker.patch("serial.serial_for_url", return_value=port)
    (warning,) = summarise_run(record("printer", tmp_path / "run.rig", duration=3)).warnings
    assert (warning.code, warning.message[:5]) == ("unread_lines", "3 of ")
