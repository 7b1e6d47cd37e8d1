import math

import numpy as np
import pytest
import serial
from scipy.integrate import solve_ivp

from rigkit.drivers import Block, connect
from rigkit.errors import InputError
from rigkit.protocol import messages as m
from rigkit.protocol.framing import Deframer, frame
from rigkit.sim import rig_names, truth
from rigkit.sim.catalogue import build
from rigkit.sim.mechanics import LinearSystem
from rigkit.sim.serve import Server


def tell(board, *messages):
    board.receive(b"".join(frame(m.encode(message)) for message in messages))


def hear(board, until):
    return [m.decode(body) for body in Deframer().feed(board.run_until(until))]


def test_outputs_go_safe_within_half_a_second_of_the_last_heartbeat_and_stay_so():
    board, _ = build("sim://balancing")
    tell(board, m.SetOutput(1, 0, 0.5))
    for tenth in range(1, 11):
        hear(board, tenth / 10)
        tell(board, m.Heartbeat())
    assert board.outputs == {"motor": 0.5}
    assert hear(board, 1.5)[-1].state == m.State.HEARTBEAT_LOST
    tell(board, m.Heartbeat(), m.SetOutput(2, 0, 0.5))
    assert (board.outputs, hear(board, 1.5)) == ({"motor": 0.0}, [m.Ack(2, m.Reply.TRIPPED)])


def test_a_repeated_action_is_done_once():
    board, _ = build("sim://balancing?unbalance=0")
    fit = m.Act(1, "fit plane=1 mass=0.01 angle=0")
    tell(board, fit, fit)
    assert abs(board.plant.unbalance) == pytest.approx([0, 0.01 * 0.06], rel=0.01, abs=1e-9)


@pytest.mark.parametrize(
    "action", ["", "jump", "fit mass=x", "fit mass=nan angle=0", "fit plane=7 mass=0 angle=0"]
)
def test_an_impossible_action_is_refused(action):
    board, _ = build("sim://balancing")
    tell(board, m.Act(1, action))
    assert hear(board, 0) == [m.Ack(1, m.Reply.BAD_ARGUMENT)]


@pytest.mark.parametrize("name", rig_names())
def test_the_seed_decides_every_byte(name):
    def transcript(seed):
        with serial.serial_for_url(f"sim://{name}?seed={seed}&pace=fast", timeout=0) as port:
            port.write(frame(m.encode(m.Start(1))))
            return [port.read(1 << 20) for _ in range(3)]

    assert transcript(1) == transcript(1) != transcript(2)


def test_setting_one_parameter_leaves_the_others_as_drawn():
    drawn, heavier = truth("sim://vibration?seed=4"), truth("sim://vibration?seed=4&mass=5")
    assert (heavier["mass"], heavier["stiffness"]) == (5.0, drawn["stiffness"])


@pytest.mark.parametrize(
    ("url", "told"),
    [
        ("sim://vibraton", "'vibration'"),
        ("sim://vibration?sead=1", "'seed'"),
        ("sim://vibration?mass=heavy", "mass must be a number"),
        ("sim://vibration?stuck=acc", "no channel 'acc'"),
    ],
)
def test_a_bad_url_is_explained(url, told):
    with pytest.raises(InputError, match=told):
        connect(url)


def test_the_integrator_matches_runge_kutta_on_a_coupled_system():
    mass, damping = np.array([[3.0, 1.0], [1.0, 2.0]]), np.diag([4.0, 9.0])
    stiffness, times = np.array([[900.0, -200.0], [-200.0, 1500.0]]), np.arange(1, 2001) / 2000

    def force(t):
        return np.array([math.sin(20 * t), 0.0])

    def slope(t, y):
        return [*y[2:], *np.linalg.solve(mass, force(t) - damping @ y[2:] - stiffness @ y[:2])]

    expected = solve_ivp(slope, (0, 1), [0.01, 0, 0, 0], t_eval=times, rtol=1e-9, atol=1e-12).y[:2].T
    system = LinearSystem(mass, damping, stiffness, 1 / 2000)
    system.place([0.01, 0.0])
    found = [system.advance(np.array([force(t) for t in part]))[0] for part in np.split(times, [1, 700])]
    assert np.vstack(found) == pytest.approx(expected, abs=1e-7)


def test_a_rig_served_on_loopback_takes_one_program_after_another():
    with Server("sim://vibration", tcp=0) as server:
        assert server.address.startswith("socket://127.0.0.1:")
        for _ in range(2):
            with connect(server.address) as link:
                link.start()
                while not (blocks := [event for event in link.poll() if isinstance(event, Block)]):
                    pass
            assert blocks[0].period == pytest.approx(1 / 2000)
