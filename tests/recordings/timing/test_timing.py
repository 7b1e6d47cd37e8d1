"""Time columns as loggers write them."""

import numpy as np
import pytest

from rigkit import InputError
from tests.recordings.planted import T, X, assert_planted, codes, rows


def table(heading, stamps, values=X):
    return f"{heading};x\n" + "".join(f"{stamp};{x}\n" for stamp, x in zip(stamps, values, strict=False))


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Time (ms)", "ms"), ("t [µs]", "us"), ("t/us", "us"), ("time_ms", "ms"), ("timeMs", "ms"),
        ("millis", "ms"), ("micros()", "us"), ("millis()", "ms"), ("TIME (MS)", "ms"), ("Time in ms", "ms"),
        ("Time, ms", "ms"), ("Time ms", "ms"), ("Time(millisec)", "ms"), ("Elapsed seconds", "t"),
        ("Zeit in s", "t"), ("Temps (ms)", "ms"), ("Tiempo [s]", "t"), ("Tempo", "t"), ("Czas [ms]", "ms"),
        ("Время, мс", "ms"), ("时间(ms)", "ms"), ("時間 [秒]", "t"), ("Amser (ms)", "ms"), ("Amser", "t"),
    ],
)  # fmt: skip
def test_a_heading_in_any_language_gives_the_unit(heading, field, opened):
    assert_planted(opened(f"x;{heading}\n" + rows(f"{{x}};{{{field}}}"))["x"])


@pytest.mark.parametrize(
    "form",
    [
        "{clock}", "2024-03-05 {clock}", "2024-03-05T{clock}Z", "2024-03-05T{clock}+01:00",
        "05.03.2024 {clock}", "3/5/2024 {clock}", "5 Mar 2024 {clock}", "2024/03/05 {clock}", "00:{t:06.3f}",
        "2:05:{t:06.3f} PM", "0 days 00:00:{t:09.6f}", "20240305 {clock}",
    ],
)  # fmt: skip
def test_clock_times_and_dates_count_from_the_first_sample(form, opened):
    assert_planted(opened("when,x\n" + rows(form + ",{x}"))["x"])


def test_a_date_and_a_time_of_day_in_two_columns_run_through_midnight(opened):
    stamps = [
        f"{31 if t < 1 else 1}/{1 if t < 1 else 2}/2024;{'23:59:59' if t < 1 else '00:00:00'}" for t in T
    ]
    assert_planted(opened(table("Date;Time", [f"{s}.{k % 100:02}" for k, s in enumerate(stamps)]))["x"])


def test_a_spreadsheets_serial_dates_are_days(opened):
    recording = opened(table("Timestamp", [f"{45356.5 + k / 8640:.10f}" for k in range(200)]))
    assert recording["x"].rate == pytest.approx(0.1, rel=1e-6) and "days" in recording.assumed[0]


@pytest.mark.parametrize(("heading", "step", "bits"), [("ms", 10, 16), ("us", 10_000, 32)])
@pytest.mark.parametrize("signed", [False, True])
def test_a_counter_that_wraps_keeps_rising(heading, step, bits, signed, opened):
    first = 2 ** (bits - signed) - 77 * step
    stamps = [
        (first + k * step + signed * 2 ** (bits - 1)) % 2**bits - signed * 2 ** (bits - 1) for k in range(200)
    ]
    recording = opened(table(f"t ({heading})", stamps))
    assert_planted(recording["x"], start=first / step / 100)
    assert not recording.gaps and not recording.warnings


def test_jitter_is_kept_and_is_no_gap(opened):
    stamps = T + np.random.default_rng(0).uniform(-0.003, 0.003, len(T))
    recording = opened(table("t (s)", stamps))
    assert recording["x"].time.tolist() == stamps.tolist() and not recording.gaps


@pytest.mark.parametrize("tick", [0.0156, 0.05, 0.25])
def test_stamps_coarser_than_the_sampling_give_the_steady_rate(tick, opened):
    recording = opened(table("t (s)", np.round(np.floor(T / tick + 1e-9) * tick, 4)))
    assert recording["x"].values.tolist() == X.tolist() and codes(recording) == ["time_estimated"]
    assert np.diff(recording["x"].time) == pytest.approx(0.01, rel=1e-3)


