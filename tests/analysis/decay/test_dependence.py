import math

import numpy as np
import pytest

from benchmarks._decay_signals import integrated, times
from tests.analysis.decay.rigs import analysed
from tests.experiments.outcomes import codes

T = times(30, 25)


def titles(result):
    return [figure.title for figure in result.figures]


@pytest.mark.parametrize(
    ("kind", "rig"),
    [
        ("dry friction", {"friction": 0.012}),
        ("dry friction", {"friction": 0.012, "acceleration": True}),
        ("dry friction", {"friction": 0.005, "zeta": 0.01}),
        ("dry friction", {"friction": 0.095}),
        ("air drag", {"drag": 0.08}),
    ],
)
def test_the_kind_of_damping_is_named_and_plotted_against_amplitude(kind, rig):
    result = analysed(T, integrated(T, **rig))
    assert result["damping_type"] == kind
    assert codes(result) - {"spikes"} == {kind.replace(" ", "_")}
    assert next(iter(result["log_decrement"].budget)) == "amplitude dependence"
    assert "Damping against amplitude" in titles(result)


def test_the_plotted_decrement_of_dry_friction_is_the_loss_a_cycle_over_the_amplitude():
    points = analysed(T, integrated(T, friction=0.012), 0.001).figures[2].series[0]
    assert np.asarray(points.y) == pytest.approx(4 * 0.012 / np.asarray(points.x), rel=0.1)


def test_viscous_damping_needs_no_such_plot():
    result = analysed(T, integrated(T, zeta=0.02))
    assert (result["damping_type"], len(result.figures)) == ("viscous", 2)


def test_a_hardening_spring_is_viscous_and_its_frequency_is_plotted_against_amplitude():
    result = analysed(T, integrated(T, zeta=0.015, cubic=0.15))
    assert result["damping_type"] == "viscous"
    assert codes(result) == {"frequency_varies"}
    assert result["log_decrement"].value == pytest.approx(math.tau * 0.015, rel=0.06)
    points = result.figures[3].series[0]
    assert np.asarray(points.y) == pytest.approx(
        8 * np.sqrt(1 + 0.75 * 0.15 * np.asarray(points.x) ** 2), rel=0.003
    )


@pytest.mark.parametrize("noise", [0.003, 0.01, 0.02])
def test_one_non_linear_mode_is_not_split_into_two_that_beat(noise):
    result = analysed(T, integrated(T, zeta=0.016, friction=0.002, cubic=-0.03), noise)
    assert "modes" not in result.results


def test_too_slight_a_fall_leaves_the_kind_unclear():
    t = times(10, 25)
    assert analysed(t, integrated(t, zeta=0.002), 0.01)["damping_type"] == "unclear"
