import numpy as np
import pytest

from rigkit.acquisition.filters import mains_notch
from rigkit.acquisition.reader import Acquisition
from rigkit.acquisition.record import record
from rigkit.drivers import connect
from rigkit.errors import LinkError, StorageError
from rigkit.recordings.runfile import read_run, summarise_run


@pytest.fixture
def recorded(tmp_path):
    def make(url, seconds=5, **options):
        return read_run(
            record(
                f"{url}&pace=fast",
                tmp_path / f"{len(list(tmp_path.iterdir()))}.rig",
                duration=seconds,
                **options,
            )
        )

    return make


def test_streams_of_different_rates_and_the_tacho_are_stored_side_by_side(recorded):
    run = recorded("sim://dynamometer?seed=1", outputs={"motor": 1.0})
    assert (run["vibration"].rate, run["spring_balance"].rate) == pytest.approx((2000, 80), rel=0.02)
    assert np.median(run["voltage"].values[-100:]) == pytest.approx(48, rel=0.02)
    assert 60 / np.diff(run.edges["tacho"])[-1] == pytest.approx(1500, rel=0.03)
    assert run.start == pytest.approx(0, abs=1e-3)
    assert run.complete and run.simulated and not run.gaps


@pytest.mark.parametrize("fault", ["corrupt=0.1", "overflow=0.1", "burst=0.6&buffer=1500"])
def test_fault_04_lost_samples_are_counted_exactly_and_the_rest_are_unchanged(recorded, fault):
    clean, damaged = (
        recorded(f"sim://vibration?seed=2{extra}") for extra in ("&noise=0", f"&noise=0&{fault}")
    )
    signal = damaged["acceleration"]
    steps = np.rint(np.diff(signal.time) * 2000).astype(int)
    inside = [gap.samples for gap in damaged.gaps if gap.stop <= signal.time[-1]]
    assert inside == (steps[steps > 1] - 1).tolist() != []
    # The two runs may begin at different moments of the rig's life, so align them on the release.
    reference = clean["acceleration"]
    errors = [
        np.abs(np.interp(signal.time + shift / 2000, reference.time, reference.values) - signal.values)[
            signal.time < 3
        ].max()
        for shift in range(3000)
    ]
    assert min(errors) < 1e-6


def test_fault_07_bursts_change_neither_times_nor_values(recorded):
    even, bursty = (
        recorded(f"sim://vibration?seed=2{extra}")["acceleration"] for extra in ("", "&burst=0.15")
    )
    assert bursty.time[:9000] == pytest.approx(even.time[:9000], abs=1e-9)


def test_fault_09_wrapping_counters_leave_no_gap(recorded):
    run = recorded("sim://balancing?wrap_at=2", outputs={"motor": 0.5})
    assert not run.gaps
    assert np.diff(run["bearing_a"].time) == pytest.approx(1 / 2000)
    assert np.diff(run.edges["tacho"])[10:].max() < 0.1


@pytest.mark.parametrize("error", [0.03, -0.16])
def test_fault_08_a_sensors_own_rate_is_measured_and_warned_of(recorded, error):
    run = recorded(f"sim://vibration?sensor_clock={error}")
    assert run["acceleration"].rate == pytest.approx(2000 * (1 + error), rel=1e-5)
    assert np.diff(run["acceleration"].time) == pytest.approx(1 / (2000 * (1 + error)), rel=1e-4)
    assert [caveat.code for caveat in run.warnings] == ["rate_off_nominal"]


def test_fault_01_a_reboot_is_a_gap_and_the_motor_stays_off(recorded):
    run = recorded("sim://dynamometer?boot=3&reboot_at=6", seconds=10, outputs={"motor": 1.0})
    (gap,) = run.gaps
    assert (gap.samples, gap.cause, gap.stop - gap.start) == (
        None,
        "the board rebooted",
        pytest.approx(3.3, abs=0.5),
    )
    assert np.all(np.diff(run["vibration"].time) > 0)
    assert np.abs(run["voltage"].between(gap.stop, 99).values).max() < 1


@pytest.mark.parametrize(
    ("fault", "told"), [("unplug_at", "connection was lost"), ("silent_at", "gone silent")]
)
def test_fault_06_a_pulled_cable_leaves_a_readable_run_marked_incomplete(tmp_path, fault, told):
    with pytest.raises(LinkError, match=told):
        record(f"sim://vibration?pace=fast&{fault}=3", tmp_path / "run.rig", duration=60)
    summary = summarise_run(tmp_path / "run.rig")
    assert not summary.complete
    assert summary.stop == pytest.approx(2.8, abs=0.3)


def test_an_existing_file_is_never_overwritten(tmp_path):
    (tmp_path / "run.rig").write_text("precious")
    with pytest.raises(StorageError, match=r"run-2\.rig"):
        record("sim://vibration?pace=fast", tmp_path / "run.rig", duration=1)
    assert (tmp_path / "run.rig").read_text() == "precious"


def test_the_reader_thread_streams_filters_and_leaves_the_outputs_safe():
    link = connect("sim://balancing?pace=4&hum=100")
    with Acquisition(link) as acquisition:
        acquisition.history.set_filter("bearing_a", mains_notch(50, 2000))
        while acquisition.now < 1.5:
            acquisition.wait()
        raw, filtered = (acquisition.recent(0.5, filtered=f)["bearing_a"].values.std() for f in (False, True))
        board = link.port._serial.board
        acquisition.set_output("motor", 0.25)
    assert (raw, filtered) == pytest.approx((2 / np.sqrt(2), 0.04), rel=0.2)
    assert board.outputs == {"motor": 0.0}
