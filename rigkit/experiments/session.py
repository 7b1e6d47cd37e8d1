"""Running an experiment: the link, the run file and the steps, with the outputs safe however it ends."""

import contextlib
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Self

from rigkit.acquisition.history import History
from rigkit.acquisition.reader import Acquisition
from rigkit.acquisition.recorder import Recorder
from rigkit.drivers import Link, connect
from rigkit.errors import InputError, MeasurementError
from rigkit.experiments.bench import Bench
from rigkit.experiments.catalogue import Setup, example_setup, find_experiment, parse_setup, read_setup
from rigkit.experiments.definition import Glance, Step
from rigkit.experiments.evaluation import evaluate
from rigkit.experiments.operator import Operator, RepeatStep
from rigkit.experiments.readings import Readings, Take
from rigkit.files import free_name, require_new
from rigkit.protocol.events import Loss
from rigkit.recordings.recording import Capture, Recording
from rigkit.recordings.runfile import read_run, summarise_run
from rigkit.recordings.runfile.writer import RunWriter
from rigkit.results import Result

# Nothing measures the break before a resumed run goes on, so its clock simply skips this many seconds.
RESUME_GAP = 1.0
GLANCE_SECONDS = 1.5


class Session:
    """An experiment that is connected and recording. Make one with `begin` or `resume`."""

    def __init__(self, setup: Setup, link: Link, writer: RunWriter, at: float = 0.0) -> None:
        self.setup, self.path = setup, writer.path
        self.steps = list(setup.experiment.steps(setup.rig))
        self.done = set(summarise_run(self.path).steps)
        self.step: Step | None = None
        """The step that is under way."""
        self._captured: Recording | None = None
        self.recorder = Recorder(writer)
        self.finished = False
        try:
            self.acquisition = Acquisition(link, self.recorder, at=at)
        except BaseException:
            self.recorder.close(complete=False)
            raise

    @classmethod
    def begin(
        cls,
        experiment: str,
        port: str,
        *,
        rig: Path | str | None = None,
        out: Path | str | None = None,
        baud: int | None = None,
        protocol: str = "auto",
    ) -> Self:
        """Connect, and start a new run file: `out`, or one named after the experiment and the time."""
        find_experiment(experiment)
        setup = example_setup(experiment) if rig is None else read_setup(rig, experiment)
        setup.experiment.steps(setup.rig)  # Refuses a rig file that serves only for analysing logs.
        path = Path(out) if out else free_name(Path(f"{experiment}-{datetime.now():%Y%m%d-%H%M%S}.rig"))
        require_new(path)
        with contextlib.ExitStack() as undo:
            link = undo.enter_context(connect(port, baud, protocol))
            if rig is None and not link.board.simulated:
                raise InputError(f"a real rig needs --rig. Write a rig file with `rigkit init {experiment}`.")
            _check_sensors(link, setup)
            texts = {"rig_text": setup.text, "experiment": experiment, "port": port}
            writer = RunWriter.create(path, link.board, certificates=setup.certificates, **texts)
            session = cls(setup, link, writer)
            undo.pop_all()
        return session

    @classmethod
    def resume(
        cls, run: Path | str, port: str | None = None, *, baud: int | None = None, protocol: str = "auto"
    ) -> Self:
        """Connect again, to the run's own port unless another is given, and add to the run."""
        path, summary = Path(run), summarise_run(run)
        if summary.experiment is None or summary.rig_text is None:
            raise InputError(f"{path} is a plain recording, with no experiment to resume.")
        if summary.complete:
            raise InputError(f"{path} is complete. See its result with `rigkit analyse {path}`.")
        setup = parse_setup(
            summary.rig_text, f"the rig file in {path}", summary.experiment, summary.certificates
        )
        with contextlib.ExitStack() as undo:
            link = undo.enter_context(connect(port or summary.port, baud, protocol))
            writer = RunWriter.reopen(path, link.board)
            undo.callback(writer.close)
            with writer.transaction():
                writer.add(Loss(summary.stop, summary.stop + RESUME_GAP, None, "the run was interrupted"))
            session = cls(setup, link, writer, summary.stop + RESUME_GAP)
            undo.pop_all()
        return session

    def perform(self, operator: Operator) -> Result:
        """Do the steps that are not yet done, close the session, and analyse the stored run."""
        with self:
            operator.attach(self.acquisition)
            bench = Bench(self.acquisition, self.setup, operator, self.path)
            if self.acquisition.board.simulated:
                self.acquisition.act("attend")
            for number, step in enumerate(self.steps, 1):
                if step.name not in self.done:
                    self.step, self._captured = step, read_run(self.path, captures_only=True)
                    self._perform_step(bench, number, step)
            self.finished = True
            with contextlib.suppress(RepeatStep):
                bench.shaft.finish()
        return self.result()

    def result(self) -> Result:
        """The result of the run as it is stored now."""
        return evaluate(read_run(self.path, captures_only=True), self.setup)

    def glance(self) -> Glance | None:
        """The experiment's live view of the last moments, or None while there is nothing to see.

        It may be called from any thread.
        """
        if self.setup.experiment.glance is None:
            return None
        recent, rig = self.acquisition.recent(GLANCE_SECONDS), self.setup.rig
        readings = Readings(self._captured or recent, rig, self.setup.certificates)
        try:
            now = Take(
                readings, recent, Capture(self.step.name if self.step else "", recent.start, recent.stop)
            )
            return self.setup.experiment.glance(now, rig)
        except MeasurementError:
            return None

    def close(self) -> None:
        """Make the outputs safe, release the port and close the run file."""
        try:
            self.acquisition.close()
        finally:
            self.recorder.close(complete=self.finished)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _perform_step(self, bench: Bench, number: int, step: Step) -> None:
        operator, failures = bench.operator, 0
        while True:
            try:
                bench.begin_step()
                operator.begin(number, len(self.steps), step.title)
                try:
                    step.perform(bench)
                except MeasurementError as error:
                    bench.shaft.switch_off()
                    failures += 1
                    if operator.retry(error, failures):
                        continue
                    raise
                self.recorder.write(lambda writer: writer.finish_step(step.name, bench.captures))
                self.done.add(step.name)
                if not operator.repeat(partial(_so_far, bench)):
                    return
            except RepeatStep:
                continue


