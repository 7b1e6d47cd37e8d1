"""Real files from other people's instruments, against the values in their manifest."""

import tomllib

import pytest

import rigkit


def test_every_real_recording_opens_with_its_rows_rate_and_values(real_recordings):
    entries = tomllib.loads((real_recordings / "manifest.toml").read_text(encoding="utf-8"))["recording"]
    assert len(entries) >= 24
    for entry in entries:
        rate = entry["sample_rate_hz"] if entry.get("needs_rate") else None
        recording = rigkit.load(real_recordings / entry["file"], rate=rate)
        channel = recording[entry["channel"]]
        found = {
            # In a table of unequal columns, the rows are those of the longest.
            "rows": max(
                map(len, (c.values for c in recording.channels if c is channel or "masses_g" in entry))
            ),
            "first_values": channel.values[:3].tolist(),
            "last_value": channel.values[-1],
            "sample_rate_hz": channel.rate,
            "time_start_s": None if channel.stamps is None else channel.stamps[0],
        }
        for key in found.keys() & entry.keys():
            tolerance = 1e-4 if key == "sample_rate_hz" else 1e-9
            assert found[key] == pytest.approx(entry[key], rel=tolerance), (entry["file"], key)
        if "channels" in entry:
            names = [name for name in entry["channels"] if name != entry.get("time_column")]
            assert [channel.name for channel in recording.channels] == names, entry["file"]
