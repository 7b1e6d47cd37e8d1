"""The doctor's checks of one channel, and of a tacho."""

import math
from collections.abc import Iterator

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.noise import robust_sigma
from rigkit.analysis.spikes import despike
from rigkit.analysis.tacho import find_turns
from rigkit.arrays import Floats
from rigkit.commissioning.findings import Finding
from rigkit.errors import MeasurementError
from rigkit.recordings.recording import Channel
from rigkit.results.tables import unit_text

FEWEST_SAMPLES = 4
# Noise or hum above this share of a converter's range costs real accuracy: 5 counts of an Uno's 1,024.
LOUD = 0.005
MAINS = (50.0, 60.0)
# A spike stands this many times the noise from the line through its neighbours.
SPIKE_SIZE = 20.0
# Spikes are told from a vibration only in channels as slow as a load cell's.
SLOW_RATE = 200.0


def check_channel(channel: Channel) -> Iterator[Finding]:
    name, unit = channel.name, f" {unit_text(channel.unit)}".rstrip()
    present = np.abs(channel.values) < health.MAX_READING
    time, values = channel.time[present], channel.values[present]
    if missing := int(np.count_nonzero(~present)):
        text = f"{missing} of {len(present)} readings are printed as nan, inf or ovf."
        remedy = "Check the sensor's wiring, and the sketch for a division by zero."
        yield Finding("stuck", "warning" if len(values) else "fault", text, remedy, name)
    if len(values) < FEWEST_SAMPLES:
        return
    share = float(np.mean(health.clipped(values, channel.limits) != 0))
    if share > health.MAX_CLIPPED and channel.limits and channel.limits[0] == np.median(values) == 0:
        remedy = "That is right if what it measures is off. If not, check its wiring and supply."
        yield Finding("clipping", "unchecked", "Reads 0, the bottom of its range.", remedy, name)
        return
    if share > health.MAX_CLIPPED:
        remedy = "Look for an open or shorted lead or no supply, and then choose a wider range or lower gain."
        yield Finding("clipping", "fault", f"Saturated for {share:.0%} of the time.", remedy, name)
        return
    if values.min() == values.max():
        remedy = "Move the sensor and check again. If it still does not change, check its wiring and supply."
        # A converter's own counts flicker. What a sketch prints may be rounded too coarsely for that.
        yield Finding(
            "stuck",
            "fault" if channel.limits else "warning",
            f"Stuck at {values[0]:.6g}{unit}.",
            remedy,
            name,
        )
        return
    try:
        health.check_not_frozen(values)
    except MeasurementError:
        yield Finding("stuck", "fault", "Stuck for part of the time.", "Look for a loose wire.", name)
    else:
        yield Finding("stuck", "ok", "Live.", channel=name)
    if share:
        text = f"{100 * share:.2g} % of the samples are at the end of the range."
        yield Finding("clipping", "warning", text, "Choose a wider range or a lower gain.", name)
    else:
        yield Finding("clipping", "ok", f"From {values.min():.5g} to {values.max():.5g}{unit}.", channel=name)
    yield _noise(channel, time, values, unit)


def _noise(channel: Channel, time: Floats, values: Floats, unit: str) -> Finding:
    # Second differences leave out the rig's own movement, so it need not be still.
    bends = np.diff(values, 2) / math.sqrt(6)
    noise = robust_sigma(bends) or float(bends.std())
    text, name = f"{noise:.2g}{unit} RMS", channel.name
    span = channel.limits[1] - channel.limits[0] if channel.limits else math.inf
    if (channel.rate or 0) < SLOW_RATE:
        wild = np.abs(values - np.median(values)) > SPIKE_SIZE * noise
        if spikes := int(np.count_nonzero(wild & ~despike(values))):
            remedy = "rigkit leaves them out. For an HX711, shorten its leads and keep them from the motor's."
            return Finding(
                "noise", "warning", f"{spikes} of {len(values)} readings are spikes.", remedy, name
            )
    elif (channel.rate or 0) > 3 * MAINS[-1]:
        window = np.hanning(len(values))
        weighted = (values - np.average(values, weights=window)) * window / window.sum()
        hum, mains = max((2 * abs(weighted @ np.exp(1j * math.tau * f * time)), f) for f in MAINS)
        # With no range to judge by, hum matters where it stands well above the noise.
        if hum > (LOUD * span if channel.limits else 3 * noise):
            remedy = (
                "Unless a shaft turns at that speed, use screened cable, earthed at the board's end only."
            )
            return Finding("noise", "warning", f"{hum:.2g}{unit} of hum at {mains:g} Hz.", remedy, name)
    if noise > LOUD * span:
        remedy = "Look for a loose input, shorten or screen the leads, and give a motor its own supply."
        return Finding("noise", "warning", f"{text}, which is {noise / span:.1%} of the range.", remedy, name)
    return Finding("noise", "ok", f"{text}.", channel=name)


def check_tacho(name: str, edges: Floats, pulses_per_turn: int, *, driven: bool) -> Finding:
    """`driven` says that the motor was switched on, so the shaft must have been turning."""
    aim = "Check its aim, its mark and its wiring."
    if len(edges) < 3:
        text = f"{len(edges)} pulses."
        if driven:
            return Finding(
                "tacho", "fault", f"{text[:-1]} with the motor on.", f"If the shaft turned: {aim}", name
            )
        remedy = (
            "Check again while the shaft turns: spin it by hand, or close the guard and add --set motor=0.3."
        )
        return Finding("tacho", "unchecked", text, remedy, name)
    try:
        turns = find_turns(edges, pulses_per_turn)
    except MeasurementError:
        text = f"{len(edges)} pulses, too irregular to count turns by."
        return Finding("tacho", "fault", text, f"Check again at a steady speed. {aim}", name)
    speed = f"{turns.speed.value * 60 / math.tau:.0f} rpm"
    if flaws := [caveat.message for caveat in turns.warnings if caveat.code.startswith("tacho")]:
        remedy = "Leave one clean mark on the shaft, shade the sensor, and keep its lead from the motor's."
        return Finding("tacho", "warning", " ".join([f"{speed}.", *flaws]), remedy, name)
    return Finding("tacho", "ok", f"{speed}, from {len(edges)} regular pulses.", channel=name)
