"""Made-up readings from the apparatus that is read by eye, with the scatter of a careful student.

The mechanics are worked here and not by the solvers, so that `rigkit compare` has something to check.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random
from statistics import NormalDist

from rigkit.units import GRAVITY

NOTICE = "# Made-up example readings: no apparatus was measured."

Constants = Mapping[str, float]
Rows = list[str]


@dataclass(frozen=True)
class Apparatus:
    """The input `planted` is drawn between `low` and `high`. With `fit`, the student is to find it."""

    solver: str
    headings: str
    rows: Callable[[Constants, Random], Rows]
    planted: str
    low: float
    high: float
    fit: bool = True

    def readings(self, constants: Constants, random: Random) -> str:
        return "\n".join([NOTICE, self.headings, *self.rows(constants, random), ""])


def _near(value: float, spread: float, random: Random) -> float:
    # Python promises the same numbers from a seed for random() alone.
    return NormalDist(value, spread).inv_cdf(random.random())


def _gyroscope(known: Constants, random: Random) -> Rows:
    rows = []
    for nominal in (1500, 2500):
        for mass in (0.2, 0.4, 0.6, 0.8):
            speed = _near(nominal, 20, random)
            precession = mass * GRAVITY * known["load_arm"] / (known["inertia"] * speed * math.tau / 60)
            rows.append(
                f"{_near(speed, 5, random):.0f},{mass},180,{_near(math.pi / precession, 0.15, random):.1f}"
            )
    return rows


def _governor(known: Constants, random: Random) -> Rows:
    rows, weight = [], (known["ball_mass"] + known["sleeve_mass"]) * GRAVITY
    for lift in range(10, 70, 10):
        height = math.sqrt(known["arm_length"] ** 2 - known["rest_radius"] ** 2) - lift / 2000
        squares = ((weight + way * known["friction"]) / (known["ball_mass"] * height) for way in (1, -1))
        rising, falling = (_near(math.sqrt(square) * 60 / math.tau, 0.8, random) for square in squares)
        rows.append(f"{lift},{rising:.0f},{falling:.0f}")
    return rows


def _screw_jack(known: Constants, random: Random) -> Rows:
    slope, friction = known["pitch"] / (math.pi * known["mean_diameter"]), known["friction_coefficient"]
    ratio = (slope + friction) / (1 - slope * friction) * known["mean_diameter"] / 2 / known["lever_length"]
    return [f"{load},{_near(load * GRAVITY * ratio, 0.08, random):.1f}" for load in range(5, 35, 5)]


def _inclined_plane(known: Constants, random: Random) -> Rows:
    rows = []
    for angle in (25, 32, 40):
        along, across = math.sin(math.radians(angle)), math.cos(math.radians(angle))
        for mass in (1.0, 2.0):
            efforts = (
                mass * GRAVITY * (along + way * known["friction_coefficient"] * across) for way in (1, -1)
            )
            up, down = (_near(effort, 0.08, random) for effort in efforts)
            rows.append(f"{angle},{mass:.3f},{up:.1f},{down:.1f}")
    return rows


APPARATUS = {
    "gyroscope": Apparatus(
        "gyroscopic-couple",
        "Speed (rpm),Load (kg),Angle (deg),Time (s)",
        _gyroscope,
        "inertia",
        0.0222,
        0.0228,
        fit=False,
    ),
    "governor": Apparatus(
        "porter-governor", "Lift (mm),Rising speed (rpm),Falling speed (rpm)", _governor, "friction", 0.6, 2.0
    ),
    "screw-jack": Apparatus(
        "power-screw", "Load (kg),Effort (N)", _screw_jack, "friction_coefficient", 0.11, 0.2
    ),
    "inclined-plane": Apparatus(
        "inclined-plane",
        "Angle (deg),Weight (kg),Effort up (N),Effort down (N)",
        _inclined_plane,
        "friction_coefficient",
        0.18,
        0.36,
    ),
}
