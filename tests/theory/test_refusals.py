"""Textbook cases, changed until they are impossible, doubtful, or on the other side of a verdict."""

import pytest

from rigkit.errors import InputError
from rigkit.solving.solve import solve
from rigkit.solving.typed import assignments
from tests.theory.textbook import BY_ID


def changed(line):
    """A line is a case, then `name=value` to set or `-name` to leave out, and after | what to expect."""
    words, _, expected = line.partition(" | ")
    case, *words = words.split()
    given = {k: v for k, v in BY_ID[case]["given"].items() if f"-{k}" not in words}
    return lambda: solve(
        BY_ID[case]["solver"], given, **assignments(w for w in words if w[0] != "-")
    ), expected


IMPOSSIBLE = """
inclined-plane-1 incline_angle=70deg | effort_angle
inclined-plane-1 effort_angle=-85deg | effort_angle
inclined-plane-1 weight=0N | weight
inclined-plane-1 friction_coefficient=-0.1 | friction_coefficient
sliding-friction-test-1 trials=effort=1N | trials
sliding-friction-test-1 trials=effort=1N;effort=2N | do not fix
power-screw-1 pitch=9m | pitch
power-screw-1 starts=1.5 | starts
power-screw-1 thread_angle=180deg | thread_angle
turnbuckle-1 -travel final_load=1N | final_load
pivot-bearing-1 inner_radius=9m | outer_radius
pivot-bearing-1 semi_angle=91deg | semi_angle
collar-bearing-1 inner_radius=0m | inner_radius
plate-clutch-1 axial_force=1N max_pressure=1Pa | axial_force and max_pressure
plate-clutch-1 inner_radius=0m theory=uniform-wear | inner_radius
cone-clutch-1 face_width=9m | face_width
cone-clutch-1 -face_width -axial_force -mean_pressure max_pressure=1Pa | face_width
centrifugal-clutch-1 clearance=9m | clearance
centrifugal-clutch-1 shoe_angle=190deg shoe_width=1cm | shoe_angle
clutch-engagement-1 driven_speed=1e6rpm | driven_speed
clutch-engagement-1 -driver_inertia load_torque=1e6Nm | load_torque
block-brake-1 -friction_effect friction_arm=1cm | friction_effect
block-brake-1 -contact_angle shoe_width=1cm | shoe_width
band-brake-1 tight_arm=-1m slack_arm=1cm | slack_arm
band-and-block-brake-1 block_count=99 | block_count
internal-shoe-brake-1 pivot_distance=9m | pivot_distance
internal-shoe-brake-1 start_angle=179deg | start_angle
flywheel-stop-1 inertia=1kgm2 mass=1kg | inertia
flywheel-stop-1 final_speed=1e6rpm | final_speed
rope-brake-1 spring_reading=1e6N | spring_reading
prony-brake-1 tare=1e6N | tare
prony-brake-1 speed=-1rpm | speed
belt-dynamometer-1 tight_tension=1N | tight_tension
torsion-dynamometer-1 torsional_stiffness=1Nm/rad | torsional_stiffness
vehicle-braking-1 braked_wheels=all cg_height=99m | cg_height
vehicle-braking-1 slope=90deg | slope
vehicle-propulsion-1 efficiency=85 | efficiency
vehicle-propulsion-1 speed=0m/s available_power=1kW | available_power
rotor-unbalance-1 -speed | bearing_positions
rotor-unbalance-1 bearing_positions=1m,1m | bearing_positions
rotor-unbalance-1 masses.2.unbalance=1kgm | masses.2
rotor-balance-1 planes=1m;2m | planes
rotor-balance-1 masses=[] | masses
balance-layout-1 free=unbalance=1e6kgm;unbalance=1kgm | free.1
balance-angles-1 plane.position=0m free.1.position=0m | correction plane
pivoted-cradle-1 pivot_position=0m pivot_offset=1m | pivot_offset
four-run-balance-1 runs.2.amplitude=3N | one kind
four-run-balance-1 method=construction runs.1.angle=10deg | construction
four-run-balance-1 method=least-squares runs.1.angle=0deg runs.2.angle=0deg | equally well
four-bar-balance-1 coupler.counterweight_radius=1cm | coupler.counterweight_radius
single-cylinder-balance-1 rod_length=1mm | rod_length
single-cylinder-balance-1 balanced_fraction=3/2 | balanced_fraction
locomotive-balance-1 speed=1rpm track_speed=1m/s | track_speed
engine-balance-1 firing_order=1-1-2 cycle=4-stroke | firing_order
spring-mass-1 springs=1N/m static_deflection=1mm | static_deflection
axial-vibration-1 bore=9m | bore
damped-vibration-1 damping_ratio=0.1 log_decrement=0.1 | log_decrement
damped-vibration-1 times=-1s | times.1
log-decrement-1 peaks=1mm;2mm | grow
log-decrement-1 peaks=2mm;-1mm | turning-points
log-decrement-1 peaks=3;2;1 readings=turning-points | peaks.2
forced-vibration-1 force_amplitude=1N unbalanced_mass=1kg eccentricity=1mm | unbalanced_mass
shaft-whirl-1 -stiffness -damping_ratio critical_speed=10Hz speed=600rpm | speed is at resonance
beam-vibration-1 loads.1.position=0m | loads.1.position
beam-vibration-1 second_moment=1cm^4 | second_moment
torsional-vibration-1 parts=fixed | parts
gyroscopic-couple-1 -precession spin=cw | precession
gyroscopic-couple-1 load_arm=1m axis_angle=60deg | axis_angle
ship-aircraft-gyro-1 manoeuvre=roll | manoeuvre
four-wheeler-turn-1 -wheelbase cg_from_front=1m | wheelbase
mobility-1 links=1 | links
four-bar-1 frame_length=99m | frame_length
slider-crank-forces-1 rod_length=1mm | rod_length
quick-return-1 crank_radius=1m centre_distance=100cm | centre_distance
cam-follower-1 dwell_angle=359deg | dwell_angle
belt-drive-1 mass_per_length=1e6kg/m | max_tension
drive-train-1 stages.1.kind=gear stages.1.slip=0.1 | stages.1
epicyclic-train-1 first_speed=1rpm last_speed=1rpm arm_speed=1rpm | exactly two
watt-governor-1 radius=9m | radius
porter-governor-1 friction=1e6N | friction
hartnell-governor-1 -radius lift=9m | lift
flywheel-1 -energy_fluctuation -torque_curve loops=5J;-1J | loops
"""
DOUBTFUL = """
inclined-plane-1 friction_coefficient=1.6 | high_friction
rope-brake-1 -hanger_load dead_load=100N spring_reading=99N | small_difference
double-block-brake-1 friction_arm=9m | self_locking
rotor-balance-1 planes.1.position=0m planes.2.position=0.1mm planes.2.radius=1m masses.1.position=1m |
  planes_close
shaft-whirl-1 -stiffness -damping_ratio critical_speed=10Hz speed=601rpm | near_resonance
log-decrement-1 peaks=10;8;6;4;2 | dry_friction
"""
VERDICTS = """
double-block-brake-1 friction_arm=9m | self_locking True
turnbuckle-1 friction_coefficient=0.01 | self_locking False
clutch-engagement-1 clutch_torque=10Nm driver_inertia=1kgm2 driven_inertia=1kgm2 driven_speed=99rpm
  driver_speed=100rpm driver_torque=-50Nm load_torque=0Nm | stays_locked False
porter-governor-1 -lift -link_length -sleeve_offset -friction arm_length=30cm pivot_offset=-8cm
  rest_radius=2cm radius=4cm | stable False
ship-aircraft-gyro-1 -mass -radius_of_gyration -velocity -turn_radius inertia=1kgm2 rate=1rad/s rotation=cw
  manoeuvre=pitch-up | effect nose-right
"""


@pytest.mark.parametrize("line", IMPOSSIBLE.strip().splitlines())
def test_impossible_input_is_named(line):
    attempt, name = changed(line)
    with pytest.raises(InputError, match=name) as error:
        attempt()
    assert "there is no input" not in str(error.value) or "counterweight" in name


@pytest.mark.parametrize("line", DOUBTFUL.strip().replace("\n  ", " ").splitlines())
def test_doubtful_input_gets_a_warning(line):
    attempt, code = changed(line)
    assert code in [caveat.code for caveat in attempt().warnings]


@pytest.mark.parametrize("line", VERDICTS.strip().replace("\n  ", " ").splitlines())
def test_verdicts_that_no_textbook_case_reaches(line):
    attempt, expected = changed(line)
    name, verdict = expected.split()
    assert str(attempt()[name]) == verdict


def test_a_trial_mass_that_changed_next_to_nothing_gets_a_warning_and_a_size():
    trial = {"mass": "2 g", "readings": "amplitude=5.01mm/s phase=40.1deg"}
    (caveat,) = solve("field-balance", original="amplitude=5mm/s phase=40deg", trials=[trial]).warnings
    assert caveat.code == "weak_trial" and "times as heavy" in caveat.message
