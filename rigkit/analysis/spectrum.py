"""A signal's amplitude spectrum, power spectral density, peaks and RMS values."""

import math

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.noise import long_run_sigma
from rigkit.analysis.resampling import evenly_sampled
from rigkit.analysis.spectral_lines import FIRST_BIN, HANN_CORRELATION, find_lines, hann, noise_floor
from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.figures import Plot, Series
from rigkit.results import Caveat, Result, Value, Working
from rigkit.results.tables import show, unit_text
from rigkit.uncertainty import Measured
from rigkit.units import ACCELERATION, LENGTH, VELOCITY, factor

MIN_SAMPLES = 32
# ISO 20816 judges a machine by its RMS velocity between these frequencies, in Hz.
ISO_BAND = (10.0, 1000.0)
# If one quarter of a record has this many times the RMS of another, it is a transient.
MAX_LEVEL_RATIO = 2.0
# The PSD is the mean over half-overlapping segments: this share of the record, but no fewer samples.
SEGMENT_SHARE, MIN_SEGMENT = 1 / 8, 256
EXACT_CLOCK = Measured(1.0)


def analyse_spectrum(
    time: Floats,
    values: Floats,
    *,
    name: str = "",
    unit: str = "",
    limits: health.Limits = None,
    clock: Measured = EXACT_CLOCK,
) -> Result:
    """The peaks that stand out of the noise, the RMS, and for a motion its RMS velocity.

    Amplitudes are zero to peak, in `unit`. `clock` is the true length of one nominal second.
    Where no peak stands out, the results hold no `peak_frequency` or `peak_amplitude`.
    """
    time, values = health.usable_samples(time, values, MIN_SAMPLES, name)
    warnings = health.check_channel(values, limits, name)
    step, even, resampling = evenly_sampled(time, values, MIN_SAMPLES, name)
    warnings += resampling
    rms = _rms(even - even.mean()).with_unit(unit)
    signal = _detrended(even)
    duration = step * clock.value * len(signal)
    per_second = Measured(2.0).minus(clock.times(1 / clock.value))  # The clock's relative error, inverted.
    # All that is left of a straight line is round-off.
    lines = find_lines(signal) if signal.std() > 1e-10 * rms.value else []
    peaks = [
        (line.place.times(1 / duration).times(per_second, "Hz"), line.amplitude.with_unit(unit))
        for line in lines
    ]
    steady = _is_steady(signal)
    warnings += _warnings(name, steady, [line.broad for line in lines])

    results: dict[str, Value] = {}
    if peaks:
        results["peak_frequency"], results["peak_amplitude"] = peaks[0]
    results["rms"] = rms
    assumed = [
        f"Hann window over {duration:.4g} s, so bins are {1 / duration:.3g} Hz apart. "
        "Amplitudes are zero to peak, and the RMS is about the mean.",
        f"The signal holds nothing above {len(signal) / duration / 2:.4g} Hz, half the sample rate; "
        "if it does, that shows at a false, lower frequency.",
    ]
    working = [
        Working("Bin spacing", "Δf = 1 / T", f"1 / {duration:.5g} s = {1 / duration:.4g} Hz"),
        Working("RMS", "√(Σ(y − ȳ)² / n)", f"over {len(signal)} samples = {show(rms)}"),
    ]
    if motion := _motion(unit):
        band = max(ISO_BAND[0], FIRST_BIN / duration), min(ISO_BAND[1], len(signal) / duration / 2)
        if band[0] < band[1]:
            velocity = _rms_velocity(signal * motion[0], duration, motion[1], band, steady)
            results["rms_velocity"] = velocity
            span = f"{band[0]:.4g} to {band[1]:.4g} Hz"
            extent = (
                "the band" if band == ISO_BAND else "all that this record holds of the 10 to 1000 Hz band"
            )
            assumed.append(f"RMS velocity is from {span}, {extent} of ISO 20816.")
            working.append(
                Working("RMS velocity", "√(Σ PSD of velocity × Δf)", f"from {span} = {show(velocity)}")
            )
            if peaks and not band[0] + 1.5 / duration <= peaks[0][0].value <= band[1]:
                message = (
                    f"The main peak is not within {span}, so the RMS velocity leaves some or all of it out."
                )
                warnings.append(Caveat("peak_outside_band", message))
        else:
            assumed.append("There is no RMS velocity: the record holds none of ISO 20816's 10 to 1000 Hz.")
    results["peaks"] = [{"frequency": frequency, "amplitude": amplitude} for frequency, amplitude in peaks]
    return Result(
        f"Spectrum: {name}" if name else "Spectrum",
        results,
        warnings=warnings,
        figures=[_amplitude_plot(signal, duration, peaks, unit), _density_plot(signal, duration, unit)],
        working=working,
        assumed=assumed,
    )


def _detrended(values: Floats) -> Floats:
    """Without offset and slope. The window weights the fit, or a sine's part cycles would tilt it."""
    x, weights = np.arange(len(values)) - len(values) / 2, hann(len(values)) ** 2
    centred = values - np.average(values, weights=weights)
    detrended: Floats = centred - x * ((weights * x) @ centred) / ((weights * x) @ x)
    return detrended


def _rms(centred: Floats) -> Measured:
    squares = centred**2
    rms = math.sqrt(squares.mean())
    return Measured.of(rms, long_run_sigma(squares) / math.sqrt(len(squares)) / (2 * rms))


