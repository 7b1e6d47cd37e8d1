"""The amplitude and phase of one order of a shaft's speed, by tacho-synchronous tracking."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rigkit.analysis import health
from rigkit.analysis.noise import student
from rigkit.analysis.order_fit import OrderModel
from rigkit.analysis.tacho import Turns
from rigkit.arrays import Floats
from rigkit.errors import InputError, MeasurementError
from rigkit.results import Caveat
from rigkit.uncertainty import Measured, correlated

MIN_SAMPLES, MIN_CYCLES = 12, 1.9
# Closer to half the sample rate than this, an order merges with its own alias.
MAX_OF_NYQUIST = 0.95
# Noise alone gives an amplitude above this many u about once in a hundred records.
WEAK = 3.0
# A vector that moves by more than this share of itself is beating or still settling.
MAX_CHANGE = 0.2
# Rounding of the edges that does not average out is worth a warning beyond this angle.
IN_STEP = math.radians(2)
MAINS_HZ = (50.0, 60.0)
# The standard deviation of an angle that could be anything.
UNKNOWN_ANGLE = math.pi / math.sqrt(3)


@dataclass(frozen=True)
class Order:
    """One order of a vibration: amplitude·cos(order·angle − phase).

    `real` and `imag` are the parts of amplitude·exp(i·phase). `amplitude` is zero to peak, in the
    signal's unit. `phase` is the lag from the tacho's rising edge to the next positive peak, in
    radians of the order's own cycle. Unless `has_reference`, only the amplitude has a meaning.
    """

    real: Measured
    imag: Measured
    amplitude: Measured
    phase: Measured
    has_reference: bool = True
    warnings: Sequence[Caveat] = ()


def track_order(
    time: Floats,
    values: Floats,
    turns: Turns,
    *,
    order: float = 1,
    delay: float = 0.0,
    limits: health.Limits = None,
    name: str = "",
) -> Order:
    """Fit one order to the samples that `turns` covers. The warnings of `turns` are not repeated.

    `delay` is how late the sensor and its filters report, in seconds; `limits` are where the
    sensor saturates; `name` is the channel's, for messages.
    """
    if not (0 < order < math.inf and math.isfinite(delay)):
        raise InputError(f"The order must be above zero and the delay a number, not {order} and {delay}.")
    time, values = health.usable_samples(time, values, MIN_SAMPLES, name)
    warnings = health.gap_warnings(time, "The fit uses the samples on either side at their true times.", name)
    referenced = float(order / turns.pulses_per_turn).is_integer()
    used = turns.covers(time - delay)
    if not referenced and len(turns.spans) > 1:
        # The count of pulses across a gap is unsure, and with it this order's phase.
        within = [(time - delay >= start) & (time - delay <= stop) for start, stop in turns.spans]
        used = max(within, key=np.count_nonzero)
    sampled, values = time[used], values[used]
    time = sampled - delay
    angle, speed = turns.angle(time), turns.speed_at(time)
    _check_span(time, speed, order, name)
    warnings += health.check_channel(values, limits, name)
    health.check_not_frozen(values, name)
    clipping = health.clipped(values, limits)

    fit = OrderModel(time, angle, speed, order).fit(values - np.median(values), clipping)
    mains = _mains_warnings(time, angle, order)
    unsteady = fit.change > MAX_CHANGE * math.hypot(*fit.vector)
    # A tone too close to tell apart shows only as a slow change, and biases the fit by about a quarter of it.
    beat = fit.change / 4 if unsteady or mains else 0.0
    parts = correlated(fit.vector.tolist(), fit.covariance)
    real, imag = (part.widened(beat, "unsteadiness") for part in parts)
    turned = Measured.of(0.0, order * _timing_u(sampled, turns), source="tacho timing")
    real, imag = real.minus(turned.times(imag.value)), imag.minus(turned.times(-real.value))
    amplitude, phase = _polar(real, imag)

    if (
        order == 1
        and referenced
        and turned.u > IN_STEP
        and rounding_u(sampled, turns) * speed.mean() > IN_STEP
    ):
        message = (
            "The turns keep step with the tacho's samples, which leaves the phase unsure by "
            f"{math.degrees(turned.u):.0f}°. Change the speed by a per cent or two, or sample faster."
        )
        warnings.append(Caveat("tacho_in_step", message))
    if fit.impulses:
        message = (
            f"{health.subject(name)} has impulses that are not in step with the shaft; they count for less."
        )
        warnings.append(Caveat("impulses", message))
    if amplitude.value <= WEAK * math.sqrt(np.trace(fit.covariance) / 2):
        warnings.append(
            Caveat("weak_order", f"The {order:g}× is lost in the noise, so its phase means little.")
        )
    elif unsteady:
        message = (
            f"The {order:g}× changes by about {fit.change / amplitude.value:.0%} during the record. "
            "Let the rig settle, and stop any machine nearby that runs at almost this speed."
        )
        warnings.append(Caveat("unsteady_order", message))
    if not referenced:
        phase = Measured.of(phase.value, UNKNOWN_ANGLE, "rad", "no phase reference")
        message = (
            f"The tacho's pulses do not mark one point in the cycle of the {order:g}×, so it has no phase."
        )
        warnings.append(Caveat("no_phase_reference", f"{message} Phase needs one mark on the shaft."))
    warnings += mains
    return Order(real, imag, amplitude, phase, referenced, warnings)


def rounding_u(time: Floats, turns: Turns) -> float:
    """The error in seconds common to all edges, if they were read off samples taken at `time`.

    Rounding to the nearest sample averages out, unless the turns keep step with the samples.
    """
    inside = (turns.times >= time[0]) & (turns.times <= time[-1])
    if inside.sum() < 3:
        return 0.0
    position = np.interp(turns.times[inside], time, np.arange(len(time)))
    if np.abs(2 * position - np.rint(2 * position)).max() > 0.02:
        return 0.0
    pitch = math.tau / turns.pulses_per_turn
    early = turns.angles[inside] - pitch * np.rint(turns.angles[inside] / pitch)
    step = health.sample_step(time)
    position -= early / turns.speeds[inside] / step
    # The rounding error is a sawtooth in the edge's place between samples; sum its Fourier series.
    k = np.arange(1, 13)
    bunching = np.abs(np.exp(1j * math.tau * np.outer(k, position)).mean(axis=1))
    return step * math.sqrt(np.sum((bunching / k) ** 2) / 2) / math.pi


def _timing_u(time: Floats, turns: Turns) -> float:
    """The uncertainty of the shaft's mean angle over these samples, in radians."""
    edges = max(int(np.count_nonzero((turns.times >= time[0]) & (turns.times <= time[-1]))), 1)
    scatter = turns.jitter * student(len(turns.times) - 3) / math.sqrt(edges)
    speed = float(turns.speed_at(time).mean())
    if not (rounding := rounding_u(time, turns) * speed):
        return scatter
    # Rounding is no random error, so only the scatter beyond it is counted as such. A little real
    # jitter tips an edge into the next sample now and then, hence the fourth root.
    beyond = max(1 - (speed * health.sample_step(time)) ** 2 / 12 / turns.jitter**2, 0.0)
    return math.hypot(rounding, scatter * beyond**0.25)


