"""The loads of a transmission dynamometer, at the rig and in a log."""

from typing import get_args

from rigkit import units
from rigkit.experiments.course.transmission_dynamometer.rig import TransmissionRig, Type
from rigkit.experiments.definition import Step
from rigkit.experiments.dynamometry.logs import loads_in_log
from rigkit.experiments.dynamometry.procedure import load_steps
from rigkit.experiments.operator import Action, command
from rigkit.experiments.readings import Take
from rigkit.recordings.recording import Capture

_QUESTIONS = {
    "lever": ("Load that holds the lever level, such as 12.5 N or 1.27 kg", units.LOAD),
    "twist": ("Twist, such as 2.35 deg", units.ANGLE),
}


def steps(rig: TransmissionRig) -> list[Step]:
    def tighten(load: float) -> Action:
        prompt = (
            f"Tighten the brake until it reads about {load:.3g} N ({load / units.GRAVITY:.3g} kg) above its "
            "tare. Keep your hands clear of all that turns."
        )
        return Action(prompt, [command("tighten", load=load)])

    slacken = Action(
        f"With the shafts at rest, slacken the brake, and see that the {rig.type} dynamometer is coupled, "
        "guarded and under no torque.",
        [command("couple", type=get_args(Type).index(rig.type)), command("tighten", load=0)],
        at_rest=True,
    )
    role = rig.instrument.ROLE
    by_eye = {} if role in rig.sensors else {role: _QUESTIONS[role]}
    return load_steps(rig, slacken, tighten, rig.cells, by_eye, tare_by_eye=True)


def locate(log: Take, rig: TransmissionRig) -> list[Capture]:
    return loads_in_log(log, rig.instrument.ROLE)
