"""Excel files, and the zip files that phyphox exports."""

import datetime

import pytest

from rigkit import InputError
from tests.recordings.made import CELLS, old_workbook, workbook, zipped
from tests.recordings.planted import T, Y, assert_planted, commas, rows

NOON = datetime.datetime(2024, 3, 5, 12)


def timed(stamp):
    return [
        ["Time", *CELLS[0][1:]],
        *([stamp(datetime.timedelta(seconds=t)), *rest] for t, *rest in CELLS[1:]),
    ]


SHEETS = {
    "plain": CELLS,
    "a title, and an empty first column": [
        ["Lab 3"],
        [],
        [None, "mass", 2.5],
        [],
        *([None, *r] for r in CELLS),
    ],
    "a row of units": [["Time", "x", "y"], ["s", "mm", "N"], *CELLS[1:]],
    "numbers as text": [CELLS[0], *([commas(str(value)) for value in row] for row in CELLS[1:])],
    "lines pasted into column A": [[",".join(map(str, row))] for row in CELLS],
    "totals below": [*CELLS, [], ["Mean", 0.02, 3.1]],
    "results below": [*CELLS, [], ["Peak", "Height"], [1, 11.9], [2, 9.7]],
    "workings beside": [[*CELLS[0], None, "mass", 2.5], [*CELLS[1], None, "k", 800], *CELLS[2:]],
    "workings further down": [*CELLS[:5], [*CELLS[5], "period", 0.21], [*CELLS[6], 4.77], *CELLS[7:]],
    "dates": timed(lambda span: NOON + span),
    "times of day": timed(lambda span: (NOON + span).time()),
    "durations": timed(lambda span: span),
}


@pytest.mark.parametrize("kind", SHEETS)
def test_a_sheet_as_people_fill_it_gives_the_result_of_the_clean_one(kind, opened):
    recording = opened(workbook(Notes=[["Group 7"]], Data=SHEETS[kind]))
    assert_planted(recording["x"], "mm")
    assert_planted(recording["y"], "N", values=Y)
    assert not recording.warnings


def test_an_old_xls_file(opened):
    assert_planted(opened(old_workbook(CELLS))["x (mm)"], "mm")


def test_sheets_tell_namesakes_apart_and_phyphoxs_metadata_is_passed_over(opened):
    about = [["event", "experiment time", "system time"], ["START", 0, 1.7e9], ["PAUSE", 2.0, 1.7e9 + 2]]
    recording = opened(workbook(Run_1=[row[:2] for row in CELLS], Run_2=CELLS, Metadata_Time=about))
    assert [channel.name for channel in recording.channels] == ["Run 1/x (mm)", "Run 2/x (mm)", "y (N)"]


def test_a_formula_is_not_evaluated(opened):
    with pytest.raises(InputError, match="formulas"):
        opened(workbook(Data=[["t", "x"], *(["=ROW()", "=1+1"] for _ in T)]))


def test_a_phyphox_zip_gives_each_sensor_on_its_own_times(opened):
    members = {
        "Accelerometer.csv": '"Time (s)","Acceleration x (m/s^2)"\n' + rows("{t:.9E},{x:.9E}"),
        "Pressure.csv": '"Time (s)"\t"Pressure (hPa)"\n' + commas(rows("{k}.5E0\t{y:.9E}")),
        "Location.csv": '"Time (s)","Latitude (°)"\n',
        "meta/time.csv": '"event","experiment time"\n"START",0.0\n"PAUSE",2.0\n',
        "__MACOSX/._Accelerometer.csv": b"\0\5\x16\7",
    }
    motion, pressure = opened(zipped(members)).channels
    assert_planted(motion, "m/s^2")
    assert (pressure.name, pressure.rate) == ("Pressure (hPa)", 1)


@pytest.mark.parametrize(
    ("members", "message"), [({"photo.jpg": "x"}, "no table"), ({"content.xml": "<a/>"}, "xlsx or CSV")]
)
def test_other_zip_files_get_a_message(members, message, opened):
    with pytest.raises(InputError, match=message):
        opened(zipped(members))


def test_a_few_cells_that_span_a_vast_area_are_refused(opened):
    with pytest.raises(InputError, match="one table"):
        opened(workbook(Data=[{4000: "far"}, *([k] for k in range(9000))]))