def _check_span(time: Floats, speed: Floats, order: float, name: str) -> None:
    step = health.sample_step(time) if len(time) >= MIN_SAMPLES and time[-1] > time[0] else 0.0
    if order * step * speed.sum() / math.tau < MIN_CYCLES:
        raise MeasurementError(
            f"{health.subject(name)} and the tacho share under two cycles of the {order:g}×. "
            "Record for longer, with both on the same clock."
        )
    frequency = order * float(speed.max()) / math.tau
    if 2 * frequency * step > MAX_OF_NYQUIST:
        raise MeasurementError(
            f"{health.subject(name)} has {1 / step:.4g} samples a second, too few for the {order:g}× at "
            f"{frequency:.4g} Hz. Sample faster, or check the tacho's pulses per turn."
        )


def _polar(real: Measured, imag: Measured) -> tuple[Measured, Measured]:
    size, lag = math.hypot(real.value, imag.value), math.atan2(imag.value, real.value)
    along = real.times(math.cos(lag)).minus(imag.times(-math.sin(lag)))
    across = imag.times(math.cos(lag)).minus(real.times(math.sin(lag)))
    phase = across.times(1 / (max(size, across.u / UNKNOWN_ANGLE) or 1.0))
    # The second remainder is for a lag just below zero, which the first rounds up to a whole turn.
    return Measured(size, "", along.parts), Measured(lag % math.tau % math.tau, "rad", phase.parts)


def _mains_warnings(time: Floats, angle: Floats, order: float) -> list[Caveat]:
    duration = float(time[-1] - time[0])
    frequency = order * float(angle[-1] - angle[0]) / math.tau / duration
    return [
        Caveat(
            "near_mains",
            f"The {order:g}× at {frequency:.2f} Hz cannot be told from any {mains:.0f} Hz mains hum in a "
            f"record of {duration:.2g} s. If there is hum, change the speed or record for longer.",
        )
        for mains in MAINS_HZ
        if abs(frequency - mains) * duration < 1
    ]
