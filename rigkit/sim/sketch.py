"""A virtual board that runs an ordinary sketch: it prints its readings, and drives nothing."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rigkit.arrays import Floats
from rigkit.errors import InputError, suggest
from rigkit.protocol.lines.simulated import DONE, MARK, REFUSED
from rigkit.sim.faults import Faults
from rigkit.sim.running import RunningRig
from rigkit.sim.sensors import Converter
from rigkit.sim.settings import Settings

STYLES = ("csv", "bare", "plotter", "teleplot", "prose")
TIME_UNITS = {"us": 1e6, "ms": 1e3, "none": 0.0}
# Lines a second: about what an Uno manages at a high baud rate.
USUAL_RATE = 1000.0
# Any slower, and a sketch counts the tacho's pulses and prints the speed, and not the level on its pin.
LEVEL_RATE = 200.0
MARK_WIDTH = 0.25  # of a turn
SPEED_NOISE = 2e-4
BANNER_INTERVAL = 1.0
_LONGEST_COMMAND = 1000


class _Column(NamedTuple):
    name: str
    unit: str
    decimals: int


class Sketch:
    """A line that begins with MARK says that it is simulated. A line sent to it is an operator's action."""

    def __init__(
        self, name: str, rig: RunningRig, settings: Settings, faults: Faults, send: Callable[[bytes], None]
    ) -> None:
        style, unit = _choice(settings, "print", STYLES), _choice(settings, "print_time", [*TIME_UNITS])
        self._name, self._rig, self._faults, self._send = name, rig, faults, send
        groups = rig.plant.groups
        rate = settings.number("print_rate", USUAL_RATE, low=0.5, high=20_000)
        self._period = 1 / (rate * (1 + faults.sensor_clock))
        self._converters = [Converter(s, settings, faults) for group in groups for s in group.sensors]
        self._random = settings.random("sketch")
        self._per_second, self._levels = TIME_UNITS[unit], rate >= LEVEL_RATE
        columns = [_Column("time", unit, 0)] if self._per_second else []
        for sensor in (converter.sensor for converter in self._converters):
            decimals = math.ceil(-math.log10(max(sensor.scale, sensor.noise / 10)))
            columns.append(_Column(sensor.name, sensor.unit, max(decimals, 0)))
        for tacho in rig.plant.tachos[:1]:
            columns.append(_Column(tacho, "", 0) if self._levels else _Column("speed", "rpm", 1))
        self._heading, self._format = _layout(style, columns)
        self._command = b""
        self._started = self._banner_due = 0.0
        self._zero = faults.wrap_at if math.isfinite(faults.wrap_at) else 0.0
        self._printed = 0

    def restart(self) -> None:
        self._started = self._banner_due = self._rig.time
        if self._printed or not self._zero:
            self._zero = self._rig.time
        self._printed = 0

    def receive(self, data: bytes) -> None:
        *lines, rest = (self._command + data).split(b"\n")
        self._command = rest[:_LONGEST_COMMAND]
        for line in lines:
            self._send((DONE if self._rig.act(line.decode(errors="replace")) else REFUSED) + b"\r\n")

    def step(self, times: Floats, signals: Mapping[str, Floats]) -> None:
        if self._rig.time >= self._banner_due:
            self._banner_due = self._rig.time + BANNER_INTERVAL
            self._send(MARK + f"simulated {self._name} rig\r\n".encode())
        first, self._printed = (
            self._printed,
            math.floor((times[-1] - self._started) / self._period + 1e-6) + 1,
        )
        if not first:
            self._send(self._heading.encode())
        when = self._started + self._period * np.arange(first, self._printed)
        columns = (
            [np.floor((when - self._zero) * self._per_second + 1e-6) % 2**32] if self._per_second else []
        )
        for each in self._converters:
            truth = np.interp(when, times, signals[each.sensor.name])
            columns.append(each.read(when, truth) * each.sensor.scale)
        columns += [self._tacho(when, times, signals[name]) for name in self._rig.plant.tachos[:1]]
        rows = np.column_stack(columns)[self._random.random(len(when)) >= self._faults.overflow]
        for row in rows.tolist():
            self._send(self._format.format(*row).encode())

    def _tacho(self, when: Floats, times: Floats, angle: Floats) -> Floats:
        if self._levels:
            return (np.interp(when, times, angle) / math.tau % 1 < MARK_WIDTH).astype(float)
        speed = np.interp(when, times[1:], np.diff(angle) / np.diff(times)) * 60 / math.tau
        return speed * self._random.normal(1, SPEED_NOISE, len(when))


def _choice(settings: Settings, name: str, choices: Sequence[str]) -> str:
    if (word := settings.word(name, choices[0])) not in choices:
        raise InputError(f"{name} cannot be {word!r}. {suggest(word, choices)}")
    return word


def _layout(style: str, columns: Sequence[_Column]) -> tuple[str, str]:
    """The heading, and the format of one pass of the loop."""
    fields = [(c.name, f"{{:.{c.decimals}f}}", c.unit) for c in columns]
    heading = ",".join(f"{name} ({unit})" if unit else name for name, _, unit in fields) + "\r\n"
    line = {
        "csv": ",".join(number for _, number, _ in fields),
        "bare": "\t".join(number for _, number, _ in fields),
        "plotter": ",".join(f"{name}:{number}" for name, number, _ in fields),
        "teleplot": "\r\n".join(f">{name}:{number}{unit and '§'}{unit}" for name, number, unit in fields),
        "prose": "  ".join(f"{name}: {number} {unit}".strip() for name, number, unit in fields),
    }[style]
    return heading * (style == "csv"), line + "\r\n"
