"""What a user should know before trusting the numbers: the warnings, and what was taken for granted."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from rigkit.analysis.decay.combining import Combined
from rigkit.analysis.decay.dependence import AIR_DRAG, DRY_FRICTION
from rigkit.analysis.decay.mains import is_mains
from rigkit.analysis.decay.modes import Decay, Mode
from rigkit.analysis.decay.poles import NEAR
from rigkit.analysis.decay.samples import Samples
from rigkit.analysis.decay.survey import Survey
from rigkit.results import Caveat

# A close mode of this share of the main one's amplitude makes the peaks rise and fall visibly.
BEATS = 0.08
# A steady tone is mentioned from this share of the first swing, and drift from this one.
TONE_SHARE, DRIFT_SHARE = 0.003, 0.1
# Shares of the value above which a spread is worth a warning.
DECREMENT_SCATTER, FREQUENCY_SCATTER, IMPRECISE = 0.02, 0.002, 0.1
# With fewer samples a cycle than this, the swing may be the alias of a faster one.
COARSE = 4.0
# A drift that has nothing to do with the swing is seldom so closely correlated with its envelope.
IN_STEP = 0.99
# A driven swing wanders by a few per cent, so a fall of less than this share may be no decay at all.
SLIGHT_FALL = 0.15
LISTED = 5


def caveats(samples: Samples, found: Survey, modes: Sequence[Combined]) -> list[Caveat]:
    """Every warning that applies, the gravest kinds first."""
    main = modes[0]
    return [*_sensor(samples, main), *_damping(main), *_modes(modes), *_doubts(samples, found, main)]


def assumed(samples: Samples, found: Survey, main: Combined) -> list[str]:
    """Which samples were used, and how they were modelled."""
    spans = [span(samples, decay) for decay, _ in main.sightings]
    places = max(0, 3 - math.floor(math.log10(min(stop - start for start, stop in spans))))
    listed = _listed([f"from {start:.{places}f} to {stop:.{places}f} s" for start, stop in spans])
    lines = [f"The rig swings freely {listed}. Samples outside that were not used."]
    if any(decay.ringdown.fit.model.degree for decay, _ in main.sightings):
        lines.append("The rest position drifts slowly, and was fitted with the swing.")
    if main.dependence.varies:
        lines.append("The values are those of the viscous decay that best matches the whole stretch.")
    if found.failed:
        times = _listed([f"{time:.{places}f}" for time in samples.seconds(np.array(found.failed))])
        lines.append(f"The movement at {times} s is no whole free decay, and was left out.")
    return lines


def span(samples: Samples, decay: Decay) -> tuple[float, float]:
    """The first and last times of a release's fitted stretch."""
    start, stop = samples.seconds(decay.stretch).tolist()
    return start, stop


