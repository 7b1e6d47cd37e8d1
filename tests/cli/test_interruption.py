"""Ctrl-C and a pulled cable, as they reach someone at the terminal."""

import inspect
import os
import random
import signal
import subprocess
import sys
import threading

import pytest

import rigkit
from rigkit.cli import terminal
from rigkit.cli.progress import Bar
from rigkit.errors import LinkError
from rigkit.experiments.operator import Action
from rigkit.experiments.session import Session
from rigkit.recordings.runfile import read_run
from rigkit.sim import protocol_sim
from rigkit.sim.serve import Server

MOMENTS = int(os.environ.get("RIGKIT_FUZZ", "100")) // 10
URL = "sim://dynamometer?seed=1"


class CtrlC:
    """Raises KeyboardInterrupt on the `moment`th call within rigkit, where Python looks for signals."""

    def __init__(self, moment):
        self.moment, self.calls = moment, 0

    def __call__(self, frame, *_):
        module = frame.f_globals.get("__name__", "")
        generator = frame.f_code.co_flags & inspect.CO_GENERATOR  # One that is being closed cannot raise.
        if (
            module.startswith(("rigkit.acquisition", "rigkit.drivers", "rigkit.experiments"))
            and not generator
        ):
            self.calls += 1
            if self.calls == self.moment:
                raise KeyboardInterrupt

    def __enter__(self):
        self.before = sys.gettrace()
        sys.settrace(self)
        return self

    def __exit__(self, *_):
        sys.settrace(self.before)


def test_ctrl_c_at_any_moment_leaves_the_motor_off_and_a_run_that_can_be_finished(cli, tmp_path, mocker):
    built = mocker.spy(protocol_sim, "build")
    arguments = ["run", "rope-brake", "--port", URL, "--yes", "--json", "--out"]
    with CtrlC(None) as counted:
        whole = rigkit.run_experiment("rope-brake", URL)["greatest_power"].value
    chance = random.Random(3)
    # Connecting is short, so it would seldom be hit by chance.
    ends = [chance.randrange(1, 200) for _ in range(MOMENTS)]
    moments = [*ends, *(chance.randrange(counted.calls * 9 // 10) for _ in range(MOMENTS // 2))]
    for number, moment in enumerate(moments):
        path = tmp_path / f"{number}.rig"
        with CtrlC(moment):
            outcome = cli(*arguments, path)
        assert outcome.status == 130 and "Traceback" not in outcome.err
        assert not any(built.spy_return[0].outputs.values())
        if path.exists():
            assert read_run(path).experiment == "rope-brake"
    resumed = cli("run", "--resume", path, "--yes", "--json").json
    assert resumed["results"]["greatest_power"]["value"] == pytest.approx(whole, rel=0.005)


@pytest.fixture
def foreground():
    """Let children hear Ctrl-C. A background job ignores it, and would pass that on to them."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.skipif(os.name != "posix", reason="needs a pty and signals")
def test_a_real_ctrl_c_stops_the_motor_on_a_real_port(tmp_path, foreground):
    with Server(URL) as server:
        command = [sys.executable, "-m", "rigkit", "run", "rope-brake", "--port", server.address, "--yes"]
        with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as child:
            assert any("steady speed" in line for line in child.stderr)
            child.send_signal(signal.SIGINT)
            said = child.stderr.read()
        assert server._rig.board.outputs == {"motor": 0.0} and not server._rig.board._program._trips
    (path,) = tmp_path.glob("*.rig")
    assert child.returncode == 130 and f"--resume {path.name}" in said and "Traceback" not in said
    assert not read_run(path).complete


def test_fault_06_a_cable_pulled_during_a_prompt_is_told_before_any_key_is_pressed(tmp_path, mocker):
    told, operator = threading.Event(), terminal.Terminal(Bar(), yes=False)
    mocker.patch.object(terminal, "say", lambda text, *_, **__: "connection was lost" in text and told.set())
    mocker.patch("sys.stdin").readline = lambda: "\n" if told.wait(60) else ""
    with (
        Session.begin("rope-brake", f"{URL}&unplug_at=2&pace=2", out=tmp_path / "run.rig") as session,
        pytest.raises(LinkError, match="connection was lost"),
    ):
        operator.attach(session.acquisition)
        operator.confirm(Action("Hang a weight."))
    assert told.is_set()
