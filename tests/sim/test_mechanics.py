import numpy as np
import pytest
from scipy.integrate import solve_ivp

from rigkit.sim.mechanics import LinearSystem


def test_a_linear_system_stepped_in_pieces_follows_a_general_integrator():
    mass, damping, stiffness = np.diag([2.0, 1.0]), np.diag([0.5, 3.0]), np.array([[900, -400], [-400, 400]])
    time = np.arange(1, 2001) / 2000

    def slope(t, state):
        force = [10 * np.sin(17 * t), 0] - damping @ state[2:] - stiffness @ state[:2]
        return np.r_[state[2:], np.linalg.solve(mass, force)]

    wanted = solve_ivp(slope, (0, 1), [0.01, 0, 0, 0], t_eval=time, rtol=1e-9, atol=1e-12).y[:2].T
    system = LinearSystem(mass, damping, stiffness, 1 / 2000)
    system.place([0.01, 0])
    pieces = np.array_split(np.outer(10 * np.sin(17 * time), [1, 0]), 7)
    assert np.vstack([system.advance(piece)[0] for piece in pieces]) == pytest.approx(wanted, abs=2e-6)