def _listed(items: list[str]) -> str:
    if len(items) > LISTED:
        items = [*items[: LISTED - 1], f"{len(items) - LISTED + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _sensor(samples: Samples, main: Combined) -> Iterator[Caveat]:
    decays = [decay for decay, _ in main.sightings]
    if clipped := sum(decay.ringdown.clipped for decay in decays):
        yield Caveat(
            "clipped",
            f"The signal is clipped: {clipped} samples of the first swings sit at the end of the sensor's "
            "range, and were left out. Release more gently, or choose a wider range.",
        )
    if gaps := _gaps(samples, main):
        yield Caveat(
            "gap",
            f"The decay has {len(gaps)} gap{'s' * (len(gaps) > 1)} of lost samples, "
            f"{sum(gaps):.3g} s in all. Only recorded samples were fitted, each at its true time.",
        )
    if spikes := sum(decay.ringdown.spikes for decay in decays) + int(samples.coded.sum()):
        yield Caveat("spikes", f"Spikes were left out of the fit ({spikes} in all). Check for a loose wire.")
    decay, mode = main.strongest
    tones = sorted(
        (tone for tone in decay.tones if tone[1] > TONE_SHARE * mode.amplitude), key=lambda x: -x[1]
    )
    if hum := [f for f, _ in tones if is_mains(f, 1 / decay.step)]:
        yield Caveat(
            "hum", f"Mains hum, seen at {hum[0]:.3g} Hz, was fitted and taken off. Check the screening."
        )
    if other := [f for f, _ in tones if f not in hum]:
        yield Caveat(
            "steady_tone",
            f"A steady tone at {other[0]:.4g} Hz was fitted and taken off: hum, a motor nearby, or a mode "
            "that hardly decays.",
        )
    if _one_sided(decay, mode):
        yield Caveat(
            "one_sided",
            "The rest position falls in step with the swing, as in a magnitude or a pendulum's centripetal "
            "acceleration. If so, the rig swings at half this frequency. Use a signed channel along "
            "the motion.",
        )
    elif np.ptp(decay.ringdown.fit.baseline) > DRIFT_SHARE * mode.amplitude:
        yield Caveat(
            "drift", "The rest position drifts during the decay. The drift was fitted and taken off."
        )
    if (per_cycle := 1 / (main.frequency.value * samples.step)) < COARSE:
        yield Caveat(
            "undersampled",
            f"There are only {per_cycle:.1f} samples a cycle, so this may be the alias of a faster "
            "vibration. Sample faster.",
        )


def _one_sided(decay: Decay, mode: Mode) -> bool:
    """Whether the baseline follows the envelope, as it does when the signal is |x| or x²."""
    size, baseline = np.abs(decay.ringdown.fit.waves[mode.index]), decay.ringdown.fit.baseline
    if size[-1] > size[0] / 3 or not 0.25 < np.ptp(baseline) / np.ptp(size) < 2:
        return False
    return bool(abs(np.corrcoef(size, baseline)[0, 1]) > IN_STEP)


def _gaps(samples: Samples, main: Combined) -> list[float]:
    """The lengths of the gaps within a decay, which those between captures are not."""
    after = np.flatnonzero(samples.gaps)
    inside = np.zeros(len(after), dtype=bool)
    period, last = 1 / main.frequency.value, math.inf
    for decay, mode in main.sightings:
        start, stop = span(samples, decay)
        inside |= (samples.time[after] > start) & (samples.time[after] <= stop)
        # A stretch that opens at a gap, no larger than the last one closed, is that decay going on.
        if mode.amplitude < 1.1 * last < math.inf or len(main.sightings) == 1:
            inside |= (samples.time[after] > start - period / 4) & (samples.time[after] <= start)
        last = float(abs(decay.ringdown.fit.waves[mode.index, -1]))
    lost = samples.time[after[inside]] - samples.time[after[inside] - 1] - samples.step
    return [float(length) for length in lost]


def _damping(main: Combined) -> Iterator[Caveat]:
    found = main.dependence
    change = f"from {found.large:.3g} in the first swings to {found.small:.3g} in the last"
    honest = "No single value is right, and the uncertainty includes the spread."
    if found.kind == DRY_FRICTION:
        yield Caveat("dry_friction", f"Dry friction acts: the log decrement rises {change}. {honest}")
    elif found.kind == AIR_DRAG:
        yield Caveat(
            "air_drag",
            f"Air drag, or another loss that grows with amplitude, acts: the log decrement falls {change}. "
            + honest,
        )
    elif found.varies:
        yield Caveat("damping_varies", f"The log decrement varies as the swing dies, {change}. {honest}")
    if found.detunes:
        yield Caveat(
            "frequency_varies",
            f"The frequency varies with amplitude, by ±{100 * found.frequency_spread:.2g} %, as with a large "
            "pendulum swing or a loose clamp. The uncertainty includes the spread.",
        )


def _modes(modes: Sequence[Combined]) -> Iterator[Caveat]:
    main, f = modes[0], modes[0].frequency.value
    for other in modes[1:]:
        apart = abs(other.frequency.value - f)
        if apart < NEAR * f and other.strongest[1].amplitude > BEATS * main.strongest[1].amplitude:
            yield Caveat(
                "beating",
                f"Two close modes, at {f:.5g} and {other.frequency.value:.5g} Hz, are beating every "
                f"{1 / apart:.3g} s, so the raw peaks do not fall steadily. Each was fitted on its own.",
            )
            break
    if len(modes) > 1:
        listed = _listed([f"{value:.4g}" for value in sorted(mode.frequency.value for mode in modes)])
        yield Caveat(
            "several_modes",
            f"Several modes ring, at {listed} Hz. The results are for the strongest, at {f:.4g} Hz.",
        )


def _summary(samples: Samples, decay: Decay) -> str:
    mode = decay.modes[0]
    return f"{span(samples, decay)[0]:.4g} s ({mode.frequency.value:.4g} Hz, δ = {mode.decrement.value:.2g})"


def _doubts(samples: Samples, found: Survey, main: Combined) -> Iterator[Caveat]:
    for name, value, limit in (
        ("log decrement", main.decrement, DECREMENT_SCATTER),
        ("frequency", main.frequency, FREQUENCY_SCATTER),
    ):
        if value.budget.get("repeats", 0.0) > limit * value.value:
            yield Caveat(
                "repeats_differ",
                f"The {name} differs from release to release by more than noise explains. The uncertainty "
                "includes the scatter. Check the clamp, and release alike each time.",
            )
            break
    if others := [decay for decay in found.decays if all(decay is not used for used, _ in main.sightings)]:
        listed = _listed([_summary(samples, decay) for decay in others])
        yield Caveat("unlike_release", f"Left out for being unlike the others: the release at {listed}.")
    if found.unmeasured:
        yield Caveat(
            "releases_skipped",
            f"Only the strongest releases were measured, and {found.unmeasured} more were not. "
            "Analyse a part of the recording to see those.",
        )
    longest = max(decay.duration for decay, _ in main.sightings)
    if (fall := 1 - math.exp(-main.decrement.value * main.frequency.value * longest)) < SLIGHT_FALL:
        yield Caveat(
            "barely_decays",
            f"The swing falls by only {100 * fall:.0f} % in all, and a driven one that wanders would look "
            "the same. Make sure that nothing drives the rig, and record for longer.",
        )
    budget = main.decrement.budget
    if budget.get("residuals", 0.0) > max(2 * budget.get("noise", 0.0), 0.5 * main.decrement.u):
        yield Caveat(
            "residuals", "What the fit leaves is not white noise, so the uncertainty was widened to match."
        )
    if math.hypot(budget.get("noise", 0.0), budget.get("residuals", 0.0)) > IMPRECISE * main.decrement.value:
        yield Caveat(
            "noisy", "The signal is noisy for so short a decay. Release harder, or repeat the release."
        )
