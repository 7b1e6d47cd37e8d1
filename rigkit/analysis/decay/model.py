"""The shapes that are fitted: damped sines on a slow baseline, the first of which may be non-linear."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import legvander

from rigkit.arrays import Complexes, Floats

# Exponents are held below this, so that a wild trial step cannot overflow.
MAX_EXPONENT = 40.0


@dataclass(frozen=True)
class Law:
    """Damping and frequency that depend on amplitude.

    The amplitude a, which is 1 at `origin`, obeys da/dt = −(friction + rate·a + drag·a²), where
    `rate` is the mode's own. The phase gains `bends` times polynomials in a warped time.
    """

    origin: float
    span: float
    pace: float
    friction: float = 0.0
    drag: float = 0.0
    bends: tuple[float, ...] = (0.0, 0.0)

    def amplitude(self, t: Floats, rate: float) -> Floats:
        """The closed-form solution of that Riccati equation, which stays at zero once there."""
        square = rate**2 / 4 - self.friction * self.drag
        root, since = max(math.sqrt(abs(square)), 1e-9 / self.span), t - self.origin
        h = (np.tanh(root * since) if square >= 0 else np.tan(np.clip(root * since, -1.57, 1.57))) / root
        falling = np.maximum(1 - (self.friction + rate / 2) * h, 0.0)
        return np.asarray(falling / np.maximum(1 + (self.drag + rate / 2) * h, 0.02))

    def shapes(self, t: Floats, count: int) -> Floats:
        """Polynomials of degree 1 to `count` in a time that runs as the amplitude falls."""
        fallen = np.expm1(np.minimum(-self.pace * (t - self.origin), 1.0)) / math.expm1(
            -self.pace * self.span
        )
        return np.asarray(legvander(2 * fallen - 1, count).T[1:])

    def phase(self, t: Floats) -> Floats:
        """What the phase gains over that of a constant frequency."""
        return np.asarray(np.asarray(self.bends) @ self.shapes(t, len(self.bends)))


@dataclass(frozen=True)
class Model:
    """Modes with `poles` −rate + i·omega, on a polynomial of `degree` over `span` from `origin`.

    A baseline that is known to be `level` gains no degree.
    """

    poles: tuple[complex, ...]
    degree: int = 0
    law: Law | None = None
    origin: float = 0.0
    span: float = 1.0
    level: bool = False

    @property
    def parameters(self) -> Floats:
        """Those that enter non-linearly: each rate and omega, then the law's."""
        law = (self.law.friction, self.law.drag, *self.law.bends) if self.law else ()
        return np.array([*(x for pole in self.poles for x in (-pole.real, pole.imag)), *law])

    def with_parameters(self, values: Floats) -> "Model":
        """The same form with other parameters, kept to what samples can show."""
        count = 2 * len(self.poles)
        rates = np.clip(values[:count:2], -10 / self.span, 3.0)
        omegas = np.clip(values[1:count:2], 0.1 / self.span, math.pi)
        rest = values[count:].tolist()
        law = self.law and replace(self.law, friction=rest[0], drag=rest[1], bends=tuple(rest[2:]))
        return replace(self, poles=tuple((-rates + 1j * omegas).tolist()), law=law)

    def carriers(self, t: Floats) -> Complexes:
        """Each mode's complex wave at unit size; a mode that obeys the law is left at constant size."""
        since = t - self.origin
        exponents = np.array(self.poles)[:, None] * since
        if self.law:
            exponents[0] = 1j * (self.poles[0].imag * since + self.law.phase(t))
        np.clip(exponents.real, -5 * MAX_EXPONENT, MAX_EXPONENT, out=exponents.real)
        return np.asarray(np.exp(exponents))

    def trend(self, t: Floats, degree: int | None = None) -> Floats:
        """The baseline's polynomials, one a row."""
        x = 2 * (t - self.origin) / self.span - 1
        return np.asarray(legvander(x, self.degree if degree is None else degree).T)
