"""What the twists of one arrangement show: the decay, and how the two rotors move against each other."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rigkit.analysis.decay import analyse_decay
from rigkit.analysis.mode_shape import Trace, amplitude_ratio
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.course.torsional_vibration.rig import BOTH, CALLED, FREE, A, B, TorsionRig
from rigkit.experiments.oscillation.motion import ANGULAR, LINEAR, to_displacement
from rigkit.experiments.readings import Readings, Take
from rigkit.recordings.recording import Channel
from rigkit.results import Caveat, Result
from rigkit.uncertainty import Measured, propagate

# A clamp that gives by this share of the free rotor's swing lowers the frequency by half as much.
CLAMP_GIVE = 0.01
# A rotor that moves less than this share of what the other does is clamped.
CLAMPED = 0.05
# Two free rotors move exactly against each other. Sensors' delays explain no more than this, in radians.
OFF_OPPOSITE = math.radians(20)


@dataclass(frozen=True)
class Swing:
    """`ratio` is B's angle over A's, where both were free and both were measured."""

    decay: Result
    ratio: Measured | None = None

    @property
    def frequency(self) -> Measured:
        found: Measured = self.decay["natural_frequency"]
        return found

    @property
    def circular(self) -> Measured:
        return self.frequency.times(math.tau, "rad/s")


def read_swings(readings: Readings, rig: TorsionRig) -> dict[str, Swing]:
    """A swing for each arrangement that has captures."""
    groups: dict[str, list[Take]] = {name: [] for name in FREE}
    possible = [A] if rig.rotor_b is None else [*rig.roles, BOTH]
    for name, take in readings.takes.items():
        if (arrangement := name.partition(" ")[0]) not in possible:
            raise InputError(
                f"the name of the capture {name!r} must begin with what was free: {' or '.join(possible)}."
            )
        groups[arrangement].append(take)
    if not readings.takes:
        raise MeasurementError("No twist was captured.")
    return {name: read_swing(takes, rig, name) for name, takes in groups.items() if takes}


def read_swing(takes: Sequence[Take], rig: TorsionRig, arrangement: str) -> Swing:
    readings, role = takes[0].readings, FREE[arrangement][0]
    c = joined(takes, role)
    try:
        decay = analyse_decay(
            c.time, c.values, name=c.name, unit=c.unit, limits=c.limits, clock=readings.clock
        )
        swing = Swing(decay)
        if B in rig.roles and arrangement == BOTH:
            swing = Swing(decay, _mode_shape(takes, rig, decay))
        elif B in rig.roles:
            _check_clamp(takes, rig, decay, role)
    except MeasurementError as error:
        raise MeasurementError(f"{CALLED[arrangement]}: {error}") from None
    readings.warn(replace(w, message=f"{CALLED[arrangement]}: {w.message}") for w in decay.warnings)
    return swing


def stiffness_basis(rig: TorsionRig, swings: Mapping[str, Swing]) -> tuple[str, list[Measured]] | None:
    """An arrangement and its inertias, for q = ω² / Σ(1/I). Both free is best, as it needs no clamp."""
    a, b = (rig.rotors[role].stated_inertia if role in rig.rotors else None for role in (A, B))
    for name, inertias in ((BOTH, [a, b]), (A, [a]), (B, [b])):
        if name in swings and all(inertias):
            return name, [inertia for inertia in inertias if inertia]
    if BOTH in swings and (ratio := swings[BOTH].ratio) and (a or b):
        # The rotors' angles are in the inverse ratio of their inertias.
        return BOTH, propagate(lambda a, b, r: [a or b * r, b or a / r], a, b, ratio)
    return None


def joined(takes: Sequence[Take], role: str) -> Channel:
    """One sensor's samples from all these captures."""
    parts = [take.signal(role) for take in takes]
    time, first = np.unique(np.concatenate([part.time for part in parts]), return_index=True)
    return replace(parts[0], stamps=time, values=np.concatenate([part.values for part in parts])[first])


def to_angle(readings: Readings, rig: TorsionRig, role: str, rate: complex) -> complex:
    """What turns a sensor's complex amplitude into the rotor's angle, for a motion exp(`rate`·t)."""
    if radius := rig.rotors[role].sensor_radius:
        return to_displacement(readings, role, LINEAR, rate) / radius.value
    try:
        return to_displacement(readings, role, ANGULAR, rate)
    except InputError as error:
        raise InputError(f"{error} A sensor on the rim needs sensor_radius under [{role}].") from None


def _relative(takes: Sequence[Take], rig: TorsionRig, decay: Result, role: str) -> tuple[Measured, float]:
    """The other rotor's angle over that of `role`, and how far it leads."""
    readings, roles = takes[0].readings, (role, B if role == A else A)
    frequency = decay["damped_frequency"].value
    rate = frequency * complex(-decay["log_decrement"].value, math.tau)
    channels = [joined(takes, each) for each in roles]
    first, second = (Trace(c.time - c.delay, c.values, c.limits, c.name) for c in channels)
    size, lead = amplitude_ratio(first, second, frequency)
    factor = to_angle(readings, rig, roles[1], rate) / to_angle(readings, rig, role, rate)
    return size.times(abs(factor)), lead.value + float(np.angle(factor))


def _mode_shape(takes: Sequence[Take], rig: TorsionRig, decay: Result) -> Measured | None:
    readings = takes[0].readings
    ratio, lead = _relative(takes, rig, decay, A)
    if not CLAMPED / 5 < ratio.value < 5 / CLAMPED or ratio.u > ratio.value / 5:
        raise MeasurementError("Only one rotor moves. Open both clamps, and check both sensors' wiring.")
    if min(off := abs(math.remainder(lead, math.tau)), math.pi - off) > OFF_OPPOSITE:
        message = (
            f"The rotors move {math.degrees(off):.0f}° apart, where a mode has them 180° apart, so no node "
            "is given. Check the sensors' units and delays, and that neither is loose."
        )
        readings.warn([Caveat("no_node", message)])
        return None
    if off < math.pi / 2:
        message = (
            "The rotors seem to turn together, which they cannot do in this mode. One sensor is taken to "
            "face the other way: give it a negative scale."
        )
        readings.warn([Caveat("sensor_reversed", message)])
    gains = []
    for role in (A, B):
        scaling, radius = readings.scaling(role), rig.rotors[role].sensor_radius or Measured(1.0)
        readings.warn(scaling.doubts)
        gains.append(
            propagate(lambda gain, r, nominal=radius.value: gain * nominal / r, scaling.gain, radius)
        )
    found: Measured = propagate(lambda size, a, b: size * b / a, ratio, *gains)
    return found


def _check_clamp(takes: Sequence[Take], rig: TorsionRig, decay: Result, role: str) -> None:
    give = Measured(0.0)
    with contextlib.suppress(MeasurementError):  # A clamped rotor's sensor may well sit on one count.
        give = _relative(takes, rig, decay, role)[0]
    held, least = "B" if role == A else "A", give.value - 3 * give.u
    if least > CLAMPED:
        raise MeasurementError(f"Rotor {held} moves {give.value:.0%} as far as the free one. Clamp it.")
    if least > CLAMP_GIVE:
        message = (
            f"Rotor {held} moves {give.value:.1%} as far as the free one though it is clamped, which lowers "
            f"the frequency by about {give.value / 2:.1%}. Tighten the clamp."
        )
        takes[0].readings.warn([Caveat("clamp_gives", message)])
