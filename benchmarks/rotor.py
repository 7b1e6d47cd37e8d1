"""Accuracy and ±2u coverage of order tracking and of the spectrum, on signals with a planted truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from time import process_time

import numpy as np
from scipy.signal import lfilter

from benchmarks._coverage import covered, holds, rms
from rigkit.analysis.orders import track_order
from rigkit.analysis.spectrum import analyse_spectrum
from rigkit.analysis.tacho import edges_from_signal, find_turns
from rigkit.arrays import Floats
from rigkit.errors import MeasurementError

TRIALS = 1000


@dataclass(frozen=True)
class Rig:
    """A rotor whose 1× has unit amplitude, and all that gets in the way of measuring it."""

    seconds: float = 2.0
    rate: float = 1000.0
    noise: float = 0.2
    memory: float = 0.0  # the correlation of one sample's noise with the next
    hum: float = 0.0
    drift: float = 0.0
    knocks: int = 0
    wander: float = 0.0
    run_up: float = 0.0
    jitter: float = 0.001  # in turns
    false: float = 0.0
    missing: float = 0.0
    sampled_tacho: bool = False
    gap: float = 0.0


@dataclass(frozen=True)
class Run:
    time: Floats
    values: Floats
    edges: Floats
    lag: float
    turns_at: Callable[[Floats], Floats]


def coloured(rng: np.random.Generator, size: int, memory: float) -> Floats:
    """Noise of unit variance from a first-order filter."""
    white = rng.normal(size=size + 2000) * math.sqrt(1 - memory**2)
    return np.asarray(lfilter([1.0], [1.0, -memory], white)[2000:], dtype=float)


def spin(rig: Rig, seed: int) -> Run:
    """Integrate the shaft's speed on a fine grid, and read the sensor and the tacho off its angle."""
    rng = np.random.default_rng(seed)
    fine = np.linspace(0, rig.seconds, 20_001)
    sway = np.sin(math.tau * (rng.uniform(0.2, 1.5) * fine + rng.random()))
    speed = rng.uniform(18, 45) * (1 + rig.wander * sway + rig.run_up * (fine / rig.seconds - 0.5))
    count = rng.random() + np.r_[0, np.cumsum(speed[1:] + speed[:-1])] * fine[1] / 2
    time = np.arange(0, rig.seconds, 1 / rig.rate)
    angle, lag = math.tau * np.interp(time, fine, count), rng.uniform(0, math.tau)

    values = np.cos(angle - lag) + 0.4 * np.cos(2 * angle + 1) + 0.2 * np.cos(3 * angle + 2) + 9.81
    values += rig.noise * coloured(rng, len(time), rig.memory) + rig.drift * np.exp(-2 * time / rig.seconds)
    mains = math.tau * (rng.normal(50, 0.05) * time + rng.random())
    values += rig.hum * (np.sin(mains) + 0.3 * np.sin(3 * mains))
    for start in rng.uniform(0, rig.seconds, rig.knocks):
        since = np.maximum(time - start, 0)
        values += rng.normal(0, 20) * np.exp(-200 * since) * np.sin(math.tau * 170 * since)

    marks = np.arange(1.0, count[-1] - 0.01)
    edges = np.interp(marks + rng.normal(0, rig.jitter, len(marks)), count, fine)
    if rig.sampled_tacho:
        edges = edges_from_signal(time, 1.0 * (angle % math.tau < 1.0))
    false = rng.uniform(0, rig.seconds, rng.poisson(rig.false * len(edges)))
    edges = np.sort(np.r_[edges[rng.random(len(edges)) >= rig.missing], false])
    lost = rng.uniform(0.2, 0.6) * rig.seconds
    seen, timed = ((t <= lost) | (t >= lost + rig.gap) for t in (time, edges))
    return Run(time[seen], values[seen], edges[timed], lag, lambda t: np.interp(t, fine, count))


