import math

import pytest

from benchmarks._planted._rotors import correction_pairs, share_left
from benchmarks._unlinked import analysed, influence_runs, record, spin
from rigkit.errors import InputError
from tests.experiments.outcomes import codes
from tests.experiments.rotors import as_foreign_log, differing, finds, setup_of, watched_run

NAME, URL = "single-plane-balancing", "sim://balancing?seed=1"


@pytest.fixture(scope="module")
def recording():
    rig = setup_of(NAME).rig
    return record(URL, [*spin(rig, "bare"), *influence_runs(rig)])


def test_a_trim_improves_on_the_correction_and_the_rotor_is_at_rest_whenever_it_is_touched(tmp_path):
    result, touched, fastest = watched_run(
        NAME, URL, None, tmp_path / "run.rig", lambda plant: plant._drive.speed
    )
    first, trimmed = (share_left(result, URL, check) for check in ("check", "check 2"))
    assert trimmed < first / 4 < 0.01
    assert [row["share_of_unbalance_left"].value for row in result["checks"]] == pytest.approx(
        [first, trimmed], abs=1e-3
    )
    assert "(correction)" in result.advice[0] and "(trim)" in result.advice[1]
    assert touched == [0.0] * 5 and fastest < 2000 * math.tau / 60


@pytest.mark.parametrize("wrong", [{'"18.00 ± 0.02 g"': '"18.50 ± 0.02 g"'}, {'"50 mm"': '"48 mm"'}])
def test_a_wrong_mass_or_radius_differs_from_theory(recording, wrong):
    assert not differing(analysed(setup_of(NAME), recording))
    assert differing(analysed(setup_of(NAME, wrong), recording)) == {"mass_A"}


@pytest.mark.parametrize("second_disc", [0, 1])
def test_a_second_sensor_shows_whether_one_plane_is_enough(second_disc):
    setup = setup_of(NAME, {"# [sensors.bearing_b]": "[sensors.bearing_b]"})
    result = analysed(
        setup, record(f"{URL}&unbalance=0.002&second_disc={second_disc}", influence_runs(setup.rig))
    )
    assert ("couple_remains" in codes(result)) == bool(second_disc)


def test_a_speed_above_the_limit_is_refused_before_anything_turns():
    with pytest.raises(InputError, match="speed_limit"):
        setup_of(NAME, {'speed = "1500 rpm"': 'speed = "2100 rpm"'})


def test_the_runs_are_found_in_another_instruments_log(recording, tmp_path):
    assert finds(correction_pairs(as_foreign_log(recording, setup_of(NAME).text, tmp_path), URL))