def _so_far(bench: Bench) -> Result | None:
    try:
        return bench.result()
    except MeasurementError:
        return None


def run_experiment(
    experiment: str,
    port: str,
    *,
    rig: Path | str | None = None,
    out: Path | str | None = None,
    operator: Operator | None = None,
    baud: int | None = None,
    protocol: str = "auto",
) -> Result:
    """Run an experiment, store it, and return its result, whose `source` is the run file.

    With no `operator`, every prompt is taken as answered, and a sim:// rig runs as fast as it can.
    """
    port = port if operator else unthrottled(port)
    session = Session.begin(experiment, port, rig=rig, out=out, baud=baud, protocol=protocol)
    return session.perform(operator or Operator())


def resume_experiment(
    run: Path | str,
    port: str | None = None,
    *,
    operator: Operator | None = None,
    baud: int | None = None,
    protocol: str = "auto",
) -> Result:
    """Go on with a run that was cut short, from its first missing step. Otherwise as `run_experiment`."""
    port = port or last_port(run)
    session = Session.resume(run, port if operator else unthrottled(port), baud=baud, protocol=protocol)
    return session.perform(operator or Operator())


def last_port(run: Path | str) -> str:
    """The port that a run began on, as it was typed."""
    return summarise_run(run).port.removesuffix("pace=fast").rstrip("?&")


def unthrottled(port: str) -> str:
    """A sim:// URL made to run as fast as it is read, unless it sets a pace. Other ports are unchanged."""
    if not port.startswith("sim://") or "pace=" in port:
        return port
    return f"{port}{'&' if '?' in port else '?'}pace=fast"


def _check_sensors(link: Link, setup: Setup) -> None:
    """Refuse a board that lacks what the rig file names, before a run file is made."""
    readings = Readings(History(link.board, link.port.url, 0.0).window(0.0), setup.rig, setup.certificates)
    for role in setup.rig.roles:
        readings.scaling(role)
