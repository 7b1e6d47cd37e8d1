"""Signals planted on the emulated board's pins, read back by the driver through a pty."""

import math

import numpy as np
import pytest

from rigkit.analysis.decay import analyse_decay
from rigkit.analysis.orders import track_order
from rigkit.analysis.tacho import find_turns
from rigkit.drivers import Notice, connect
from rigkit.protocol import messages as m
from tests.firmware.emulator import edge_times, losses, trace

G = 9.80665
TICK = 0.5e-6


def lag_error(link, events, name, lag, *, filter_modelled=True):
    """How far, in degrees, a channel's 1× phase is from the planted one."""
    times, values, channel = trace(link, events, name)
    delay = channel.delay if filter_modelled else 0
    order = track_order(times, values, find_turns(edge_times(events)), delay=delay)
    return math.degrees(math.remainder(order.phase.value - lag, math.tau))


def test_a_decay_on_the_adc_keeps_its_log_decrement(power_up, note):
    board, decrement, frequency = power_up("vibration with an analogue sensor"), 0.15, 12.0
    with connect(board.port) as link:
        decay = {"decay": decrement * frequency, "start": board.now, "noise": 0.004}
        board.signal("A0", 1.65, 1.2, frequency, **decay)
        link.start()
        times, values, _ = trace(link, board.stream(link, 1.5), "acceleration")
    result = analyse_decay(times, values)
    note("log decrement error", result["log_decrement"].value / decrement - 1)
    assert result["log_decrement"].value == pytest.approx(decrement, rel=0.01)
    assert result["damped_frequency"].value == pytest.approx(frequency, rel=0.001)


def test_two_channels_at_2_khz_and_the_tacho_lose_nothing_and_keep_their_phase(power_up, note):
    # At this speed, a microsecond is 0.035°, and the skew between the channels is 9°.
    board, speed, lags = power_up("balancing"), 97.3, {"bearing_a": 0.7, "bearing_b": 4.0}
    with connect(board.port) as link:
        assert (link.board.tachos, link.board.outputs[0].name) == (("tacho",), "motor")
        link.start()
        start = board.now + 0.05
        planted = start + np.arange(130) / speed
        board.tacho(planted, width=0.001)
        for pin, lag in zip(("A0", "A1"), lags.values(), strict=True):
            board.signal(pin, 1.65, 0.5, speed, lag=lag, start=start, noise=0.004)
        events = board.stream(link, 1.5)
        assert (losses(events), link.rejected) == ([], 0)
    assert np.diff(edge_times(events)) == pytest.approx(np.diff(planted), abs=2 * TICK)
    for name, lag in lags.items():
        times, values, _ = trace(link, events, name)
        assert len(times) > 2900
        assert np.diff(times) == pytest.approx(1 / 2000, abs=1e-9)
        assert np.std(values[times > 0.3]) * math.sqrt(2) == pytest.approx(0.5 * 29.7, rel=0.01)
        note(f"{name} phase error", error := lag_error(link, events, name, lag))
        assert abs(error) < 0.1


def test_edges_on_either_side_of_a_timer_overflow_are_timed_exactly(power_up):
    board = power_up("balancing")
    with connect(board.port) as link:
        link.start()
        turn = np.arange(24)
        planted = board.overflowed_at + (turn + 3) * 65536 * TICK + (turn - 18) * TICK
        board.tacho(planted)
        found = edge_times(board.stream(link, 0.95))
    assert np.diff(found) == pytest.approx(np.diff(planted), abs=1.1 * TICK)


@pytest.mark.parametrize("stall", [0.0003, 0.012])
def test_rows_lost_while_the_board_is_held_up_are_counted_and_later_times_hold(power_up, stall):
    board = power_up("balancing")
    board.signal("A0", 2.5, 2, 31)
    board.signal("A1", 1)
    with connect(board.port) as link:
        link.start()
        events = board.stream(link, 0.1)
        board.order("stall", round(stall * 16e6))
        events += board.stream(link, 0.2)
    (loss,) = losses(events)
    assert loss.samples == board.received(m.Status)[-1].dropped_samples
    assert loss.samples == pytest.approx(stall * 2000 + 1, abs=1.5)
    times, values, channel = trace(link, events, "bearing_a")
    sine = np.c_[np.cos(math.tau * 31 * times), np.sin(math.tau * 31 * times), np.ones_like(times)]
    assert np.abs(values - sine @ np.linalg.lstsq(sine, values)[0]).max() < channel.scale
    assert np.ptp(trace(link, events, "bearing_b")[1]) == 0


def test_eight_inputs_on_a_slow_line_keep_their_order_and_tell_their_true_rate(power_up):
    board = power_up("eight inputs")
    for n in range(8):
        board.signal(f"A{n}", 0.5 * (n + 1))
    board.send(m.Hello(1), m.Hello(2))
    board.run(0.2)
    board.send(m.Start(3))
    board.run(0.3)
    blocks = board.received(m.Samples)
    rows = np.frombuffer(b"".join(block.data for block in blocks), "<i2").reshape(-1, 8)
    assert (board.restarts, len(board.received(m.ChannelInfo))) == ([], 16)
    assert np.abs(rows * 5 / 1024 - 0.5 * np.arange(1, 9)).max() < 0.003
    assert blocks[-1].first == len(rows) - 4
    rate = blocks[-1].first / ((blocks[-1].tick - blocks[0].tick) % 2**32 * TICK)
    assert board.received(m.StreamInfo)[0].rate == pytest.approx(rate, rel=1e-6)
    assert rate == pytest.approx(330, rel=0.001)


