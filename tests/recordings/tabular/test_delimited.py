"""A table as people save it gives what the clean file gives."""

import re

import numpy as np
import pytest

from rigkit import InputError
from rigkit.recordings.formats import long_text
from rigkit.recordings.tabular import stretches
from tests.recordings.planted import X, Y, assert_planted, codes, commas, rows

HEAD = "Time (s),Travel (µm),Force (N)\n"
BODY = rows("{t:.2f},{x:.4f},{y:.4f}")
CLEAN = HEAD + BODY
SEMI = CLEAN.replace(",", ";")
WIDE = str.maketrans("0123456789.-()", "０１２３４５６７８９．－（）")

SAVED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "mixed line ends": HEAD + rows("{t},{x},{y}", 0, 150) + rows("{t},{x},{y}", 150).replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": SEMI,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", " "),
    "aligned": "Time (s)   Travel (µm)   Force (N)\n" + rows("{t:8.2f} {x:13.4f} {y:11.4f}"),
    "names with spaces, wide apart": "Time (s)  Travel of tip (µm)  F / N\n" + BODY.replace(",", " "),
    "spaces, and a semicolon after": HEAD.replace(",", " ") + rows("{t} {x} {y};"),
    "colons": HEAD + BODY.replace(",", ":"),
    "comma and space": CLEAN.replace(",", ", "),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "doubled tabs": HEAD.replace(",", "\t") + BODY.replace(",", "\t\t"),
    "a Markdown table": "| Time (s) | Travel (µm) | Force (N) |\n|---|---|---|\n"
    + rows("| {t} | {x} | {y} |"),
    "decimal commas": commas(SEMI),
    "decimal commas and tabs": commas(CLEAN.replace(",", "\t")),
    "decimal commas and spaces": commas(CLEAN.replace(",", " ")),
    "decimal commas in quotes": HEAD + commas(rows('"{t}","{x}","{y}"')),
    "decimal commas between commas": HEAD + commas(BODY),
    "each line in quotes": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "each line in quotes, and semicolons after": "".join(f"{line};;\n" for line in CLEAN.splitlines()),
    "a sep line": "sep=;\n" + commas(SEMI),
    "titles": "Lab 3, group 7\n5 March 2024\n\nmass,2.5\nruns,3\n\n" + CLEAN,
    "comments": "# rig 2\n"
    + HEAD
    + "# go\n"
    + rows("{t},{x},{y}", 0, 9)
    + "// 1,2,3\n"
    + rows("{t},{x},{y}", 9),
    "remarks after rows": HEAD + rows("{t},{x},{y} # ok"),
    "a footer": CLEAN + "\nMean,0.02,3.1\nMax,11.9,4\nEnd of run, 200 rows\n",
    "a table of results below": CLEAN + "\nPeak,Height\n1,11.9\n2,9.7\n",
    "a row of units": "Time,Travel,Force\ns,µm,N\n" + BODY,
    "bracketed units": "Time,Travel,Force\n[s],[µm],[N]\n" + BODY,
    "units after slashes": "t / s,Travel / µm,F/N\n" + BODY,
    "units in cells": "Time,Travel,Force\n" + rows("{t} s,{x} µm,{y}N"),
    "a wrapped heading": '"Time\n(s)","Travel\n(µm)","Force\n(N)"\n' + BODY,
    "repeated headings": HEAD + rows("{t},{x},{y}", 0, 99) + HEAD + rows("{t},{x},{y}", 99),
    "empty rows": HEAD + "\n,,\n" + rows("{t},{x},{y}\n") + ",,\n  \n",
    "empty columns": ",," + HEAD.replace("\n", ",,\n") + rows(",,{t},{x},{y},,"),
    "a column of words": "Time (s),Note,Travel (µm),Force (N)\n" + rows('{t},"fine, so far",{x},{y}'),
    "a note on two lines": "Time (s),Note,Travel (µm),Force (N)\n"
    + rows('{t},"one\ntwo",{x},{y}', 0, 1)
    + rows("{t},,{x},{y}", 1),
    "time last": "Force (N),Travel (µm),Time (s)\n" + rows("{y},{x},{t}"),
    "newest first": HEAD + "".join(reversed(BODY.splitlines(keepends=True))),
    "typographic minus": CLEAN.replace("-", "−"),
    "minus after": re.sub(r"-([\d.]+)", r"\1-", CLEAN),
    "negatives in brackets": re.sub(r"-([\d.]+)", r"(\1)", CLEAN),
    "full-width characters": CLEAN.translate(WIDE),
    "Fortran exponents": HEAD + rows("{t:E},{x:E},{y:E}").replace("E", "D"),
    "tuples": HEAD + rows("({t}, {x}, {y})"),
    "a code fence": f"```csv\n{CLEAN}```\n",
    "zeros after a power cut": CLEAN + "\0" * 512,
}


