"""Trying each likely frequency in turn, and measuring every release at the one that holds a decay."""

import math
from dataclasses import dataclass

from rigkit.analysis.decay.modes import Decay, measure
from rigkit.analysis.decay.refusals import Reason, Refusal, explain
from rigkit.analysis.decay.releases import Release, find_releases
from rigkit.analysis.decay.ringdown import fit_release
from rigkit.analysis.decay.samples import Samples
from rigkit.analysis.decay.search import Candidate, candidates

# These bound the time that any recording can take.
MAX_CANDIDATES, MAX_RELEASES, MAX_FAILURES, MAX_FITTED = 8, 40, 4, 400_000
# A swing under this share of the largest is a knock on the bench, not a release.
LEAST_RELEASE = 0.12
# Under this share of the energy of a steady or growing swing, a decay is only a blemish on it.
LEAST_BESIDE_STEADY = 0.01


@dataclass(frozen=True)
class Survey:
    """The measured releases in order of time, and the times of those that could not be, or were not."""

    decays: list[Decay]
    failed: list[float]
    unmeasured: int

    @property
    def energy(self) -> float:
        return max((decay.modes[0].energy for decay in self.decays), default=0.0)


def survey(samples: Samples) -> Survey:
    """Measure the recording's releases, or raise a `MeasurementError` that says why there are none."""
    best, reasons, steady = Survey([], [], 0), list[Reason](), 0.0
    for candidate in candidates(samples)[:MAX_CANDIDATES]:
        if candidate.energy < max(best.energy, LEAST_BESIDE_STEADY * steady):
            break
        known = (mode.frequency.value for decay in best.decays for mode in decay.modes)
        if any(abs(math.tau * f * samples.step / candidate.omega - 1) < 0.2 for f in known):
            continue
        failures: list[Reason] = []
        found = _at(samples, candidate, failures)
        if found.energy > max(best.energy, LEAST_BESIDE_STEADY * steady):
            best = found
        if not found.decays and failures and failures[0] in (Reason.STEADY, Reason.GROWING):
            steady = max(steady, candidate.energy)
        reasons += failures[:1]
    if not best.decays:
        raise explain(samples, reasons[0] if reasons else Reason.SHORT)
    return best


def _at(samples: Samples, candidate: Candidate, failures: list[Reason]) -> Survey:
    releases = sorted(find_releases(samples, candidate), key=_promise, reverse=True)
    decays: list[Decay] = []
    failed, unmeasured, fitted, largest = [], 0, 0.0, 0.0
    for release in releases:
        if release.size < LEAST_RELEASE * largest:
            continue
        if (
            len(decays) >= MAX_RELEASES
            or fitted > MAX_FITTED
            or len(failed) >= MAX_FAILURES + 2 * len(decays)
        ):
            unmeasured += 1
            continue
        try:
            decays.append(measure(fit_release(samples, release, candidate.omega), samples.step))
            largest = max(largest, release.size)
            fitted += len(decays[-1].ringdown.fit.t)
        except Refusal as refusal:
            failures.append(refusal.reason)
            failed.append(release.anchor)
            fitted += min(release.faded - release.anchor, MAX_FITTED / 3)
    decays.sort(key=lambda decay: decay.ringdown.fit.t[0] * decay.step)
    return Survey(decays, sorted(failed), unmeasured)


def _promise(release: Release) -> float:
    return release.size**2 * (release.faded - release.anchor)
