"""What the tests of the rotor and dynamometer experiments share."""

from dataclasses import replace

import numpy as np

import rigkit
from benchmarks import _unlinked
from benchmarks._planted import coverage
from rigkit.experiments.catalogue import example_rig_text, parse_setup
from rigkit.experiments.operator import Operator
from rigkit.experiments.session import Session


def setup_of(name, changes=None):
    text = example_rig_text(name)
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    return parse_setup(text, "rig.toml")


def finds(pairs):
    return all(coverage(values, k=3.5) == 1 for values in pairs.values())


def differing(result):
    return {comparison.name for comparison in result.comparisons if comparison.agrees is False}


def warning(result, code):
    return next(caveat.message for caveat in result.warnings if caveat.code == code)


def as_foreign_log(recording, rig_text, folder, *, tacho=True):
    """Analyse a recording from a CSV file with one time column, a 0/1 tacho and nothing marked."""
    time = np.arange(0.05, recording.stop - 0.05, 2e-3)
    columns = {"time (s)": time}
    for c in recording.channels:
        columns[f"{c.name} ({c.unit})"] = np.interp(time, c.time, c.values)
    if tacho:
        edges = np.r_[-1.0, recording.edges["tacho"]]
        columns["tacho"] = 1.0 * (time - edges[np.searchsorted(edges, time) - 1] < 0.005)
    table, heading = np.column_stack(list(columns.values())), ",".join(columns)
    np.savetxt(folder / "log.csv", table, "%.7g", ",", header=heading, comments="")
    (folder / "log.toml").write_text(rig_text, encoding="utf-8")
    return rigkit.analyse(folder / "log.csv", rig=folder / "log.toml")


def without_samples(setup, recording, start, stop):
    def kept(time):
        return (time < start) | (time > stop)

    channels = [
        replace(c, values=c.values[kept(c.time)], stamps=c.time[kept(c.time)]) for c in recording.channels
    ]
    edges = {name: times[kept(times)] for name, times in recording.edges.items()}
    return _unlinked.analysed(setup, replace(recording, channels=channels, edges=edges))


def watched_run(name, url, rig, out, speed_of):
    """A guided run's result, and the shaft's true speed at each prompt to touch it and at its fastest."""
    touched, speeds = [], []

    class Careful(Operator):
        def confirm(self, action):
            if action.at_rest:
                touched.append(speed_of(plant))

        def progress(self, text, fraction):
            speeds.append(speed_of(plant))

    session = Session.begin(name, f"{url}&pace=fast", rig=rig, out=out)
    plant = session.acquisition.link.port._serial.board.plant
    return session.perform(Careful()), touched, max(speeds)
