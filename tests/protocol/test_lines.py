"""The parser of printed lines."""

import random
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks._printed import SAMPLES, mutated
from rigkit.protocol.lines import LineParser


def parse(*pieces, **options):
    """Every row as (line, names, units, values), and the parser."""
    parser = LineParser(**options)
    batches = [rows for piece in pieces for rows in parser.feed(piece)]
    found = [
        (line, parser.names(rows.shape), rows.shape.units, tuple(np.nan_to_num(values, nan=-999)))
        for rows in batches
        for line, values in zip(rows.lines.tolist(), rows.values, strict=True)
    ]
    return sorted(found, key=lambda row: row[0]), parser


@pytest.mark.parametrize(
    ("line", "names", "units", "values"),
    [
        ("512", "column 1", "", [512]),
        ("1.5, -2,3e-3", "column 1|column 2|column 3", "||", [1.5, -2, 0.003]),
        ("1\t+2 \t.5\t", "column 1|column 2|column 3", "||", [1, 2, 0.5]),
        ("<1;2>", "column 1|column 2", "|", [1, 2]),
        ("1,nan,ovf", "column 1|column 2|column 3", "||", [1, -999, -999]),
        ("A0:512,A1:-3", "A0|A1", "|", [512, -3]),
        ("x=1.5 y=2.5", "x|y", "|", [1.5, 2.5]),
        (">force:1.25§N", "force", "N", [1.25]),
        ("Weight: 12.3 g", "Weight", "g", [12.3]),
        ("Weight: -0.02kg", "Weight", "kg", [-0.02]),
        ("Speed 1450 rpm", "Speed", "rpm", [1450]),
        ("Load_cell output val: 3.52", "Load_cell output val", "", [3.52]),
        ("one reading:\t1.0\t| average:\t1.1", "one reading|average", "|", [1.0, 1.1]),
        ("Reading: 4.1 lbs calibration_factor: -7050.00", "Reading|calibration_factor", "lbs|", [4.1, -7050]),
        ("X: 0.1  Y: 0.2  Z: 9.8  m/s^2 ", "X|Y|Z", "m/s^2|m/s^2|m/s^2", [0.1, 0.2, 9.8]),
        ("a/g:\t1\t2\t3", "a/g 1|a/g 2|a/g 3", "||", [1, 2, 3]),
        ("Sensor 2: 7.5 V", "Sensor 2", "V", [7.5]),
        ("12:00:01.250 -> T = 21.5 °C", "T", "°C", [21.5]),
        ('{"t": 10, "rpm": 1500}', "t|rpm", "|", [10, 1500]),
    ],
)
def test_each_way_of_printing_is_read(line, names, units, values):
    found, parser = parse(f"{line}\r\n".encode())
    assert found == [(0, tuple(names.split("|")), tuple(units.split("|")), tuple(values))]
    assert parser.unread == 0


@pytest.mark.parametrize(
    "line", [b"Ready", b"0x1F", b"1.2.3", b"12-3", b"51\xff2,3", b"5\x002", b"-", b">t:hello|t", b"1" * 5000]
)
def test_a_line_with_no_sound_reading_gives_none_and_is_counted(line):
    found, parser = parse(line + b"\n")
    assert (found, parser.unread) == ([], 1)


def test_teleplot_stamps_come_apart_from_the_values():
    (rows,) = LineParser().feed(b">x:1000:1.5;1010:2.5\n>x:1020:3.5\n")
    assert (rows.values.ravel().tolist(), rows.stamps.tolist()) == ([1.5, 2.5, 3.5], [1000, 1010, 1020])


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (b"t (ms),force (N)\n1,2\n", ("t (ms)", "force (N)")),
        (b"Boot 1.0\n# t\tx\n-----\n1\t2\n", ("t", "x")),
        (b"t x\n1 2\n", ("t", "x")),
        (b"Now reading\n1\t2\n", ("column 1", "column 2")),
        (b"Ready, go!\n1,2\n", ("column 1", "column 2")),
    ],
)
@pytest.mark.parametrize("mid_line", [False, True])
def test_a_heading_names_bare_columns_and_a_message_does_not(text, names, mid_line):
    assert parse(text, mid_line=mid_line)[0][-1][1] == names


@given(
    st.lists(st.lists(st.floats(-1e9, 1e9), min_size=3, max_size=3), min_size=1, max_size=20),
    st.sampled_from(
        ["{!r},{!r},{!r}", "{!r}\t{!r} {!r}", "a:{!r},b:{!r},c:{!r}", "F = {!r} N, x={!r} v {{}}: {!r}"]
    ),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_printed_numbers_come_back_exactly(rows, layout, ending):
    found, _ = parse("".join(layout.format(*row) + ending for row in rows).encode())
    assert [list(values) for *_, values in found] == rows


@pytest.mark.parametrize("seed", range(4))
def test_fault_05_damaged_text_in_any_chunks_gives_the_same_rows_and_reading_resumes(seed):
    chance = random.Random(seed)
    for _ in range(100):
        data = mutated(chance, chance.choice(SAMPLES) * 3) + b"\nend: 1.5\n"
        cuts = sorted(chance.choices(range(len(data)), k=chance.choice([1, 5, 40])))
        whole, parser = parse(data)
        pieces, other = parse(*(data[a:b] for a, b in zip([0, *cuts], [*cuts, len(data)], strict=True)))
        assert (pieces, other.unread, other.lines) == (whole, parser.unread, parser.lines), data
        assert whole[-1][1:] == (("end",), ("",), (1.5,))


@pytest.mark.parametrize("noise", [b"1" * 4000, b"", b"label %d: 1\n"])
def test_memory_is_bounded_whatever_comes(noise):
    parser, chance = LineParser(), random.Random(1)
    tracemalloc.start()
    sizes = []
    for turn in range(6):
        numbered = b"".join(noise % (600 * turn + n) for n in range(600)) if b"%" in noise else noise * 20
        parser.feed(numbered or chance.randbytes(50_000))
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(sizes) < 3_000_000
    assert len(parser.counts) <= 1024
