"""One decrement and frequency for each mode, from all the releases that show it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from rigkit.analysis.decay.dependence import UNCLEAR, VISCOUS, Dependence
from rigkit.analysis.decay.modes import Decay, Mode
from rigkit.analysis.noise import student
from rigkit.arrays import Floats
from rigkit.uncertainty import Measured, Source

# Frequencies further apart than this share belong to different modes, or to a changed rig.
SAME_MODE = 0.12
# Releases that agree are taken to scatter this often.
SCATTER_CHANCE = 0.04
# Student's factor for two repeats is 7, which allows for a scatter that no rig has. That for three is used.
LEAST_FREEDOM = 2
# Decrements known to within this share deserve equal trust. One off by this factor is of another motion.
ALIKE, UNLIKE = 0.1, 2.5
# A swing that has fallen by this many nepers was not being driven. If it then falls far faster, within so
# many cycles and with no new push, a hand has caught it.
CLEAR_FALL, CAUGHT_CYCLES = 0.2, 6.0


@dataclass(frozen=True, eq=False)
class Combined:
    """One mode, with its sighting in each release. The frequency is by the recording's own clock."""

    sightings: list[tuple[Decay, Mode]]
    decrement: Measured
    frequency: Measured
    dependence: Dependence

    @property
    def energy(self) -> float:
        return sum(mode.energy for _, mode in self.sightings)

    @property
    def strongest(self) -> tuple[Decay, Mode]:
        return max(self.sightings, key=lambda sighting: sighting[1].energy)


def combine(decays: Sequence[Decay]) -> list[Combined]:
    """The modes of the strongest release, the one with most energy over all releases first."""
    reference = max(decays, key=lambda decay: decay.modes[0].energy).modes
    groups: list[list[tuple[Decay, Mode]]] = [[] for _ in reference]
    for decay in decays:
        apart = np.abs(
            np.log([[a.frequency.value / b.frequency.value for a in decay.modes] for b in reference])
        )
        for group, row in enumerate(apart):
            nearest = int(row.argmin())
            if row[nearest] < SAME_MODE and apart[:, nearest].argmin() == group:
                groups[group].append((decay, decay.modes[nearest]))
    main, *others = sorted(map(_combined, filter(None, groups)), key=lambda mode: -mode.energy)
    return [main, *(mode for mode in others if 2 * len(mode.sightings) >= len(main.sightings))]


def pooled(values: Sequence[Measured], trust: Floats | float = 1.0) -> Measured:
    """The weighted mean. Where the values scatter beyond their uncertainties, so does its own.

    The variance between repeats is DerSimonian and Laird's. It evens out the weights, which then
    follow the `trust` in each value.
    """
    from scipy.special import chdtri

    if len(values) == 1:
        return values[0]
    x, variances = np.array([v.value for v in values]), np.array([v.u**2 for v in values])
    variances = np.maximum(variances, (1e-14 * np.abs(x).max()) ** 2)
    weights, freedom = 1 / variances, len(x) - 1
    chi_square = float(weights @ (x - np.average(x, weights=weights)) ** 2)
    scattered = chi_square > chdtri(freedom, SCATTER_CHANCE)
    if scattered:
        between = (chi_square - freedom) / (weights.sum() - weights @ (weights / weights.sum()))
        weights = trust / (variances + between)
    weights /= weights.sum()
    parts: dict[Source, float] = {}
    for value, weight in zip(values, weights.tolist(), strict=True):
        parts |= {source: weight * part for source, part in value.parts.items()}
    mean = Measured(float(weights @ x), values[0].unit, parts)
    if not scattered:
        return mean
    u = math.sqrt(weights @ (x - mean.value) ** 2 / freedom) * student(max(freedom, LEAST_FREEDOM))
    return mean.widened(math.sqrt(max(u**2 - mean.u**2, 0.0)), "repeats")


def _combined(sightings: list[tuple[Decay, Mode]]) -> Combined:
    sightings = [
        now
        for last, now in zip([None, *sightings], sightings, strict=False)
        if not (last and _caught(last, now))
    ]
    # A release counts for less where it is doubtful, or shows only a little of the fall.
    falls = np.array(
        [mode.decrement.value * mode.frequency.value * decay.duration for decay, mode in sightings]
    )
    trust = np.minimum(falls, 2.0) ** 2 / np.array([decay.doubt**2 + ALIKE**2 for decay, _ in sightings])
    decrements = np.array([mode.decrement.value for _, mode in sightings])
    order = decrements.argsort()
    usual = decrements[order[np.searchsorted(np.cumsum(trust[order]), trust.sum() / 2)]]
    kept = np.abs(np.log(decrements / usual)) < math.log(UNLIKE)
    sightings = list(compress(sightings, kept))
    decrement = pooled([mode.decrement for _, mode in sightings], trust[kept])
    frequency = pooled([mode.frequency for _, mode in sightings], trust[kept])
    dependence = _consensus([(mode.energy, decay.dependence) for decay, mode in sightings if mode.index == 0])
    # Every release passes through the same amplitudes, so repeats do not lessen this part.
    decrement = decrement.widened(dependence.decrement_spread * decrement.value, "amplitude dependence")
    frequency = frequency.widened(dependence.frequency_spread * frequency.value, "amplitude dependence")
    return Combined(sightings, decrement, frequency, dependence)


def _caught(before: tuple[Decay, Mode], after: tuple[Decay, Mode]) -> bool:
    """Whether the second is no release, but the first being brought to rest by hand."""
    (first, free), (second, stopped) = before, after
    rate = free.decrement.value * free.frequency.value
    pause = float(second.stretch[0] - first.stretch[1]) * first.step / first.ringdown.block
    return (
        rate * first.duration > CLEAR_FALL
        and pause * free.frequency.value < CAUGHT_CYCLES
        and stopped.amplitude < 1.1 * abs(first.ringdown.fit.waves[free.index, -1])
        and stopped.decrement.value > UNLIKE * free.decrement.value
    )


def _consensus(each: list[tuple[float, Dependence]]) -> Dependence:
    """The kind of damping that most of the energy points to, where releases point to any."""
    if not each:
        return Dependence(UNCLEAR)
    energies = [energy for energy, _ in each]
    spreads = np.average(
        [(d.decrement_spread, d.frequency_spread) for _, d in each], axis=0, weights=energies
    )
    votes: dict[str, float] = {}
    for energy, one in each:
        if one.varies or one.kind == VISCOUS:
            votes[one.kind] = votes.get(one.kind, 0.0) + energy
    kind = max(votes, key=votes.__getitem__, default=UNCLEAR)
    if votes and votes[kind] < 0.5 * sum(votes.values()):
        return Dependence(UNCLEAR, False, 0.0, 0.0, *spreads.tolist())
    _, best = max(((e, d) for e, d in each if d.kind == kind), key=lambda pair: (pair[1].varies, pair[0]))
    return Dependence(kind, best.varies, best.large, best.small, *spreads.tolist())
