"""Readings typed in Notepad or Excel."""

import numpy as np
import pytest

from rigkit.recordings.table import read_table
from tests.recordings.made import workbook

ROWS = [["A", 250, 1200, 45.5], ["B", 500, 1450, 52.25], ["C", 750, 980, 60.125]]
HEADINGS = ["Run", "Mass (g)", "Speed (rpm)", "Radius (mm)"]
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in [HEADINGS, *ROWS])
TYPED = {
    "clean": CLEAN,
    "Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces": CLEAN.replace(",", "   "),
    "a title and a mean": f"Governor, group 7\n\n{CLEAN}Mean,500,1210,52.6\n",
    "units in cells": "Run,Mass,Speed,Radius\n"
    + "".join("{},{} g,{} rpm,{}mm\n".format(*row) for row in ROWS),
    "a row of units": CLEAN.replace(",".join(HEADINGS), "Run,Mass,Speed,Radius\n,g,rpm,mm"),
    "grouped thousands": CLEAN.replace("1200", '"1,200"').replace("1450", '"1,450"'),
    "capitals": CLEAN.replace("(mm)", "(MM)"),
    "a later sheet": workbook(About=[["Group", 7]], Readings=[HEADINGS, *ROWS]),
    "a workbook": workbook(Readings=[["Governor"], [], HEADINGS, *ROWS]),
}


@pytest.mark.parametrize("kind", TYPED)
def test_fault_15_typed_readings_give_the_result_of_the_clean_table(kind, saved):
    labels, *columns = read_table(saved(TYPED[kind])).columns
    assert list(labels.cells) == ["A", "B", "C"]
    assert [(c.name, c.unit) for c in columns] == [("Mass", "g"), ("Speed", "rpm"), ("Radius", "mm")]
    assert np.transpose([c.values for c in columns]).tolist() == [row[1:] for row in ROWS]


def test_an_unreadable_cell_keeps_its_row_in_line_and_is_reported(saved):
    table = read_table(saved(CLEAN.replace("1450", "about 1450")))
    assert np.isnan(table.column("speed").values[1]) and table.column("radius").values[2] == 60.125
    assert "about 1450" in table.warnings[0].message


def test_a_single_row_of_readings(saved):
    assert read_table(saved("load (N),speed (rpm)\n12.5,300")).column("speed").values.tolist() == [300]


def test_masses_as_headings_over_columns_of_unequal_length(saved):
    text = "500,0,1000\n" + "".join(f"{9500 + k % 3},{-300 + k % 2},{19300 + k % 4}\n" for k in range(9))
    table = read_table(saved(text + "9501,,\n"))
    assert [c.heading for c in table.columns] == ["500", "0", "1000"] and len(table) == 10


def test_a_tolerance_stays_in_its_cell(saved):
    table = read_table(saved("Load (kg),Effort (N)\n5,2.1 ± 0.2\n6,2.4 ± 0.2\n7,2.9 +/- 0.2\n"))
    assert list(table.column("effort").cells) == ["2.1 ± 0.2", "2.4 ± 0.2", "2.9 +/- 0.2"]
