"""A printing board's time base: from its time column, or from when its lines arrive."""

import math

import numpy as np
import pytest

from rigkit.analysis.decay import analyse_decay
from rigkit.analysis.orders import track_order
from rigkit.analysis.tacho import edges_from_signal, find_turns
from rigkit.drivers import Block
from tests.drivers.printer import BOOT, Printer, hear, open_printer, printed

NOISE = np.random.default_rng(1).normal(0, 1, 10_000)


def decay(n, t):
    return (t > 0.5) * 300 * math.exp(-0.8 * (t - 0.5)) * math.cos(math.tau * 8 * (t - 0.5)) + NOISE[n]


@pytest.mark.parametrize("clock", ["{us},", ""])
@pytest.mark.parametrize("burst", [0.016, 0.05])
def test_fault_07_bursts_of_lines_change_neither_frequency_damping_nor_phase(clock, burst):
    def line(n, t):
        rotor = f"{math.cos(math.tau * 11.3 * t - 1):.3f},{int(11.3 * t % 1 < 0.2)}"
        return f"{clock.format(us=round(1e6 * t))}{decay(n, t):.1f},{rotor}\n"

    found, _, _ = hear(printed(line, 487.3, 7), burst)
    motion, bearing, tacho = found.channels
    result = analyse_decay(motion.time, motion.values)
    assert result["damped_frequency"].value == pytest.approx(8, rel=0.001)
    assert result["log_decrement"].value == pytest.approx(0.1, rel=0.005)
    order = track_order(bearing.time, bearing.values, find_turns(edges_from_signal(tacho.time, tacho.values)))
    assert order.phase.value == pytest.approx(1, abs=math.radians(1))
    assert found.gaps == []


@pytest.mark.parametrize("error", [0.03, -0.16])
@pytest.mark.parametrize("clock", ["{us},", ""])
def test_fault_08_a_sketch_paced_by_its_sensor_gets_the_true_rate(clock, error):
    lines = printed(
        lambda n, t: f"{clock.format(us=round(1e6 * t))}{decay(n, t):.1f}\n", 400 * (1 + error), 6
    )
    (motion,) = hear(lines, 0.016)[0].channels
    assert motion.rate == pytest.approx(400 * (1 + error), rel=0.001)
    assert analyse_decay(motion.time, motion.values)["damped_frequency"].value == pytest.approx(8, rel=0.002)


def test_fault_08_a_time_column_counted_from_a_nominal_rate_is_warned_of():
    _, notices, _ = hear(printed(lambda n, t: f"{2500 * n},{n % 5}\n", 400 * 1.05, 3))
    assert notices == ["rate_off_nominal"]


@pytest.mark.parametrize("at", [1.0, 3.0])
@pytest.mark.parametrize(
    "clock",
    [
        lambda t: round(1e6 * t) % 2**32,
        lambda t: round(1e6 * t) % 2**32 - 2**31,
        lambda t: round(1e3 * t) % 2**16,
        lambda t: f"{round(1e6 * t) % 2**32 / 1e6:.6f}",
    ],
    ids=["micros", "signed", "16 bits", "seconds"],
)
def test_fault_09_a_printed_time_that_wraps_keeps_rising_with_no_gap(clock, at):
    found, notices, link = hear(printed(lambda n, t: f"{clock(t - at)},{n % 9}\n", 200, 4))
    assert found[2].time == pytest.approx(np.arange(800) / 200, abs=1e-6)
    assert (found.gaps, notices, link.rejected) == ([], [], 0)


@pytest.mark.parametrize("clock", ["{ms},", ""])
def test_fault_01_a_sketch_that_reboots_leaves_a_gap_of_the_right_length(clock):
    def line(n, t):
        return f"{clock.format(ms=10 * n + 30)}{n % 9}\n"

    found, notices, _ = hear(
        [(3.0, BOOT), *printed(line, 100, 5, 3.1), (10.0, BOOT), *printed(line, 100, 3, 10.6)]
    )
    (gap,) = found.gaps
    assert (gap.samples, "rebooted" in gap.cause) == (None, True)
    assert (gap.start, gap.stop) == pytest.approx((5, 7.5), abs=0.05)
    assert len(found.channels[0].time) == 800 and np.diff(found.channels[0].time).min() > 0.0099
    assert ("rebooted" in notices) == bool(clock)


