"""Parts that several plants are built from."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from rigkit.arrays import Floats
from rigkit.sim.settings import Settings


class LinearSystem:
    """M x'' + C x' + K x = f, stepped exactly for a force that runs straight between steps.

    K must not be singular: tie a free system to the ground with a very soft spring.
    """

    def __init__(self, mass: ArrayLike, damping: ArrayLike, stiffness: ArrayLike, step: float) -> None:
        m, self._damping, self._stiffness = (
            np.atleast_2d(np.asarray(x, float)) for x in (mass, damping, stiffness)
        )
        self._size, self._inverse = len(m), np.linalg.inv(m)
        zero, one = np.zeros_like(m), np.eye(len(m))
        matrix = np.block([[zero, one], [-self._inverse @ self._stiffness, -self._inverse @ self._damping]])
        roots, shapes = np.linalg.eig(matrix)
        self._shapes, z = shapes.astype(complex), roots.astype(complex) * step
        self._inputs = np.linalg.solve(self._shapes, np.vstack([zero, self._inverse]))
        self._decay = np.exp(z)
        self._new = step * (np.expm1(z) - z) / z**2
        self._old = step * np.expm1(z) / z - self._new
        self._modes = np.zeros(2 * len(m), complex)
        self._drive = np.zeros(2 * len(m), complex)

    @property
    def state(self) -> tuple[Floats, Floats]:
        """The displacements and velocities now."""
        state = (self._shapes @ self._modes).real
        return state[: self._size], state[self._size :]

    def place(self, displacement: ArrayLike, velocity: ArrayLike = 0.0) -> None:
        """Let go from this state."""
        state = np.concatenate([np.broadcast_to(x, self._size) for x in (displacement, velocity)])
        self._modes = np.linalg.solve(self._shapes, state.astype(complex))

    def advance(self, force: Floats) -> tuple[Floats, Floats, Floats]:
        """Displacement, velocity and acceleration under `force`. All have a row a step."""
        drive = force @ self._inputs.T
        pushes = self._new * drive + self._old * np.vstack([self._drive, drive[:-1]])
        pushes[0] += self._decay * self._modes
        modes = np.column_stack(
            [lfilter([1], [1, -d], p) for d, p in zip(self._decay, pushes.T, strict=True)]
        )
        self._modes, self._drive = modes[-1], drive[-1]
        state = (modes @ self._shapes.T).real
        x, v = state[:, : self._size], state[:, self._size :]
        return x, v, (force - v @ self._damping.T - x @ self._stiffness.T) @ self._inverse.T


class Wander:
    """A smooth random variation with a standard deviation of `size`, over a few times `period`."""

    def __init__(self, random: np.random.Generator, size: float, period: float) -> None:
        self._rates = math.tau / (period * random.uniform(0.5, 3.0, 5))
        self._phases = random.uniform(0, math.tau, 5)
        self._size = size * math.sqrt(2 / 5)

    def at(self, times: Floats) -> Floats:
        total: Floats = np.sin(np.outer(times, self._rates) + self._phases).sum(axis=1)
        return self._size * total


class SpeedDrive:
    """A speed-controlled motor: it closes on output × `full_speed`, and friction brings it to rest."""

    # Dry friction, as the share of full speed that it takes off a coasting shaft in one time constant.
    FRICTION = 0.02

    def __init__(
        self, settings: Settings, step: float, full_speed: float, time_constant: float = 0.5
    ) -> None:
        self._full_speed = settings.near("full_speed", full_speed, 0.02 * full_speed)
        self._wander = Wander(settings.random("wander"), settings.number("wander", 3e-4, high=0.2), 2.0)
        self._step, self._time_constant = step, time_constant
        self._time = self._mean = self.speed = 0.0
        self.angle = float(settings.random("shaft angle").uniform(0, math.tau))

    def advance(self, steps: int, output: float) -> tuple[Floats, Floats, Floats]:
        """The shaft's angle, speed and angular acceleration at the end of each step."""
        elapsed = self._step * np.arange(1, steps + 1)
        target = self._full_speed * (output or -self.FRICTION)
        mean = np.maximum(target + (self._mean - target) * np.exp(-elapsed / self._time_constant), 0.0)
        speed = mean * (1 + self._wander.at(self._time + elapsed))
        before = np.r_[self.speed, speed[:-1]]
        angle = self.angle + np.cumsum(speed + before) * self._step / 2
        self._time += steps * self._step
        self._mean, self.speed, self.angle = float(mean[-1]), float(speed[-1]), float(angle[-1])
        return angle, speed, (speed - before) / self._step