def test_the_dynamometer_reads_load_voltage_and_current(power_up):
    board = power_up("dynamometer with its options")
    board.hx711()
    board.signal("cell 0", -0.4)
    board.signal("A0", 12 * 10 / 57)
    board.signal("A1", 2.5 + 0.185 * 2)
    with connect(board.port) as link:
        link.start()
        events = board.stream(link, 0.85)
    # The first readings, taken while the HX711 settles, must not be among these.
    for name, value, within in [
        ("spring_balance", -0.4 * 49.03, 1e-4),
        ("voltage", 12, 0.02),
        ("current", 2, 0.02),
    ]:
        values = trace(link, events, name)[1]
        assert len(values) >= 3
        assert values == pytest.approx(value, abs=within)


def test_the_hx711_is_read_bit_for_bit_over_its_whole_range(power_up):
    board, wanted = power_up("everything"), [-(2**23), -0x555556, -1, 0, 1, 0x555555, 2**23 - 1]
    board.signal("cell 1", -10)
    board.hx711(chip=1, rate=80)
    with connect(board.port) as link:
        link.start()
        events = []
        for counts in [wanted[0], *wanted, wanted[-1]]:
            board.signal("cell 1", counts / 2**23 * 0.5 / 128 * 1000)
            events += board.stream(link, 0.05)
    _, values, channel = trace(link, events, "second")
    assert list(dict.fromkeys(np.round(values / channel.scale))) == wanted
    assert (channel.low, channel.high) == (wanted[0], wanted[-1])


@pytest.mark.parametrize(("address", "clock"), [(0x53, 0.84), (0x1D, 1.16)])
def test_the_adxl345_reads_right_on_a_clock_of_its_own(power_up, note, address, clock):
    board = power_up("vibration")
    board.adxl345(address=address, clock=clock)
    with connect(board.port) as link:
        link.start()
        board.signal("Z", 1, 12, 9, decay=0.2 * 9)
        board.stream(link, 0.1)
        events = board.stream(link, 1.2)
    times, values, _ = trace(link, events, "acceleration")
    result = analyse_decay(times, values)
    note("errors", (result["log_decrement"].value / 0.2 - 1, result["damped_frequency"].value / 9 - 1))
    assert losses(events) == []
    assert 1 / np.mean(np.diff(times)) == pytest.approx(400 * clock, rel=0.001)
    assert result["damped_frequency"].value == pytest.approx(9, rel=0.002)
    assert result["log_decrement"].value == pytest.approx(0.2, rel=0.01)


def test_every_sensor_at_once_loses_nothing(power_up, note):
    board, speed = power_up("everything"), 40.0
    board.adxl345(clock=1.03)
    steady = {"b": ("A2", 1.0, 1.0), "x": ("X", -3.5, -3.5 * G), "y": ("Y", 20, 4095 / 256 * G)}
    steady |= {"first": ("cell 0", 1.0, 50.0), "second": ("cell 1", -2.0, -2.0)}
    for pin, level, _ in steady.values():
        board.signal(pin, level)
    board.hx711(chip=0, rate=83)
    board.hx711(chip=1, rate=77)
    with connect(board.port) as link:
        link.start()
        start = board.now + 0.05
        board.tacho(start + np.arange(60) / speed)
        board.signal("A7", 1.65, 1, speed, lag=2, start=start)
        board.signal("Z", 1, 2, speed, lag=3, start=start)
        events = board.stream(link, 1.6)
    assert (losses(events), link.rejected, len(edge_times(events))) == ([], 0, 60)
    for name, (_, _, value) in steady.items():
        times, values, _ = trace(link, events, name)
        assert np.ptp(times) > 1.3
        assert values == pytest.approx(value, rel=0.002)
    errors = lag_error(link, events, "a", 2), lag_error(link, events, "z", 3, filter_modelled=False)
    note("phase errors, spare RAM, longest wait", (errors, board.spare_ram, board.longest_unread))
    assert np.abs(errors).max() < 1
    # The UART holds two bytes, so it overruns if the first waits for longer than two more take to come.
    assert board.longest_unread < 2 * 10 / 500_000


@pytest.mark.parametrize(
    ("hx711", "adxl345"), [("absent", "absent"), ("shorted", "shorted"), ("no-clock", "pulled-out-in-a-read")]
)
def test_a_sensor_that_fails_gives_no_values_and_is_taken_up_again(power_up, hx711, adxl345):
    board = power_up("everything")
    board.signal("cell 0", 1)
    board.signal("Z", 1)
    board.hx711(rate=80)
    board.adxl345()
    with connect(board.port) as link:
        link.start()
        events = board.stream(link, 0.2)
        board.hx711(hx711, rate=80)
        board.adxl345(adxl345)
        events += board.stream(link, 0.2)
        board.hx711(rate=80)
        board.adxl345()
        events += board.stream(link, 0.25)
    for name, value, stream, rate in [("z", G, 1, 400), ("first", 50, 2, 80)]:
        times, values, _ = trace(link, events, name)
        assert values == pytest.approx(value, rel=1e-5)
        (loss,) = [loss for loss in losses(events) if loss.stream == stream]
        assert times[0] < loss.start < loss.stop - 0.18 < times[-1]
        assert loss.samples == pytest.approx((loss.stop - loss.start) * rate, abs=1)
    assert len(trace(link, events, "second")[0]) == 0
    assert len(losses(events)) == 2
    assert (board.restarts, [event for event in events if type(event) is Notice]) == ([], [])
