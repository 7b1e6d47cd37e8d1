"""A simulated rig and its sensors read directly, with no board, link or run file between.

That is ten times cheaper than a guided run, so an error bar can be tried a thousand times. The
analysis is the experiment's own.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rigkit.arrays import Floats
from rigkit.experiments.balancing.placement import Fitting, set_masses, trial_fitting
from rigkit.experiments.catalogue import Setup
from rigkit.experiments.evaluation import evaluate
from rigkit.experiments.operator import command
from rigkit.recordings.recording import Capture, Channel, Recording
from rigkit.results import Result
from rigkit.sim.catalogue import build
from rigkit.sim.faults import Faults
from rigkit.sim.sensors import Converter, Tacho

# Long enough for the simulated motors to come to speed, and to rest, in seconds.
RUN_UP, RUN_DOWN = 5.0, 2.5


@dataclass(frozen=True)
class Stage:
    """Act on the rig, hold its motor's output for `wait` seconds, and then capture for `seconds`."""

    commands: Sequence[str]
    output: float
    wait: float
    name: str = ""
    seconds: float = 0.0


def record(url: str, stages: Iterable[Stage]) -> Recording:
    """As another instrument would log it, but with the captures marked."""
    plant, captures, parts, now = build(url)[0].plant, [], [], 0.0
    for stage in stages:
        if not all(map(plant.act, stage.commands)):
            raise ValueError(f"the rig refused one of {stage.commands}")
        parts.append(plant.advance(round((stage.wait + stage.seconds) * plant.rate), {"motor": stage.output}))
        now += len(parts[-1]["tacho"]) / plant.rate
        captures += [Capture(stage.name, now - stage.seconds, now)] if stage.name else []
    signals: dict[str, Floats] = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    steps = np.arange(1.0, len(signals["tacho"]) + 1) / plant.rate
    faults, channels = Faults.from_settings(plant.settings), []
    for group in plant.groups:
        time = np.arange(1.0, now * group.rate) / group.rate
        for sensor in group.sensors:
            truth = np.interp(time, steps, signals[sensor.name])
            counts = Converter(sensor, plant.settings, faults).read(time, truth)
            values = counts.astype(np.float64) * sensor.scale
            limits = (-sensor.span, sensor.top * sensor.scale)
            channels.append(Channel(sensor.name, sensor.unit, values, time, group.rate, limits))
    edges = {name: Tacho(name, plant.settings, faults).edges(steps, signals[name]) for name in plant.tachos}
    return Recording(channels, url, edges, captures=captures)


def analysed(setup: Setup, recording: Recording) -> Result:
    return evaluate(replace(recording, experiment=setup.name), setup)


def spin(
    rig: Any, name: str, masses: Sequence[Fitting] = (), *first: str, faster: float = 1.0
) -> list[Stage]:
    """One run of a rotor that carries `masses`, and its run-down."""
    output = faster * rig.speed.value / rig.motor.full_speed.value
    commands = [*first, *set_masses(rig, masses, known=name != "bare").commands]
    return [Stage(commands, output, RUN_UP, name, rig.seconds), Stage((), 0.0, RUN_DOWN)]


def influence_runs(rig: Any) -> list[Stage]:
    trials = (spin(rig, f"trial {plane.name}", [trial_fitting(rig, n)]) for n, plane in enumerate(rig.planes))
    return [stage for run in (spin(rig, "original"), *trials) for stage in run]


def cradle_runs(rig: Any) -> list[Stage]:
    stages = []
    for number, plane in enumerate(rig.planes):
        pivot = command("pivot", plane=1 - number)
        stages += spin(rig, f"original {plane.name}", (), pivot)
        for trial, angle in enumerate(rig.trial_angles, 1):
            mass = Fitting(number, plane.trial_mass.value, angle.value)
            stages += spin(rig, f"trial {plane.name} {trial}", [mass], pivot)
    return stages


def load_series(rig: Any, verb: str, *first: str) -> list[Stage]:
    """A tare at rest and then the rig file's loads, each set by the rig's action `verb`."""
    seconds = rig.reading_time.value
    stages = [Stage(first, 0.0, 2.0, "tare", seconds / 2), Stage((), 1.0, 2.0)]
    for number, load in enumerate(rig.loads, 1):
        stages.append(Stage([command(verb, load=load.value)], 1.0, 4.0, f"load {number}", seconds))
    return stages
