import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from rigkit.acquisition.record import record
from rigkit.errors import InputError, StorageError
from rigkit.protocol.board import Board, Input, Stream
from rigkit.protocol.events import Block
from rigkit.recordings import Capture
from rigkit.recordings.runfile import read_run, summarise_run
from rigkit.recordings.runfile.writer import RunWriter

BOARD = Board("test", (Stream(100.0, "<i2", (Input("x'; DROP TABLE blocks; --", "N", 0.5, 1.0, -99, 99),)),))


def ramp(second):
    return Block(0, float(second), 0.01, np.arange(100 * second, 100 * second + 100, dtype="<i2")[:, None])


@pytest.fixture
def run(tmp_path):
    path = tmp_path / "a run #1 (100%).rig"
    with closing(RunWriter.create(path, BOARD)) as writer, writer.transaction():
        for second in range(100):
            writer.add(ramp(second))
        writer.finish_step("one", [Capture("first try", 1.0, 2.0)])
        writer.finish_step("one", [Capture("second try", 10.5, 12.0, {"load": 3})])
    return path


def test_counts_come_back_in_the_boards_units(run):
    (channel,) = read_run(run).channels
    assert (channel.name, channel.limits, channel.rate) == (
        BOARD.channel_names[0],
        (-48.5, 50.5),
        pytest.approx(100),
    )
    assert channel.values.tolist() == (np.arange(10_000) * 0.5 + 1).tolist()


def test_a_slice_is_the_same_as_that_part_of_the_whole(run):
    (part,), (whole,) = read_run(run, 3.555, 7.2).channels, read_run(run).between(3.555, 7.2).channels
    assert len(part.values) > 360
    assert np.array_equal(part.values, whole.values) and np.array_equal(part.time, whole.time)


def test_a_repeated_step_supersedes_its_capture_and_keeps_the_data(run):
    captured = read_run(run, captures_only=True)
    assert captured.captures == [Capture("second try", 10.5, 12.0, {"load": 3})]
    assert (captured.start, captured.stop) == (10.5, 12.0)
    assert summarise_run(run).channels[0].samples == 10_000


@pytest.mark.parametrize("share", [0.0, 0.0005, 0.1, 0.5, 0.9, 0.999])
def test_fault_14_a_half_copied_file_gets_a_message(run, share):
    data = run.read_bytes()
    run.write_bytes(data[: int(share * len(data))])
    with pytest.raises(InputError, match=r"partly copied|not a rigkit run"):
        read_run(run)


@pytest.mark.parametrize(
    ("change", "told"),
    [("PRAGMA user_version = 99", "newer rigkit"), ("PRAGMA application_id = 0", "not a rigkit run")],
)
def test_a_newer_or_foreign_database_gets_a_message(run, change, told):
    with closing(sqlite3.connect(run)) as database:
        database.execute(change)
    with pytest.raises(InputError, match=told):
        summarise_run(run)


def test_fault_14_a_full_disk_stops_the_run_and_keeps_what_was_written(tmp_path, monkeypatch):
    from rigkit.recordings.runfile import schema, writer

    def small_disk(path):
        database = schema.connect(path)
        database.execute("PRAGMA max_page_count = 40")
        return database

    monkeypatch.setattr(writer, "connect", small_disk)
    with pytest.raises(StorageError, match="disk is full"):
        record("sim://vibration?pace=fast", tmp_path / "run.rig", duration=600)
    kept = read_run(tmp_path / "run.rig")
    assert not kept.complete and len(kept["acceleration"].values) > 2000


def test_fault_14_a_copy_taken_after_any_statement_opens_with_all_that_was_committed(tmp_path):
    """The file and its journal at such a moment are what a crash would leave."""
    path, committed, copies = tmp_path / "run.rig", [0], []

    def crash_here(_):
        copies.append((tmp_path / f"crash-{len(copies)}.rig", committed[0]))
        for suffix in ("", "-journal"):
            if Path(f"{path}{suffix}").exists():
                shutil.copy(f"{path}{suffix}", f"{copies[-1][0]}{suffix}")

    with closing(RunWriter.create(path, BOARD)) as writer:
        writer._database.execute("PRAGMA cache_size = 1")  # So that half-done changes reach the file.
        writer._database.set_trace_callback(crash_here)
        for second in range(20):
            with writer.transaction():
                writer.add(ramp(second))
            committed[0] += 100
    assert len(copies) >= 100
    assert [len(read_run(copy).channels[0].values) for copy, _ in copies] == [count for _, count in copies]


def test_fault_14_a_killed_recorder_leaves_a_run_that_opens(tmp_path):
    script = (
        "import sys, rigkit; "
        "rigkit.record('sim://vibration', sys.argv[1], progress=lambda a: print(a.now, flush=True))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path / "run.rig"], stdout=subprocess.PIPE
    ) as child:
        while not (float(child.stdout.readline()) > 0.5 and summarise_run(tmp_path / "run.rig").stop > 0.5):
            pass
        child.kill()
    run = read_run(tmp_path / "run.rig")
    assert not run.complete and len(run["acceleration"].values) > 1000
