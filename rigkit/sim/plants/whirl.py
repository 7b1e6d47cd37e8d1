"""A slender steel shaft with two discs, in self-aligning bearings, watched by two proximity probes."""

import math
from collections.abc import Mapping

import numpy as np

from rigkit.arrays import Floats
from rigkit.sim.mechanics import LinearSystem, SpeedDrive
from rigkit.sim.plant import Plant, SensorGroup
from rigkit.sim.sensors import Sensor
from rigkit.sim.settings import Settings

FULL_SPEED = 3000 * math.tau / 60
DISCS = ((0.5, 0.2), (0.5, 0.4))  # kg, and m from the driven end
PROBES = 0.32  # m from the driven end
# The bent shape is a sum of this many half sine waves, and this many of its modes are set moving.
SINES, MODES = 60, 3
# What the probes see of a shaft that is not quite round, as shares of the once-a-turn run-out.
OUT_OF_ROUND = np.array([1.0, 0.3, 0.1])


def _probe(name: str) -> Sensor:
    """An eddy-current probe that reads ±2 mm."""
    return Sensor(name, "m", 2e-3, 12, noise=2e-6, gain_error=0.01, offset=5e-5, drift=2e-6, hum=1e-6)


class Shaft(Plant):
    """The coordinates are the modes' amplitudes towards probe x, then towards y, a quarter turn later.

    `anisotropy` in the URL makes the shaft stiffer towards y by that share, as uneven supports do.
    """

    groups = (SensorGroup(2000.0, (_probe("probe_x"), _probe("probe_y"))),)
    outputs = ("motor",)
    tachos = ("tacho",)
    speed_limit = 0.9 * FULL_SPEED

    def __init__(self, settings: Settings, step: float) -> None:
        super().__init__(settings, step)
        length = settings.near("length", 0.6, 5e-4)
        masses, places = np.array(
            [
                (settings.near(f"mass_{n}", mass, 0.002), settings.near(f"position_{n}", place, 0.001))
                for n, (mass, place) in enumerate(DISCS, 1)
            ]
        ).T
        speeds, shapes = _modes(settings, length, masses, places, np.r_[places, PROBES])
        random = settings.random("eccentricity")
        size = settings.number("eccentricity", 4e-5, high=0.01)
        heavy_spots = random.uniform(0, math.tau) + random.normal(0, 0.4, len(DISCS))
        eccentricities = size * random.uniform(0.8, 1.2, len(DISCS)) * np.exp(-1j * heavy_spots)
        self._unbalance, self._at_probes = (masses * eccentricities) @ shapes[:-1], shapes[-1]
        ratio = settings.near("damping_ratio", 0.02, 0.002)
        both = np.r_[speeds, speeds * math.sqrt(1 + settings.number("anisotropy", 0.0, high=3.0))]
        self._system = LinearSystem(np.eye(2 * MODES), np.diag(2 * ratio * both), np.diag(both**2), step)
        self._drive = SpeedDrive(settings, step, FULL_SPEED)
        runout = settings.number("runout", 2.5e-5, high=1e-3)
        self._runout = runout * OUT_OF_ROUND * np.exp(1j * settings.random("runout").uniform(0, math.tau, 3))
        self.truth = {
            "critical_speed": float(both[0] + both[MODES]) / 2,
            "damping_ratio": ratio,
            "eccentricity": float(abs(self._unbalance[0] * self._at_probes[0])),
            "runout": runout,
        }

    def advance(self, steps: int, outputs: Mapping[str, float]) -> dict[str, Floats]:
        angle, speed, gain = self._drive.advance(steps, outputs["motor"])
        force = np.outer((speed**2 - 1j * gain) * np.exp(1j * angle), self._unbalance)
        amplitudes, _, _ = self._system.advance(np.hstack([force.real, force.imag]))
        signals = {"tacho": angle}
        for quarter, name in enumerate(("probe_x", "probe_y")):
            facing = np.outer(angle - quarter * math.pi / 2, np.arange(1, len(self._runout) + 1))
            bend = amplitudes[:, quarter * MODES : (quarter + 1) * MODES] @ self._at_probes
            signals[name] = bend + (np.exp(1j * facing) @ self._runout).real
        return signals


def _modes(
    settings: Settings, length: float, masses: Floats, places: Floats, seen_at: Floats
) -> tuple[Floats, Floats]:
    """By Ritz's method: the lowest natural speeds, and each mode of unit modal mass at `seen_at`."""
    diameter = settings.near("diameter", 0.008, 1e-5)
    rigidity = settings.near("youngs_modulus", 205e9, 2e9) * math.pi * diameter**4 / 64
    per_length = settings.near("density", 7850.0, 20.0) * math.pi * diameter**2 / 4
    waves = np.arange(1, SINES + 1) * math.pi / length
    at_discs = np.sin(np.outer(places, waves))
    inertia = per_length * length / 2 * np.eye(SINES) + at_discs.T @ (masses[:, None] * at_discs)
    compliance = 1 / np.sqrt(rigidity * waves**4 * length / 2)
    values, vectors = np.linalg.eigh(inertia * np.outer(compliance, compliance))
    speeds = values[::-1][:MODES] ** -0.5
    return speeds, np.sin(np.outer(seen_at, waves)) @ (
        compliance[:, None] * vectors[:, ::-1][:, :MODES] * speeds
    )


PLANT = Shaft
