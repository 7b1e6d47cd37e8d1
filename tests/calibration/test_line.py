import numpy as np
import pytest
from GTC import get_correlation, type_a, ureal
from hypothesis import given
from hypothesis import strategies as st

from rigkit.calibration.certificate import parse_certificate
from rigkit.calibration.fitting import Terms, certify
from rigkit.calibration.kinds import LOAD_CELL
from rigkit.calibration.line import fit_line
from rigkit.calibration.points import Point, Trial
from rigkit.calibration.scaling import scaling
from rigkit.calibration.sensor import Sensor
from rigkit.errors import MeasurementError
from rigkit.recordings import Channel
from rigkit.uncertainty import Measured

LOADS = np.array([0, 10, 20, 30, 40, 30, 20, 10, 0.0])


def fitted(readings, loads=LOADS, u=1.0, **terms):
    trial = Trial([Point(x, y, u) for x, y in zip(loads, readings, strict=True)], "counts", "test")
    return certify(LOAD_CELL, trial, Terms("cell", 365, terms.pop("tolerance", 0.0), **terms))


def doubted(result):
    return [n for n, row in enumerate(result["points"], 1) if row["status"] == "doubtful"]


@given(st.integers(0, 10**6), st.integers(3, 30))
def test_the_line_and_its_covariance_are_those_of_gtc(seed, count):
    random = np.random.default_rng(seed)
    x = random.uniform(0, 50, count)
    y = -3e5 + 2e4 * x + random.normal(0, 300, count)
    line, (zero, slope) = fit_line(x, y), type_a.line_fit(x.tolist(), y.tolist()).a_b
    u = np.sqrt(np.diag(line.covariance))
    assert [line.zero, line.slope, *u] == pytest.approx([zero.x, slope.x, zero.u, slope.u], rel=1e-7)
    assert line.covariance[0, 1] / u.prod() == pytest.approx(get_correlation(zero, slope), rel=1e-7)


@pytest.mark.parametrize("counts", [1000.0, 41_000.0, 81_000.0])
def test_a_certified_reading_has_the_uncertainty_that_gtc_propagates(counts):
    readings = 1000 + 2000 * LOADS + np.random.default_rng(1).normal(0, 40, len(LOADS))
    certificate = parse_certificate(fitted(readings, tolerance=0.001)[1].to_toml(), "cell.toml")
    channel = Channel("cell", "", np.array([counts]))
    found = scaling("cell", Sensor(calibration="cell.toml"), channel, None, certificate)
    load = Measured(found.apply(channel).values[0]).minus(found.zero).times(found.gain)

    zero, slope = type_a.line_fit(LOADS.tolist(), readings.tolist()).a_b
    line = (counts - zero) / slope
    # Half of Student's t at 95.45 % for 7 degrees of freedom, from the GUM's table G.2.
    expected = ureal(line.x, line.u * 2.43 / 2) * ureal(1, 0.001)
    assert (load.value, load.u) == (pytest.approx(expected.x), pytest.approx(expected.u, rel=0.005))


def test_planted_bow_and_hysteresis_come_back():
    arch = 4 * LOADS * (1 - LOADS / 40)  # 40 halfway, and none at the ends
    result, _ = fitted(2000 * (LOADS + 0.02 * arch + 0.01 * arch * np.r_[[-0.5] * 5, [0.5] * 4]))
    assert result["hysteresis"].value == pytest.approx(0.01, rel=0.02)
    assert 0.01 < result["nonlinearity"].value < 0.02  # The best line takes up to half of a bow of 2 %.
    assert {caveat.code for caveat in result.warnings} == {"nonlinearity", "hysteresis"}


@pytest.mark.parametrize("index", range(len(LOADS)))
def test_a_slip_is_flagged_wherever_it_is_and_can_be_left_out(index):
    readings = 2000 * LOADS + np.random.default_rng(index).normal(0, 10, len(LOADS))
    readings[index] += 900
    assert doubted(fitted(readings)[0]) == [index + 1]
    result, certificate = fitted(readings, leave_out=[index + 1])
    assert result["slope"].value == pytest.approx(2000, abs=1) and not result.warnings
    assert certificate.left_out == (index + 1,) and len(certificate.points) == len(LOADS)


def test_good_points_are_seldom_doubted():
    random = np.random.default_rng(0)
    assert sum(bool(doubted(fitted(2000 * LOADS + random.normal(0, 200, 9))[0])) for _ in range(100)) <= 2


@pytest.mark.parametrize(
    ("readings", "told"),
    [
        (np.full(9, 8412.0), "stuck.*wiring"),
        (np.random.default_rng(3).normal(8412, 30, 9), "wiring"),
        (np.minimum(3e5 * LOADS, 2**23 - 1), "saturated.*range"),
        (np.minimum(2000 * LOADS, 55_000), "saturated.*range"),
        (np.maximum(-2000 * LOADS, -55_000), "saturated.*range"),
    ],
)
def test_fault_11_points_from_a_stuck_or_saturated_sensor_are_refused(readings, told):
    with pytest.raises(MeasurementError, match=told):
        fitted(readings)
