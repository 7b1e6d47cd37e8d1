"""The runs of balancing by influence coefficients, at the rig and in a log."""

from collections.abc import Sequence
from functools import partial

from rigkit import units
from rigkit.experiments.balancing.advice import may_fit, row_vectors
from rigkit.experiments.balancing.analysis import first_fittings
from rigkit.experiments.balancing.checks import trim_fittings
from rigkit.experiments.balancing.diagrams import arrow
from rigkit.experiments.balancing.placement import Fitting, set_masses, trial_fitting
from rigkit.experiments.balancing.rig import BalancingRig
from rigkit.experiments.balancing.runs import at_speed, named_runs
from rigkit.experiments.bench import Bench
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.readings import Take
from rigkit.experiments.shaft import is_steady
from rigkit.figures import Polar
from rigkit.recordings.recording import Capture
from rigkit.results.tables import label, unit_text


def steps(rig: BalancingRig) -> list[Step]:
    found = [Step("original", "Original run", partial(_spin, rig, "original", ()))]
    if rig.bare_run:
        found.insert(0, Step("bare", "The bare rotor", partial(_spin, rig, "bare", (), known=False)))
    for number, plane in enumerate(rig.trial_planes):
        name, carried = (
            f"trial {plane.name}",
            [number] if rig.trial_masses == "removed" else range(number + 1),
        )
        masses = [trial_fitting(rig, each) for each in carried]
        found.append(Step(name, f"Trial run, plane {plane.name}", partial(_spin, rig, name, masses)))
    for trim in range(rig.trims + 1):
        title = f"Trim {trim}, and its check run" if trim else "Corrections, and the check run"
        found.append(Step(_check_name(trim), title, partial(_check, rig, trim)))
    return found


def _spin(
    rig: BalancingRig, name: str, masses: Sequence[Fitting], bench: Bench, *, known: bool = True
) -> None:
    """One run: fit the masses, come to speed, measure, and switch off."""
    bench.ask(set_masses(rig, masses, known=known))
    bench.shaft.run_at(rig.speed.value)
    take = bench.capture(name, rig.seconds, {"masses": masses})
    bench.shaft.switch_off()
    for role in rig.roles:
        take.order(role)


def _check_name(trim: int) -> str:
    return f"check {trim + 1}" if trim else "check"


def _check(rig: BalancingRig, trim: int, bench: Bench) -> None:
    """Each check works from the runs before it, so that repeating it asks for the same masses."""
    result = bench.result(without=[_check_name(later) for later in range(trim, rig.trims + 1)])
    if not may_fit(bench, result):
        return
    if trim:
        masses = [Fitting(*row) for row in bench.stored(_check_name(trim - 1)).details["masses"]]
        masses += trim_fittings(rig, row_vectors(result["trim_corrections"]))
    else:
        staying = range(len(rig.trial_planes)) if rig.trial_masses == "permanent" else ()
        masses = [trial_fitting(rig, n) for n in staying] + first_fittings(
            rig, row_vectors(result["corrections"])
        )
    _spin(rig, _check_name(trim), masses, bench)


def locate(log: Take, rig: BalancingRig) -> list[Capture]:
    """The runs of one log, in the order of the procedure, with the rotor stopped between them."""
    return named_runs(log, at_speed(log.edges, rig), [step.name for step in steps(rig)], 1 + rig.trims)


def glance(now: Take, rig: BalancingRig) -> Glance:
    orders = {role: now.order(role) for role in rig.roles}
    arrows = [arrow(label(role), complex(o.real.value, o.imag.value)) for role, o in orders.items()]
    unit = unit_text(now.readings.scaling(rig.roles[0]).unit)
    readouts = {"speed": units.shown(now.speed, units.SHAFT_SPEED)}
    return Glance(readouts, is_steady(now), [Polar("1× vibration now", unit, arrows)])