@pytest.fixture(params=["as it is", "through numpy", "through pandas", "all at once"])
def either_way(request, monkeypatch):
    """A long file takes other paths, which are forced here on a short one."""
    if request.param.startswith("through"):
        monkeypatch.setattr(stretches, "_WORTH_PANDAS", 0 if request.param == "through pandas" else 10**6)
        monkeypatch.setattr(stretches, "_STRETCHES", (1500, 300))
        monkeypatch.setattr(stretches, "_TAIL_CHARACTERS", 400)
    if request.param == "all at once":
        for name, size in {"LONG_BYTES": 2000, "_HEAD_BYTES": 900, "_PROBES": 4, "_PROBE_BYTES": 260}.items():
            monkeypatch.setattr(long_text, name, size)


@pytest.mark.parametrize("quirk", SAVED)
def test_fault_15_a_file_as_people_save_it_gives_the_result_of_the_clean_file(quirk, opened, either_way):
    recording = opened(SAVED[quirk])
    [travel] = [channel for channel in recording.channels if channel.name.startswith("Travel")]
    [force] = [channel for channel in recording.channels if channel.name.startswith("F")]
    assert_planted(travel, "µm")
    assert_planted(force, "N", values=Y)
    assert not recording.gaps and not recording.warnings


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("12,5\n13,25\n11,75\n12,5\n", "sep="),
        ('t (s),load\n0,"1,250"\n1,"1,375"\n2,"2,125"\n', "could be 1250 or 1.250"),
        ("t (s),x,y\n0,1,05,2\n0,5,1,07,2,5\n1,2,3\n", "cannot be told apart"),
        ("time,x\n" + rows("{ms},{x}"), r"s \(0.1 Hz\), ms \(100 Hz\) or us .*--time-unit"),
        ("x,y\n" + rows("{x},{y}"), "--rate HZ.*--time.*'x', 'y'"),
    ],
)
def test_fault_15_an_ambiguous_file_gets_a_question_and_no_numbers(text, question, opened):
    with pytest.raises(InputError, match=question):
        _ = opened(text).channels[0].time


@pytest.mark.parametrize("heading", ["", "Weg\n", "Weg (mm)\n"])
def test_one_column_with_decimal_commas_is_one_channel(heading, opened, either_way):
    [channel] = opened(heading + commas(rows("{x}")), rate=100).channels
    assert_planted(channel)


def test_two_columns_of_whole_numbers_are_not_one_with_decimal_commas(opened):
    recording = opened("".join(f"{10 * k},{500 + k % 7}\n" for k in range(200)), time_unit="ms")
    assert recording[2].values[:3].tolist() == [500, 501, 502] and recording[2].rate == pytest.approx(100)


def test_with_no_header_time_is_the_column_that_rises_evenly(opened):
    recording = opened(rows("{x};{t};{y}"))
    assert_planted(recording[1])
    assert "'column 2'" in recording.assumed[0]


@pytest.mark.parametrize("ending", ["2.0", "2.00,", "2.00,-1.2", "2.00,-1.2345,3.9", "2.00,-1.2345,-"])
def test_a_cut_off_last_line_is_left_out_with_a_warning(ending, opened, either_way):
    recording = opened(CLEAN + ending)
    assert_planted(recording[2])
    assert codes(recording) == ["cut_off"]


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "#DIV/0!", "-", "ovf"])
def test_a_missing_reading_is_a_gap_in_its_channel_alone(cell, opened, either_way):
    recording = opened(HEAD + rows("{t},{x},{y}", 0, 50) + f"0.5,{cell},{Y[50]}\n" + rows("{t},{x},{y}", 51))
    assert_planted(recording[3], values=Y)
    assert recording[2].values.tolist() == np.delete(X, 50).tolist()
    assert [(gap.start, gap.samples, gap.channels) for gap in recording.gaps] == [(0.49, 1, ("Travel (µm)",))]