def test_lost_lines_are_counted_and_a_damaged_time_costs_only_its_row():
    odd = {300: "", 301: "", 302: "", 400: "9400000,1\n", 500: "200,1\n"}
    found, _, link = hear(printed(lambda n, t: odd.get(n, f"{5000 * n},{n}\n"), 200, 3))
    assert ([gap.samples for gap in found.gaps], link.rejected) == ([3, 1, 1], 2)
    assert found[2].time == pytest.approx(found[2].values / 200, abs=1e-6)


@pytest.mark.parametrize(
    ("clock", "within"), [(lambda t: int(1e3 * t), 2e-4), (lambda t: f"{t:.2f}", 1.5e-3)]
)
def test_a_clock_coarser_than_the_samples_gives_even_times(clock, within):
    found, _, _ = hear(printed(lambda n, t: f"{clock(t)},{n % 9}\n", 1270, 4))
    error = found[2].time - np.arange(len(found[2].time)) / 1270
    assert (len(error), found.gaps) == (5080, [])
    assert np.std(error) < within / 2


def test_uneven_times_are_kept_as_printed():
    times = np.cumsum(np.random.default_rng(1).uniform(0.008, 0.012, 400))
    found, _, _ = hear([(1 + t, f"{round(1e6 * t)},1\n") for t in times])
    assert found[2].time == pytest.approx(times - times[0], abs=1e-6)
    assert found.gaps == []


def test_a_burst_of_junk_lines_is_a_gap_as_long_as_it_lasted():
    before, after = printed(lambda n, t: "1\n", 2, 8), printed(lambda n, t: "2\n", 2, 8, start=11)
    found, _, _ = hear([*before, (9.7, b"\xfe1\n" * 50), *after])
    assert [gap.stop - gap.start for gap in found.gaps] == [pytest.approx(2, abs=0.1)]


def test_a_pc_that_is_slow_to_begin_does_not_take_the_board_for_silent():
    port = Printer(printed(lambda n, t: f"{10 * n},1\n", 100, 20))
    with open_printer(port) as link:
        port.time += 8
        link.start()
        while link.time < 12:
            assert all(type(event) is Block for event in link.poll())


def test_lines_held_up_on_the_pc_are_no_gap():
    lines = [(6.9 if 6 < t < 6.9 else t, text) for t, text in printed(lambda n, t: f"{n % 9}\n", 100, 9)]
    found, notices, _ = hear(lines)
    assert (found.gaps, notices) == ([], ["time_estimated"])
    assert found[1].time == pytest.approx(np.arange(900) / 100, abs=0.01)


@pytest.mark.parametrize("later", [97, 50, 200])
def test_a_rate_that_changes_is_warned_of(later):
    lines = [*printed(lambda n, t: "1\n", 100, 8), *printed(lambda n, t: "2\n", later, 12, start=9)]
    found, notices, _ = hear(lines)
    assert "unsteady_rate" in notices
    assert np.diff(found[1].time)[-50:] == pytest.approx(1 / later, rel=0.01)


@pytest.mark.parametrize("rate", [0.5, 1, 10.7])
def test_a_slow_load_cell_is_read_with_no_complaint_of_silence(rate):
    found, notices, _ = hear([(1.5, BOOT), *printed(lambda n, t: "Weight: 12.3 g\r\n", rate, 30, 4)], 0.016)
    assert (found["Weight"].rate, notices) == (pytest.approx(rate, rel=0.003), ["time_estimated"])
    assert (len(found["Weight"].values), found.gaps) == (round(30 * rate), [])


def test_a_sketch_that_waits_for_the_line_is_warned_of():
    assert "line_full" in hear(printed(lambda n, t: "512,1023\r\n", 1152, 5))[1]
