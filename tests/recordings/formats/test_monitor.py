"""What the Arduino serial monitor and terminal programs save."""

import numpy as np
import pytest

from rigkit import load
from tests.recordings.planted import X, assert_planted, codes, rows

BOOT = "Initializing I2C devices...\nMPU6050 found at 0x68\nOffset: 8412\nSend t to tare, 1 to start\n"

# The text, and the planted signal's name and unit.
LOGS = {
    "IDE stamps": (rows("{clock} -> {x}"), "1", ""),
    "IDE stamps and headings": ("14:05:06.000 -> x (mm),y\n" + rows("{clock} -> {x},{y}"), "x (mm)", "mm"),
    "IDE stamps and millis": (rows("{clock} -> {ms}\t{x}"), "2", ""),
    "IDE stamps and labels": (BOOT + rows("{clock} -> Weight: {x} g"), "Weight", "g"),
    "PlatformIO": (rows("{clock} > a={x} b={y}"), "a", ""),
    "Tera Term": (rows("[2024-03-05 {clock}] {x},{y}"), "1", ""),
    "old Tera Term": (rows("[Tue Mar 05 {clock} 2024] {x},{y}"), "1", ""),
    "CoolTerm": (rows("2024-03-05 {clock}\t{x},{y}"), "1", ""),
    "Android terminal": (rows("{clock} {x},{y}"), "1", ""),
    "PuTTY": (
        "=~=~=~= PuTTY log 2024.03.05 14:05:07 =~=~=~=\n" + BOOT + "ms,x\n" + rows("{ms},{x}"), "x", "",
    ),
    "prompts among rows": (
        "ms,x\n" + rows("{ms},{x}", 0, 80) + "Now pluck it\n" + rows("{ms},{x}", 80), "x", "",
    ),
    "plotter labels": (rows("millis:{ms},ax:{x},ay:{y}"), "ax", ""),
    "words and units": (BOOT + rows("Time = {ms} ms | Distance = {x} cm"), "Distance", "cm"),
    "labels between tabs": (rows("t(ms)\t{ms}\tax\t{x}"), "ax", ""),
    "labels between commas": (rows("millis,{ms},ax,{x}"), "ax", ""),
    "a line a value": (rows("Time: {ms} ms\nLoad: {x} N\nTemp: {y} C\n"), "Load", "N"),
    "JSON": (rows('{{"t_ms": {ms}, "ax": {x}}}'), "ax", ""),
    "Teleplot": (rows(">angle:{ms}:{x}§deg"), "angle", "deg"),
    "colours": (rows("\x1b[0;32mms: {ms} ax: {x}\x1b[0m"), "ax", ""),
    "noise at a wrong baud rate first": (
        "\x02\ufffd\x13x\x18\x7f" * 12 + "\nms,x\n" + rows("{ms},{x}"), "x", "",
    ),
}  # fmt: skip


@pytest.mark.parametrize("kind", LOGS)
def test_a_log_gives_the_planted_signal(kind, opened):
    text, name, unit = LOGS[kind]
    assert_planted(opened(text.replace("\n", "\r\n"))[name], unit)


def test_lines_that_arrive_in_bursts_get_a_steady_rate(opened):
    text = "".join(f"14:05:{7 + (k // 4 + 1) * 0.04:06.3f} -> {x}\n" for k, x in enumerate(X))
    recording = opened(text)
    assert np.diff(recording[1].time) == pytest.approx(0.01, rel=1e-3) and codes(recording) == [
        "time_estimated"
    ]


def test_a_log_with_no_times_takes_a_rate_and_says_what_it_passed_over(opened):
    recording = opened(BOOT + rows("Reading: {x} kg"), rate=100)
    assert [channel.name for channel in recording.channels] == ["Reading"]
    assert_planted(recording["Reading"], "kg")
    assert recording.assumed[0].startswith("4 of 204 lines")


def test_a_half_printed_last_line_is_left_out(opened):
    recording = opened(rows("{clock} -> Weight: {x:.4f}") + "14:05:09.000 -> Weight: 1.2")
    assert_planted(recording["Weight"])
    assert codes(recording) == ["cut_off"]


def test_a_log_that_begins_in_mid_line_loses_only_that_line(opened):
    assert_planted(opened("34\n" + rows("{ms},{x}"), time_unit="ms")[2])


@pytest.mark.parametrize(
    "first", ["10:00:{:06.3f}", "{:.3f}", "10:00:{0:06.3f}\tA\t2025-03-04 10:00:{0:06.3f}"]
)
def test_a_table_with_a_wireless_sensors_address_is_no_log(tmp_path, first):
    rows = (f"{first.format(n / 100)}\tWT901(d1:2f:0a:c7:3b:e4)\t{n % 7 / 10}\n" for n in range(300))
    heading = "Time\t" + "Group\tChip time\t" * ("\t" in first) + "Device\tAcceleration Z(g)\n"
    (tmp_path / "imu.txt").write_text(heading + "".join(rows), encoding="utf-8")
    channel = load(tmp_path / "imu.txt").channels[-1]
    assert (channel.unit, channel.rate, channel.values[3]) == ("g", pytest.approx(100), 0.3)
