"""Free vibration of a spring, a mass and a dashpot: damping and frequency from plucks."""

import math
from dataclasses import replace
from functools import partial
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from rigkit import units
from rigkit.analysis.decay import analyse_decay
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.bench import Bench
from rigkit.experiments.definition import Experiment, Step
from rigkit.experiments.operator import Action
from rigkit.experiments.pluck import capture_pluck
from rigkit.experiments.readings import Readings, Take
from rigkit.experiments.rigfile import RigFile
from rigkit.recordings.recording import Capture
from rigkit.results import Comparison, Result, Working
from rigkit.theory.vibration import damped_vibration
from rigkit.tomlfile import Duration, Mass, Share, quantity
from rigkit.uncertainty import Measured, propagate


class VibrationRig(RigFile):
    ROLES: ClassVar = {"motion": None}
    REQUIRED: ClassVar = ("motion",)

    mass: Mass
    stiffness: Annotated[Measured, quantity(units.STIFFNESS)]
    spring_mass: Mass | None = None
    damping_coefficient: Annotated[Measured, quantity(units.DAMPING, "not negative")] | None = None
    damping_ratio: Share | None = None
    plucks: int = Field(default=3, ge=1, le=50)
    trigger_level: float | None = Field(default=None, gt=0)
    longest_capture: Duration = Field(default="30 s")  # type: ignore[assignment]

    @model_validator(mode="after")
    def _damping_one_way(self) -> Self:
        if self.damping_coefficient and self.damping_ratio:
            raise InputError("give damping_coefficient or damping_ratio, not both.")
        return self

    @property
    def moving_mass(self) -> Measured:
        """The mass, with the third of the spring's own that moves with it."""
        return self.mass.minus((self.spring_mass or Measured(0.0)).times(-1 / 3))


def steps(rig: VibrationRig) -> list[Step]:
    numbers = range(1, rig.plucks + 1)
    return [Step(f"pluck {n}", f"Pluck {n} of {rig.plucks}", partial(_pluck, rig, n)) for n in numbers]


def _pluck(rig: VibrationRig, number: int, bench: Bench) -> None:
    capture_pluck(
        bench,
        f"pluck {number}",
        "motion",
        Action("Draw the mass aside by a few millimetres, and let it go cleanly.", ["pluck"]),
        period=math.tau * math.sqrt(rig.mass.value / rig.stiffness.value),
        level=rig.trigger_level,
        longest=rig.longest_capture.value,
    )


def locate(log: Take, rig: VibrationRig) -> list[Capture]:
    return [replace(log.capture, name="plucks")]


def analyse(readings: Readings, rig: VibrationRig) -> Result:
    parts = sorted((take.signal("motion") for take in readings.takes.values()), key=lambda part: part.time[0])
    if not parts:
        raise MeasurementError("No pluck was captured.")
    time, first = np.unique(np.concatenate([part.time for part in parts]), return_index=True)
    values, c = np.concatenate([part.values for part in parts])[first], parts[0]
    decay = analyse_decay(time, values, name=c.name, unit=c.unit, limits=c.limits, clock=readings.clock)
    mass, damped = rig.moving_mass, rig.damping_coefficient or rig.damping_ratio
    theory = propagate(
        damped_vibration,
        mass=mass,
        stiffness=rig.stiffness,
        damping_coefficient=rig.damping_coefficient,
        damping_ratio=rig.damping_ratio,
    )
    names = ["log_decrement", "damping_ratio", "damped_frequency"] if damped else []
    comparisons = [
        _compared(name, decay, getattr(theory, name))
        for name in [*names, "natural_frequency"]
        if getattr(theory, name) is not None
    ]
    implied = propagate(_implied, mass, decay["natural_frequency"], decay["damping_ratio"])
    results = {
        **decay.results,
        "implied_stiffness": implied[0].with_unit("N/m"),
        "implied_damping_coefficient": implied[1].with_unit("N*s/m"),
    }
    working = [*decay.working, *_theory_working(rig, {c.name: c.theory.value for c in comparisons})]
    return replace(decay, results=results, comparisons=comparisons, working=working)


def _implied(mass: float, frequency: float, damping_ratio: float) -> tuple[float, float]:
    """The stiffness and damping coefficient that would give the measured motion with the stated mass."""
    circular = math.tau * frequency
    return mass * circular**2, 2 * damping_ratio * mass * circular


def _compared(name: str, decay: Result, theory: Measured) -> Comparison:
    measured: Measured = decay[name]
    ratio = measured.value / theory.value if theory.value else math.inf
    kind = decay.results.get("damping_type")
    if name.endswith("frequency"):
        why = (
            "the spring's own mass, the sensor and its cable add to the mass, and a mount that gives lowers "
            "the stiffness"
            if ratio < 1
            else "a cable or a guide may add stiffness, or a mass that the rig file counts is not fitted"
        )
        cause = f"The frequency implies {ratio**2:.3f} times the rig file's stiffness over mass: {why}."
    elif kind in ("dry friction", "air drag"):
        cause = f"The decay has the shape of {kind}, which the viscous theory leaves out."
    elif ratio > 1:
        cause = "There is more damping than the dashpot's: the guides, a cable or cold oil add to it."
    else:
        cause = "There is less damping than stated: the dashpot's oil may be warm or low, or its valve open."
    return Comparison(name, measured, theory.with_unit(measured.unit), causes=[cause])


def _theory_working(rig: VibrationRig, theory: dict[str, float]) -> list[Working]:
    m, k = rig.moving_mass.value, rig.stiffness.value
    frequency = theory["natural_frequency"]
    lines = [
        Working(
            "Theory: natural frequency", "fn = √(k/m) / 2π", f"√({k:g} / {m:g}) / 2π = {frequency:.4f} Hz"
        )
    ]
    if "log_decrement" in theory:
        z = theory["damping_ratio"]
        if rig.damping_coefficient:
            numbers = f"{rig.damping_coefficient.value:g} / (2 √({k:g} × {m:g})) = {z:.5f}"
            lines.append(Working("Theory: damping ratio", "ζ = c / (2 √(k m))", numbers))
        numbers = f"2π × {z:.5f} / √(1 − {z:.5f}²) = {theory['log_decrement']:.4f}"
        lines.append(Working("Theory: log decrement", "δ = 2π ζ / √(1 − ζ²)", numbers))
        numbers = f"{frequency:.4f} × √(1 − {z:.5f}²) = {theory['damped_frequency']:.4f} Hz"
        lines.append(Working("Theory: damped frequency", "fd = fn √(1 − ζ²)", numbers))
    return lines


EXPERIMENT = Experiment("Free vibration", "vibration", VibrationRig, steps, analyse, locate)
