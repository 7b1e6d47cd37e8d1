"""Trying each likely frequency in turn, and measuring every release at the one that holds a decay."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rigkit.analysis.decay.dependence import AIR_DRAG, DRY_FRICTION
from rigkit.analysis.decay.evidence import borne_out
from rigkit.analysis.decay.mains import is_mains
from rigkit.analysis.decay.modes import Decay, measure
from rigkit.analysis.decay.refusals import Reason, Refusal, explain
from rigkit.analysis.decay.releases import Release, find_releases
from rigkit.analysis.decay.ringdown import fit_release
from rigkit.analysis.decay.samples import Samples
from rigkit.analysis.decay.search import Candidate, candidates

# These bound the time that any recording can take. Each candidate in turn may fail at so many releases.
PATIENCE, MAX_RELEASES, MAX_FITTED = (4, 3, 2, 1, 1, 1), 40, 400_000
# A swing under this share of the largest is a knock on the bench, not a release.
LEAST_RELEASE = 0.12
# Under this share of the energy of a steady or growing swing, a decay is only a blemish on it.
LEAST_BESIDE_STEADY = 0.01
# Hum is nobody's subject, so it counts for this much less.
HUM_DISCOUNT = 0.01
# A decrement in doubt by this share is fitted again from these many cycles after the largest swing,
POOR, LATER_STARTS = 0.06, (0.0, 1.5, 3.5)
# unless the release has more cycles than this, among which a push cannot hide.
LONG = 60
# The later fit wins if it halves the doubt and still has this many cycles, so that it is no mere tail.
LATER_CYCLES = 3.0
# A slower mode is sought if it has this share of the energy, and so few cycles while the main one rings.
SLOWER_SHARE, FEW_CYCLES = 0.02, 5.0
# A step or a push is strongest in a window of fewer cycles than this.
RINGING_CYCLES = 2.4


@dataclass(frozen=True)
class Survey:
    """The measured releases in order of time, and the times of those that could not be, or were not.

    `slower` are the same releases, measured at a mode too slow to show in the time that the main one rings.
    """

    decays: list[Decay]
    failed: list[float]
    unmeasured: int
    slower: Sequence[Decay] = ()

    @property
    def energy(self) -> float:
        return max((decay.modes[0].energy for decay in self.decays), default=0.0)


def survey(samples: Samples) -> Survey:
    """Measure the recording's releases, or raise a `MeasurementError` that says why there are none."""
    best, reasons, steady = Survey([], [], 0), list[Reason](), 0.0
    likely = candidates(samples)
    for candidate, patience in zip(likely, PATIENCE, strict=False):
        if candidate.energy < max(best.energy, LEAST_BESIDE_STEADY * steady):
            break
        known = (decay.modes[0].frequency.value for decay in best.decays)
        if any(abs(math.tau * f * samples.step / candidate.omega - 1) < 0.2 for f in known):
            continue
        failures: list[Reason] = []
        found = _at(samples, candidate, patience, failures)
        if found.energy > max(best.energy, LEAST_BESIDE_STEADY * steady):
            best = found
        if not found.decays and failures and failures[0] in (Reason.STEADY, Reason.GROWING):
            hum = is_mains(candidate.omega / math.tau / samples.step, 1 / samples.step)
            steady = max(steady, candidate.energy * (HUM_DISCOUNT if hum else 1.0))
        reasons += failures[:1]
    if not best.decays:
        raise explain(samples, reasons[0] if reasons else Reason.SHORT)
    return replace(best, slower=_slower(samples, best, likely))


def _slower(samples: Samples, main: Survey, likely: Sequence[Candidate]) -> list[Decay]:
    """A hard blow may put most energy into a high mode, which is gone before the lowest has swung twice."""
    ringing = max(float(np.ptp(decay.stretch)) for decay in main.decays)
    lowest = (
        min(mode.frequency.value for decay in main.decays for mode in decay.modes) * math.tau * samples.step
    )
    for candidate in likely:
        if (
            candidate.energy > SLOWER_SHARE * main.energy
            and candidate.omega < min(lowest / 2, FEW_CYCLES * math.tau / ringing)
            and candidate.omega * candidate.window > RINGING_CYCLES * math.tau
        ):
            starts, reach = np.array([d.stretch[0] for d in main.decays]), 3 * math.tau / candidate.omega
            return [
                decay
                for decay in _at(samples, candidate, 2, []).decays
                if np.abs(starts - decay.stretch[0]).min() < reach
            ]
    return []


def _at(samples: Samples, candidate: Candidate, patience: int, failures: list[Reason]) -> Survey:
    releases = sorted(find_releases(samples, candidate), key=_promise, reverse=True)
    decays: list[Decay] = []
    failed: list[float] = []
    unmeasured, fitted, largest = 0, 0.0, 0.0
    for release in releases:
        if release.size < LEAST_RELEASE * largest:
            continue
        if len(decays) >= MAX_RELEASES or fitted > MAX_FITTED or len(failed) >= patience + 2 * len(decays):
            unmeasured += 1
            continue
        try:
            decays.append(
                _measure(
                    samples, release, candidate.omega, again=bool(decays) or (patience > 1 and not failed)
                )
            )
            largest = max(largest, release.size)
            fitted += len(decays[-1].ringdown.fit.t)
        except Refusal as refusal:
            failures.append(refusal.reason)
            failed.append(release.anchor)
            fitted += min(release.faded - release.anchor, MAX_FITTED / 3)
    believed = borne_out(samples, decays)
    failed += [decay.stretch[0] for decay in decays if decay not in believed]
    if decays and not believed:
        failures.append(Reason.IRREGULAR)
    return Survey(sorted(believed, key=lambda decay: decay.stretch[0]), sorted(failed), unmeasured)


def _measure(samples: Samples, release: Release, omega: float, *, again: bool) -> Decay:
    """One release. A poor fit may have begun in the push, so it can be tried `again` from later starts."""
    best: Decay | None = None
    refusals = []
    for delay in LATER_STARTS:
        anchor = release.anchor + delay * math.tau / omega
        faded = min(release.faded + anchor - release.anchor, release.latest)
        try:
            decay = measure(
                fit_release(samples, replace(release, anchor=anchor, faded=faded), omega), samples.step
            )
            whole = decay.duration * decay.modes[0].frequency.value > LATER_CYCLES
            best = decay if best is None or (whole and decay.doubt < best.doubt / 2) else best
        except Refusal as refusal:
            refusals.append(refusal)
        steady = refusals and refusals[0].reason in (Reason.STEADY, Reason.GROWING)
        good = best and (best.doubt < POOR or best.dependence.kind in (DRY_FRICTION, AIR_DRAG))
        if good or steady or not again or (faded - anchor) * omega > LONG * math.tau:
            break
    if best is None:
        raise refusals[0]
    return best


def _promise(release: Release) -> float:
    return release.size**2 * (release.faded - release.anchor)