PLAIN = Rig()
RIGS = {
    "white noise": PLAIN,
    "coloured noise": replace(PLAIN, memory=0.9),
    "half a second": replace(PLAIN, seconds=0.5),
    "hum 3 times the 1x, drift": replace(PLAIN, hum=3.0, drift=5.0),
    "knocks 20 times the 1x": replace(PLAIN, knocks=10),
    "2 % wander": replace(PLAIN, wander=0.02, noise=0.05),
    "run-up by half": replace(PLAIN, run_up=0.5, noise=0.05),
    "tacho jitter of 2 deg": replace(PLAIN, jitter=2 / 360, noise=0.05),
    "sampled 0/1 tacho": replace(PLAIN, sampled_tacho=True, noise=0.05),
    "5 % false, 2 % missing": replace(PLAIN, false=0.05, missing=0.02, noise=0.05),
    "the same, wandering, 1 s": replace(
        PLAIN, false=0.05, missing=0.02, noise=0.05, wander=0.02, seconds=1.0
    ),
    "gap of 0.4 s": replace(PLAIN, gap=0.4),
}


def tracking(label: str, rig: Rig) -> bool:
    errors, us = [], []
    for seed in range(TRIALS):
        run = spin(rig, seed)
        try:
            turns = find_turns(run.edges)
        except MeasurementError:
            continue
        order = track_order(run.time, run.values, turns)
        spans = np.array(turns.spans)
        speed = math.tau * np.diff(run.turns_at(spans)).sum() / np.diff(spans).sum()
        slip = math.remainder(order.phase.value - run.lag, math.tau)
        errors.append([order.amplitude.value - 1, slip, turns.speed.value / speed - 1])
        us.append([order.amplitude.u, order.phase.u, turns.speed.u / speed])
    error, u = np.array(errors).T, np.array(us).T
    shares = [covered(*pair) for pair in zip(error, u, strict=True)]
    worst = np.abs(error).max(axis=1) * [100, 180 / math.pi, 100]
    print(
        f"{label:26} {100 * rms(error[0]):5.2f} % {math.degrees(rms(error[1])):5.2f} deg"
        f" {100 * rms(error[2]):7.4f} %"
        f" | {worst[0]:5.2f} % {worst[1]:5.2f} deg {worst[2]:6.3f} %"
        f" | {'  '.join(f'{share:5.1%}' for share in shares)} | {TRIALS - len(errors)}"
    )
    good = all(holds(share) for share in shares[:2]) and worst[2] < 0.2
    if rig.wander:
        good &= worst[0] < 1 and worst[1] < 1
    if rig == PLAIN:
        bound = rig.noise * math.sqrt(2 / (rig.rate * rig.seconds))
        print(f"{'':26} amplitude error is {rms(error[0]) / bound:.2f} times the Cramer-Rao bound")
        good &= rms(error[0]) < 1.15 * bound
    return bool(good and (not rig.false or worst[1] < 2))


def spectrum(label: str, memory: float) -> bool:
    time = np.arange(2000) / 1000
    errors, us, false_alarms = [], [], 0
    for seed in range(TRIALS):
        rng = np.random.default_rng(seed)
        frequency, noise = rng.uniform(20, 200), 0.2 * coloured(rng, len(time), memory)
        result = analyse_spectrum(time, np.sin(math.tau * (frequency * time + rng.random())) + noise)
        errors.append([result["peak_frequency"].value - frequency, result["peak_amplitude"].value - 1])
        us.append([result["peak_frequency"].u, result["peak_amplitude"].u])
        false_alarms += len(result["peaks"]) > 1
    error, u = np.array(errors).T, np.array(us).T
    shares = [covered(*pair) for pair in zip(error, u, strict=True)]
    print(
        f"{label:26} frequency {rms(error[0]):.4f} Hz, covered {shares[0]:.1%}; amplitude "
        f"{rms(error[1]):.2%}, covered {shares[1]:.1%}; a false peak in {false_alarms / TRIALS:.1%}"
    )
    return all(holds(share) for share in shares) and false_alarms < 0.02 * TRIALS


def live_cost() -> None:
    run = spin(Rig(seconds=1.0, rate=2000.0, hum=1.0), 0)
    start = process_time()
    for _ in range(100):
        track_order(run.time, run.values, find_turns(run.edges))
    print(
        f"Tracking one second at 2 kHz takes {(process_time() - start) / 100:.2%} of that second in CPU time"
    )


def main() -> bool:
    print("Amplitude, phase and speed: RMS error | worst error | covered by 2u | refused")
    outcomes = [tracking(label, rig) for label, rig in RIGS.items()]
    outcomes += [spectrum("spectrum, white noise", 0.0), spectrum("spectrum, coloured noise", 0.9)]
    live_cost()
    return all(outcomes)