def _is_steady(signal: Floats) -> bool:
    levels = [float(part.std()) for part in np.array_split(signal, 4)]
    return max(levels) <= MAX_LEVEL_RATIO * min(levels)


def _warnings(name: str, steady: bool, broad: list[bool]) -> list[Caveat]:
    found = []
    if not steady:
        message = (
            f"{health.subject(name)} changes in level during the record, so amplitudes are means that favour "
            "its middle. Choose a steady part or, if it dies away, analyse it as a decay."
        )
        found.append(Caveat("not_steady", message))
    if not broad:
        found.append(Caveat("no_peak", "No peak stands out of the noise. A longer record shows weaker ones."))
    elif broad[0] and steady:
        message = (
            "The main peak is wider than a steady sine's: its frequency or size varies, or it is two close "
            "peaks. Its amplitude understates the vibration."
        )
        found.append(Caveat("broad_peak", message))
    return found


def _motion(unit: str) -> tuple[float, int] | None:
    """The factor from `unit` to SI and the power of ω that makes it a velocity, if it measures motion."""
    for kind, power in ((ACCELERATION, -1), (VELOCITY, 0), (LENGTH, 1)):
        try:
            return factor(unit, kind), power
        except InputError:
            continue
    return None


def _rms_velocity(
    signal: Floats, duration: float, power: int, band: tuple[float, float], steady: bool
) -> Measured:
    size = len(signal)
    window = hann(size)
    if not steady:
        # Every part of a transient must count alike, so only the very ends are tapered.
        window = np.minimum(window / np.sin(math.pi * 0.01) ** 2, 1.0)
    squares = 2 * np.abs(np.fft.rfft(signal * window)) ** 2 / (size * (window @ window))
    frequency = np.arange(1, len(squares)) / duration
    noise, squares = noise_floor(squares)[1:], squares[1:]
    inside = np.clip(np.minimum(frequency - band[0], band[1] - frequency) * duration + 0.5, 0, 1)
    gain = inside * (math.tau * frequency) ** (2 * power)
    rms = math.sqrt(gain @ squares)
    # A bin of power P, of which N is noise, has a variance of 2PN − N².
    variance = HANN_CORRELATION * float(gain**2 @ (2 * squares * noise - noise**2))
    return Measured.of(rms, math.sqrt(max(variance, 0.0)) / (2 * rms) if rms else 0.0, "m/s")


def _amplitude_plot(
    signal: Floats, duration: float, peaks: list[tuple[Measured, Measured]], unit: str
) -> Plot:
    size = len(signal)
    # Padding draws the curve between the bins too, so that it reaches the true height of each peak.
    length = size * (4 if size < 250_000 else 1)
    amplitude = np.abs(np.fft.rfft(signal * hann(size), length)) * 4 / size
    frequency = np.linspace(0.0, length // 2 * size / length / duration, len(amplitude))
    points = [(f.value, a.value) for f, a in peaks]
    tall = [(f, a) for f, a in points if a > 0.02 * points[0][1]]
    # Lines far below the sample rate would otherwise crowd against the axis.
    visible = frequency[amplitude > 0.05 * amplitude.max()].max(initial=frequency[1])
    shown = frequency <= max([2 * visible, 30 / duration, *(1.2 * f for f, _ in tall)])
    series = [Series("", frequency[shown], amplitude[shown], "trace")]
    notes: list[tuple[float, float, str]] = []
    for f, a in tall:
        if all(
            abs(f - x) > 0.1 * frequency[shown][-1] or abs(a - y) > 0.07 * tall[0][1] for x, y, _ in notes
        ):
            notes.append((f, a, f"{f:.4g} Hz"))
    if tall:
        series.append(Series("", [f for f, _ in tall], [a for _, a in tall], "points"))
        # A line of one point draws nothing, but makes room above the tallest peak for its label.
        series.append(Series("", [0.0], [1.08 * tall[0][1]], "trace"))
    label = f"Amplitude, zero to peak ({unit_text(unit)})" if unit else "Amplitude, zero to peak"
    return Plot("Amplitude spectrum", "Frequency (Hz)", label, series, notes=notes)


def _density_plot(signal: Floats, duration: float, unit: str) -> Plot:
    """Welch's one-sided estimate, whose area is the mean square."""
    step = duration / len(signal)
    size = min(len(signal), max(round(SEGMENT_SHARE * len(signal)), MIN_SEGMENT))
    starts = np.linspace(0, len(signal) - size, math.ceil(2 * len(signal) / size) - 1).astype(int)
    window = hann(size)
    power = np.mean([np.abs(np.fft.rfft(signal[at : at + size] * window)) ** 2 for at in starts], axis=0)
    density = 2 * step * power / (window @ window)
    if size % 2 == 0:
        density[-1] /= 2  # The bin at half the sample rate has no mirror image.
    density = np.maximum(density, 1e-14 * density.max() + 1e-300)
    series = Series("", np.arange(1, len(density)) / (size * step), density[1:], "trace")
    text = unit_text(unit)
    squared = f"{text}²" if text.isalpha() else f"({text})²"
    label = f"PSD ({squared}/Hz)" if unit else "PSD (per Hz)"
    return Plot("Power spectral density", "Frequency (Hz)", label, [series], log_y=True)
