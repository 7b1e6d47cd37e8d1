"""Whatever has happened to a run file, reading it gives the true samples or a message."""

import json
import os
import random
import sqlite3
from contextlib import closing

import numpy as np
import pytest

import rigkit
from rigkit.errors import InputError, RigkitError
from rigkit.recordings import describe
from rigkit.recordings.runfile import read_run

TRIALS = int(os.environ.get("RIGKIT_FUZZ", "100"))
ODD_VALUES = [None, -1, 0, 99, 2**62, 1e308, float("inf"), "", "x", "[]", "{}", '{"typed": 1}', b"", b"\x01"]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    rigkit.run_experiment("rope-brake", "sim://dynamometer?seed=1&overflow=0.002", out=folder / "run.rig")
    return folder / "run.rig"


@pytest.fixture
def copy(original, tmp_path):
    (tmp_path / "copy.rig").write_bytes(original.read_bytes())
    return tmp_path / "copy.rig"


def change(path, statement, *values):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement, values)


def test_changed_samples_become_a_gap_and_the_rest_is_kept(original, copy):
    change(copy, "UPDATE blocks SET counts = zeroblob(length(counts)) WHERE id = 40")
    whole, damaged = read_run(original), read_run(copy)
    (gap,) = [gap for gap in damaged.gaps if gap not in whole.gaps]
    assert [caveat.code for caveat in damaged.warnings if caveat not in whole.warnings] == ["damaged"]
    for name in gap.channels:
        outside = (whole[name].time < gap.start) | (whole[name].time >= gap.stop - 1e-9)
        assert not outside.all()
        assert np.array_equal(damaged[name].values, whole[name].values[outside])


@pytest.mark.parametrize("share", [0.3, 0.9, 0.99])
def test_fault_14_a_copy_whose_end_is_still_zeros_gives_no_wrong_sample(original, copy, share):
    """Windows gives a copy its full length first, and fills it in afterwards."""
    data = original.read_bytes()
    copy.write_bytes(data[: int(share * len(data))].ljust(len(data), b"\0"))
    with pytest.raises(InputError, match="partly copied"):
        read_run(copy)


def test_a_table_replaced_by_an_endless_view_is_refused(copy):
    change(copy, "DROP TABLE steps")
    change(
        copy,
        "CREATE VIEW steps AS WITH RECURSIVE n(name) AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT * FROM n",
    )
    with pytest.raises(InputError, match="tables altered"):
        read_run(copy)


def test_a_table_that_the_user_added_does_no_harm(original, copy):
    change(copy, "CREATE TABLE marks (student, mark)")
    assert read_run(copy).captures == read_run(original).captures


def opens_or_is_refused(path, *, analyse):
    try:
        json.dumps(describe(path).to_dict(), allow_nan=False)
        read_run(path, 20.0, 25.0)
        if analyse:
            json.dumps(rigkit.analyse(path).to_dict(), allow_nan=False)
    except RigkitError as error:
        assert "\n" not in str(error)
        return False
    return True


def test_flipped_bytes_give_a_run_or_a_message(original, copy):
    chance, data, opened = random.Random(1), original.read_bytes(), set()
    for trial in range(TRIALS):
        damaged = bytearray(data)
        for _ in range(chance.choice([1, 10, 100])):
            # The descriptions lie in the first pages, so they get most of the damage.
            damaged[chance.randrange(chance.choice([4096, 100_000, len(data)]))] = chance.randrange(256)
        copy.write_bytes(damaged)
        opened.add(opens_or_is_refused(copy, analyse=trial % 10 == 0))
    assert opened == {True, False}


def test_any_value_in_any_column_gives_a_run_or_a_message(original, copy):
    chance, data, opened = random.Random(2), original.read_bytes(), set()
    with closing(sqlite3.connect(original)) as database:
        cells = database.execute(
            "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'"
        ).fetchall()
    for trial in range(TRIALS):
        copy.write_bytes(data)
        table, column = chance.choice(cells)
        row = f"SELECT rowid FROM {table} LIMIT 1 OFFSET {chance.choice([0, 0, 1, 2, 5, 6])}"
        try:
            change(
                copy, f'UPDATE {table} SET "{column}" = ? WHERE rowid = ({row})', chance.choice(ODD_VALUES)
            )
        except sqlite3.IntegrityError:
            continue
        opened.add(opens_or_is_refused(copy, analyse=table == "captures" or trial % 10 == 0))
    assert opened == {True, False}