def test_a_row_written_twice_is_read_once(opened):
    recording = opened("t (s),x\n" + rows("{t},{x}", 0, 90) + rows("{t},{x}", 89))
    assert_planted(recording["x"])
    assert codes(recording) == ["repeated_times"]


def test_lost_rows_are_a_gap_of_their_exact_number(opened):
    recording = opened("t (s),x\n" + rows("{t},{x}", 0, 90) + rows("{t},{x}", 97))
    assert [(gap.start, gap.stop, gap.samples) for gap in recording.gaps] == [(0.89, 0.97, 7)]
    assert recording["x"].rate == pytest.approx(100)


def test_a_reset_is_a_gap_of_unknown_length(opened):
    recording = opened("t (ms),x\n" + rows("{ms},{x}") * 2)
    assert [gap.samples for gap in recording.gaps] == [None] and codes(recording) == ["time_restarts"]
    assert len(recording["x"].values) == 400 and (np.diff(recording["x"].time) > 0).all()


@pytest.mark.parametrize("garbled", [55, 15_500_000])
def test_a_garbled_stamp_costs_only_its_row(garbled, opened):
    recording = opened(table("t (ms)", [garbled if k == 55 else 15_000 + 10 * k for k in range(200)]))
    assert recording["x"].values.tolist() == np.delete(X, 55).tolist() and codes(recording) == ["stray_times"]


def test_a_boards_count_is_preferred_to_the_pc_clock_which_shows_its_unit(opened):
    recording = opened("PC,stamp,x\n" + rows("{clock},{ms},{x}"))
    assert_planted(recording["x"])
    assert "ms" in recording.assumed[0]


def test_a_row_count_is_not_time_but_with_a_rate_it_shows_lost_rows(opened):
    text = "sample,x\n" + rows("{k},{x}", 0, 90) + rows("{k},{x}", 97)
    with pytest.raises(InputError, match="--rate"):
        _ = opened(text)["x"].time
    assert [gap.samples for gap in opened(text, time="sample", rate=100).gaps] == [7]


def test_milliseconds_after_a_colon_need_no_padding(opened):
    assert_planted(opened(table("Time", [f"14:5:{k // 100}:{k % 100 * 10}" for k in range(200)]))["x"])


def test_an_unheaded_count_that_jitters_by_a_tick_is_time(opened):
    stamps = 3 * np.arange(200) + np.random.default_rng(0).integers(-1, 2, 200)
    recording = opened("".join(f"{stamp}\t{x}\n" for stamp, x in zip(stamps, X, strict=True)), time_unit="ms")
    assert recording[2].rate == pytest.approx(1000 / 3, rel=0.01)


def test_steps_of_a_half_could_be_seconds_or_milliseconds(opened):
    with pytest.raises(InputError, match="--time-unit"):
        _ = opened(table("Time", 50 * T))["x"].time


def test_temperature_called_t_is_not_time(opened):
    assert_planted(opened("T (°C),x,t (s)\n" + rows("2{k:03}e-2,{x},{t}"))["x"])


@pytest.mark.parametrize(
    "line", ["# fs = 100 Hz", "Sample rate: 0.1 kHz", "Sampling interval (ms),10", "dt=0.01"]
)
def test_a_rate_stated_above_the_table_is_used_and_shown(line, opened):
    recording = opened(f"{line}\nx,y\n" + rows("{x},{y}"))
    assert_planted(recording["x"])
    assert "--rate" in recording.assumed[0]


def test_the_options_settle_what_the_file_leaves_open(opened):
    text = "a,b,x\n" + rows("{us},{ms},{x}")
    assert_planted(opened(text, time=2, time_unit="ms")["x"])
    assert_planted(opened(text, rate=100)["x"])
    for options, message in [
        ({"time": "x"}, "does not rise"),
        ({"time": "c"}, "no column"),
        ({"rate": 0}, "above 0"),
    ]:
        with pytest.raises(InputError, match=message):
            opened(text, **options)
