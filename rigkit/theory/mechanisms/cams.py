"""A disc cam with a sliding follower."""

import math
from dataclasses import dataclass
from typing import Literal

from rigkit.theory.kinds import HAIR, Acceleration, Angle, Length, NonNegative, Positive, ShaftSpeed, Velocity
from rigkit.theory.numerics import spaced, summit
from rigkit.theory.solver import Solution, doubt, require, solver, times

Motion = Literal["uniform-velocity", "simple-harmonic", "uniform-acceleration", "cycloidal"]
# The greatest slope and curvature of each law, for a unit lift in a unit angle.
_PEAKS: dict[Motion, tuple[float, float | None]] = {
    "uniform-velocity": (1.0, None),
    "simple-harmonic": (math.pi / 2, math.pi**2 / 2),
    "uniform-acceleration": (2.0, 4.0),
    "cycloidal": (2.0, math.tau),
}
# The usual limit for a sliding follower that is being pushed: beyond it, it may bind in its guide.
STEEP_RISE = math.radians(30)
_SAMPLES = 61


def _law(motion: Motion, u: float) -> tuple[float, float, float]:
    """The share of the lift at a share `u` of the stroke, and its first two derivatives."""
    if motion == "uniform-velocity":
        return u, 1.0, 0.0
    if motion == "uniform-acceleration":
        return (2 * u**2, 4 * u, 4.0) if u < 0.5 - HAIR else (1 - 2 * (1 - u) ** 2, 4 * (1 - u), -4.0)
    if motion == "cycloidal":
        turn = math.tau * u
        return u - math.sin(turn) / math.tau, 1 - math.cos(turn), math.tau * math.sin(turn)
    turn = math.pi * u
    return (1 - math.cos(turn)) / 2, math.pi / 2 * math.sin(turn), math.pi**2 / 2 * math.cos(turn)


@dataclass(frozen=True)
class Stroke:
    """A rise, or with a negative `travel` a return."""

    motion: Motion
    start: float
    angle: float
    travel: float

    def at(self, u: float) -> tuple[float, float, float]:
        """The follower's height, and its first two derivatives by the cam's angle."""
        share, slope, bend = _law(self.motion, u)
        height = max(-self.travel, 0.0) + self.travel * share
        return height, self.travel * slope / self.angle, self.travel * bend / self.angle**2

    def peaks(self, speed: float) -> tuple[float, float | None]:
        slope, bend = _PEAKS[self.motion]
        rate = speed / self.angle
        return slope * abs(self.travel) * rate, times(abs(self.travel) * rate**2, bend)


def follower(rise: Stroke, fall: Stroke, cam_angle: float) -> tuple[float, float, float]:
    """`Stroke.at`, for any angle of the cam. A boundary belongs to the part that starts there."""
    angle = (cam_angle + HAIR) % math.tau
    for stroke in (rise, fall):
        if stroke.start <= angle < stroke.start + stroke.angle:
            into = angle - HAIR - stroke.start
            return stroke.at(into / stroke.angle if into > HAIR else 0.0)
    return float(rise.travel) if angle < fall.start else 0.0, 0.0, 0.0


@dataclass(frozen=True)
class CamFollower(Solution):
    rise_max_velocity: Velocity
    rise_max_acceleration: Acceleration | None
    rise_max_pressure_angle: Angle | None
    return_max_velocity: Velocity
    return_max_acceleration: Acceleration | None
    return_max_pressure_angle: Angle | None
    displacement: Length | None
    velocity: Velocity | None
    acceleration: Acceleration | None
    pressure_angle: Angle | None


@solver
def cam_follower(
    *,
    lift: Positive[Length],
    rise_angle: Positive[Angle],
    dwell_angle: NonNegative[Angle] = 0.0,
    return_angle: Positive[Angle],
    rise_motion: Motion,
    return_motion: Motion | None = None,
    speed: NonNegative[ShaftSpeed],
    prime_radius: Positive[Length] | None = None,
    offset: Length = 0.0,
    cam_angle: Angle | None = None,
) -> CamFollower:
    """Motion and pressure angle of a follower on a rise-dwell-return-dwell cam.

    For a lift h in a cam angle β:

        v_max = C_v h ω/β,  a_max = C_a h ω²/β²
        C_v, C_a:  uniform velocity 1, unbounded;  harmonic π/2, π²/2
                   uniform acceleration 2, 4;  cycloidal 2, 2π
        tan(pressure angle) = |ds/dθ − e|/(s + √(R² − e²))

    Args:
        dwell_angle: at full lift
        return_motion: by default the same as the rise
        prime_radius: the base circle's radius plus the roller's
        offset: of the follower's line, positive on the side that eases the rise
        cam_angle: from the start of the rise

    >>> round(cam_follower(lift=0.04, rise_angle=math.pi / 2, dwell_angle=math.pi / 6,
    ...     return_angle=math.pi / 3, rise_motion="simple-harmonic", speed=25).rise_max_velocity, 6)
    1.0
    """
    require(
        rise_angle + dwell_angle + return_angle <= math.tau + HAIR,
        "rise_angle, dwell_angle and return_angle add to more than 360°",
    )
    require(
        not offset or abs(offset) < (prime_radius or 0), "offset needs a prime_radius that is greater than it"
    )
    rise = Stroke(rise_motion, 0.0, rise_angle, lift)
    fall = Stroke(return_motion or rise_motion, rise_angle + dwell_angle, return_angle, -lift)

    def pressure(height: float, slope: float, _: float) -> float:
        return math.atan2(abs(slope - offset), height + math.sqrt((prime_radius or 0) ** 2 - offset**2))

    def steepest(stroke: Stroke) -> float:
        def along(u: float) -> float:
            return pressure(*stroke.at(u))

        best, step = max(spaced(0, 1, _SAMPLES), key=along), 1 / (_SAMPLES - 1)
        return max(along(best), along(summit(along, max(best - step, 0), min(best + step, 1))))

    rising, falling = (steepest(rise), steepest(fall)) if prime_radius else (None, None)
    doubt(
        rising and rising > STEEP_RISE,
        "steep_cam",
        "the pressure angle passes 30° on the rise, so the follower may bind: enlarge prime_radius.",
    )
    state = None if cam_angle is None else follower(rise, fall, cam_angle)
    return CamFollower(
        *rise.peaks(speed),
        rising,
        *fall.peaks(speed),
        falling,
        displacement=state[0] if state else None,
        velocity=speed * state[1] if state else None,
        acceleration=speed**2 * state[2] if state else None,
        pressure_angle=pressure(*state) if state and prime_radius else None,
    )
