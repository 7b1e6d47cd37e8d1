"""Estimating inputs, such as a friction coefficient, by weighted least squares."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import special
from scipy.optimize import least_squares

from rigkit.arrays import Floats
from rigkit.errors import InputError
from rigkit.results import Caveat
from rigkit.solving.apparatus.rows import Row, difference
from rigkit.solving.apparatus.scatter import few_readings
from rigkit.solving.paths import Path, dotted
from rigkit.solving.tolerances import carried
from rigkit.uncertainty import Measured, Source, correlated

# Misfit that chance would exceed less often than this is more than the readings' uncertainty explains.
POOR_FIT = 0.05
# Past this condition number, the readings cannot tell the fitted inputs apart.
ALIKE = 1e5
_STEP = 1e-6
MISFIT = "misfit"


def _informative(rows: Sequence[Row], start: Mapping[Path, float]) -> Sequence[Row]:
    """The rows without any column that the fitted inputs leave alone, whose misfit is not theirs."""
    moves = [{path: moved} for path, x in start.items() for moved in (0.9 * x, 1.1 * x, x + 1)]
    moving = set()
    for row in rows:
        still = row.problem.evaluate(start)
        for found in (row.problem.attempt({**start, **move}) for move in moves):
            moving |= {o for o in row.measured if o in found and not math.isclose(found[o], still[o])}
    kept = [replace(row, measured={o: m for o, m in row.measured.items() if o in moving}) for row in rows]
    return [row for row in kept if row.measured] or rows


class Fit:
    """`values` are the estimates, which stay correlated with the readings and constants behind them."""

    def __init__(self, rows: Sequence[Row], start: Mapping[Path, float], unstated: bool) -> None:
        self._rows, self._names = _informative(rows, start), list(start)
        self._title = " and ".join(map(dotted, start))
        self.warnings: list[Caveat] = []
        self.freedom = sum(len(row.measured) for row in self._rows) - len(start)
        if self.freedom < 0:
            raise InputError(f"there are too few readings to fit {self._title}: take more.")
        best = np.array(list(start.values()))
        self._weights = np.empty(0)
        for _ in range(2):  # Where inputs have tolerances, the weights depend a little on the answer.
            before, self._weights = self._weights, self._weigh(best)
            if np.array_equal(before, self._weights):
                break
            self._scale = self._scales(best)
            best = (
                self._scale
                * least_squares(
                    self._scaled_misfit,
                    best / self._scale,
                    self._scaled_slopes,
                    x_scale="jac",
                    max_nfev=60,
                    gtol=1e-13,
                    xtol=1e-11,
                    ftol=1e-12,
                ).x
            )
        self.values = dict(zip(self._names, self._estimates(best, unstated), strict=True))

    def _scaled_misfit(self, scaled: Floats) -> Floats:
        return self._misfit(scaled * self._scale)

    def _scaled_slopes(self, scaled: Floats) -> Floats:
        return self._slopes(scaled * self._scale) * self._scale

    def _at(self, x: Floats) -> dict[Path, float]:
        return dict(zip(self._names, x.tolist(), strict=True))

    def _errors(self, x: Floats) -> list[tuple[int, Measured]]:
        """Each reading less its theory, with every source of error in either, and the row that it is in."""
        errors = []
        for row in self._rows:
            theory = carried(row.problem.changed(self._at(x)), row.measured)
            for output, value in row.measured.items():
                expected = theory[output]
                errors.append(
                    (row.number, value.minus(expected) if isinstance(expected, Measured) else value)
                )
        return errors

    def _weigh(self, x: Floats) -> Floats:
        """By each row's own errors, without those that all share, such as that of a lever's length."""
        shared = {
            s for v in self._rows[0].problem.values.values() if isinstance(v, Measured) for s in v.parts
        }
        shared -= {s for v in self._rows[0].inputs.values() if isinstance(v, Measured) for s in v.parts}
        own = np.array(
            [math.hypot(*(p for s, p in e.parts.items() if s not in shared)) for _, e in self._errors(x)]
        )
        self._shared = shared
        return np.asarray(1 / np.where(own > 0, own, own[own > 0].min() if own.any() else 1.0))

    def _scales(self, x: Floats) -> Floats:
        """The size of each input or, for one near zero, the change in it that the readings would notice."""
        scales = np.abs(x)
        misfit = self._misfit(x)
        for index in range(len(x)):
            for size in (scales[index], *(10.0**power for power in range(-12, 13, 2))):
                moved = self._misfit(x + 1e-3 * size * np.eye(len(x))[index])
                if size >= scales[index] and not np.abs(moved - misfit).max() < 1e-4:
                    scales[index] = size
                    break
        return np.where(scales > 0, scales, 1.0)

    def _misfit(self, x: Floats) -> Floats:
        misses = []
        for row in self._rows:
            found = row.problem.attempt(self._at(x))
            misses += [
                difference(row.problem, o, m.value, found[o]) if o in found else math.inf
                for o, m in row.measured.items()
            ]
        return np.asarray(np.array(misses) * self._weights)

    def _slopes(self, x: Floats) -> Floats:
        """Central differences, or one-sided at the edge of what the solver accepts."""
        centre, columns = self._misfit(x), []
        for step in np.diag(_STEP * np.maximum(self._scale, abs(x))):
            sides = [sign * (self._misfit(x + sign * step) - centre) / step.max() for sign in (1, -1)]
            usable = [side for side in sides if np.isfinite(side).all()]
            columns.append(np.mean(usable, axis=0) if usable else 0 * centre)
        return np.column_stack(columns)

    def _estimates(self, x: Floats, unstated: bool) -> list[Measured]:
        misfit, slopes = self._misfit(x), self._slopes(x)
        lengths = np.linalg.norm(slopes, axis=0)
        for name, length, scale in zip(self._names, lengths, self._scale, strict=True):
            if not length * scale > 1e-7 * max(1.0, float(np.abs(misfit).max())):
                raise InputError(
                    f"what was measured does not depend on {dotted(name)}, so it cannot be fitted."
                )
        if np.linalg.cond(slopes / lengths) > ALIKE:
            raise InputError(f"these readings cannot tell {self._title} apart: fit one, and give the rest.")
        gain = -np.linalg.pinv(slopes / lengths) / lengths[:, None]
        errors = self._errors(x)
        shifts: dict[Source, Floats] = {}
        for column, (_, error) in zip((gain * self._weights).T, errors, strict=True):
            for source, part in error.parts.items():
                shifts[source] = shifts.get(source, 0.0) + column * part
        own = sum(
            (np.outer(s, s) for source, s in shifts.items() if source not in self._shared),
            np.zeros((len(x),) * 2),
        )
        seen = self._seen(gain, slopes, misfit, np.array([number for number, _ in errors]), unstated)
        spread, axes = np.linalg.eigh((seen - own) * np.outer(lengths, lengths))
        extra = correlated(x.tolist(), (axes * spread.clip(0)) @ axes.T / np.outer(lengths, lengths), MISFIT)
        found = [
            Measured(more.value, "", {**{source: float(s[k]) for source, s in shifts.items()}, **more.parts})
            for k, more in enumerate(extra)
        ]
        for step, name in zip(np.diag([0.01 * value.u for value in found]), self._names, strict=True):
            if not all(np.isfinite(self._misfit(x + sign * step)).all() for sign in (1, -1)):
                message = f"{dotted(name)} is at the limit of what is possible: check the constants."
                self.warnings.append(Caveat("at_limit", message))
        return found

    def _seen(self, gain: Floats, slopes: Floats, misfit: Floats, rows: Floats, unstated: bool) -> Floats:
        """The covariance that the misfit itself points to, where it has something to say."""
        if not self.freedom:
            message = f"these readings just fix {self._title}, and none is left to check the theory or the ±."
            self.warnings.append(Caveat("no_spare_readings", message))
            return np.zeros((len(gain),) * 2)
        squares = float(misfit @ misfit)
        poor = special.chdtrc(self.freedom, squares) < POOR_FIT
        if poor and (not unstated or len(set(rows)) > 3):
            message = f"the best {self._title} still misses by more than chance, so its ± was widened."
            self.warnings.append(Caveat("poor_fit", message))
        seen = gain @ gain.T * squares / self.freedom * few_readings(self.freedom) ** 2 * poor
        spare = len(set(rows)) - len(gain)
        if unstated and spare > 1:
            # Row by row, this allows for errors that grow with the reading, and for columns that share one.
            leverage = -(slopes * gain.T).sum(axis=1)
            pulls = [
                gain[:, rows == row] @ misfit[rows == row] / max(1 - leverage[rows == row].sum(), 0.2)
                for row in set(rows)
            ]
            robust = np.array(pulls).T @ np.array(pulls) * few_readings(spare) ** 2
            seen = max(seen, robust, key=lambda matrix: (np.diag(matrix) / (gain**2).sum(axis=1)).sum())
        return np.asarray(seen)
