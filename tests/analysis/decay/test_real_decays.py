import tomllib

import pytest

from rigkit.analysis.decay import analyse_decay
from rigkit.recordings import load
from tests.experiments.outcomes import codes

NAMED = {"clipped", "dry_friction", "beating"}
DECAYS = {
    "cantilever_arduino_clipped.csv": {"clipped"},
    "pohl_wheel_cassy.csv": {"dry_friction"},
    "spring_mass_phyphox.csv": set(),
    "seismometer_pasco_noisy.txt": set(),
    "spring_mass_friction.csv": {"dry_friction"},
    "two_modes_beating.lvm": {"beating"},
    "impact_three_modes.mat": set(),
    "struck_bar_vibraphone.wav": set(),
}


@pytest.fixture
def recording(real_recordings, name):
    manifest = tomllib.loads((real_recordings / "manifest.toml").read_text(encoding="utf-8"))
    (entry,) = [entry for entry in manifest["recording"] if entry["file"] == name]
    loaded = load(real_recordings / name, time=entry.get("time_column"), time_unit=entry.get("time_unit"))
    return loaded[entry["channel"]], entry


def inside(mode, ranges):
    pairs = (("log_decrement", "log_decrement"), ("damped_frequency", "damped_frequency_hz"))
    return all(ranges[theirs][0] <= mode[ours].value <= ranges[theirs][1] for ours, theirs in pairs)


@pytest.mark.parametrize("name", DECAYS)
def test_with_no_window_it_lands_in_range_and_names_what_it_meets(recording, name):
    channel, entry = recording
    result = analyse_decay(channel.time, channel.values, limits=channel.limits)
    assert inside(result, entry)
    assert codes(result) & NAMED == DECAYS[name]
    if "second_mode" in entry:
        assert any(inside(mode, entry["second_mode"]) for mode in result["modes"])


@pytest.mark.parametrize("part", [slice(None, None, 2), slice(3, -40)], ids=["decimated", "cropped"])
@pytest.mark.parametrize("name", list(DECAYS)[:5])
def test_so_does_a_part_of_it_upside_down(recording, name, part):
    channel, entry = recording
    result = analyse_decay(channel.time[part], -channel.values[part])
    assert inside(result, entry)
    assert codes(result) & NAMED == DECAYS[name]