def test_with_no_time_column_a_missing_reading_does_not_shift_later_ones(opened, either_way):
    recording = opened("x,y\n" + rows("{x},{y}", 0, 50) + "nan,nan\nx?z,1\n" + rows("{x},{y}", 52), rate=100)
    assert recording["x"].time[50] == 0.52 and codes(recording) == ["unread_cells"]


def test_a_spoilt_first_row_is_not_taken_for_the_headings(opened):
    recording = opened(HEAD + "about 0,11.9418,3.0\n" + rows("{t},{x},{y}", 1))
    assert recording["Travel (µm)"].values.tolist() == X[1:].tolist() and codes(recording) == ["unread_cells"]


def test_lines_that_ran_together_are_left_out_with_a_warning(opened, either_way):
    recording = opened(HEAD + rows("{t},{x},{y}", 0, 50) + "0.5,1.20.51,7,3\n" + rows("{t},{x},{y}", 52))
    assert recording[2].values.tolist() == np.delete(X, [50, 51]).tolist() and "unread_cells" in codes(
        recording
    )


def test_a_column_that_is_largely_unreadable_is_refused_not_thinned(opened):
    with pytest.raises(InputError, match=r"Travel.*'neg "):
        opened(CLEAN.replace("-", "neg "))


@pytest.mark.parametrize(
    ("separator", "cells"),
    [
        (",", ['"1,234.5"', "987.25", '"12,000"']),
        (";", ["1.234,5", "987,25", "12.000"]),
        (";", ["1 234,5", "987,25", "12\u00a0000"]),
        (";", ["1'234.5", "987.25", "12'000"]),
    ],
)
def test_thousands_are_grouped_as_the_rest_of_the_column_shows(separator, cells, opened):
    text = f"t (s){separator}F\n" + "".join(f"{k}{separator}{cell}\n" for k, cell in enumerate(cells))
    assert opened(text)["F"].values.tolist() == [1234.5, 987.25, 12000]


@pytest.mark.parametrize(("line", "mark"), [("{};{}", "."), ('{},"{}"', ",")])
def test_whole_numbers_under_a_thousand_show_that_the_mark_in_the_others_groups_digits(line, mark, opened):
    counts = [int(300 * x) for x in X]
    text = "".join(line.format(k, f"{n:,}".replace(",", mark)) + "\n" for k, n in enumerate(counts))
    assert opened(line.format("t (s)", "n") + "\n" + text)["n"].values.tolist() == counts


def test_a_long_file_keeps_every_digit(opened, either_way):
    values = np.random.default_rng(0).normal(size=200) * 10.0 ** np.arange(-20, 20, 0.2)
    text = "t (s),x\n" + "".join(f"{k},{value!r}\n" for k, value in enumerate(values.tolist()))
    assert opened(text)["x"].values.tolist() == values.tolist()


def test_a_thousand_that_only_a_late_row_reaches_is_still_a_thousand(opened):
    text = "t (s)\tF\n" + "".join(f"{k}\t{'1,250' if k == 2501 else '999.5'}\n" for k in range(5000))
    assert opened(text)["F"].values[2501] == 1250


def test_a_long_plain_file_is_read_in_one_go(saved):
    path = saved("Lab 3\n" + HEAD + BODY * 20 + "2.00,-1.2")
    table = long_text.read(path)
    assert table.columns[1].values.tolist() == X.tolist() * 20 and codes(table) == ["cut_off"]
    assert long_text.read(saved(HEAD + BODY * 20 + "Mean,0.02,3.1\n")) is None


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("t (s),sensor,value\n" + rows("{t},acc,{x}\n{t},load,{y}"), "acc/value", "load/value"),
        ("t (s),id,value\n" + rows("{t},1,{x}\n{t},2,{y}"), "1/value", "2/value"),
        (rows("A,{t},{x}\nG,{t},{y}"), "A/column 3", "G/column 3"),
    ],
    ids=["names", "numbers", "tags"],
)
def test_sensors_that_take_turns_are_not_mixed_into_one_signal(text, first, second, opened, either_way):
    recording = opened(text)
    assert_planted(recording[first])
    assert_planted(recording[second], values=Y)


def test_a_logged_column_that_always_has_three_decimals_is_not_thousands(opened):
    recording = opened("g\n" + commas(rows("{y:.3f}")), rate=100)
    assert (
        recording["g"].values == pytest.approx(Y, abs=6e-4)
        and "3,000 in 'g' is 3.000" in recording.assumed[0]
    )
