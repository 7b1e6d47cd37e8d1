"""What must hold for any input, checked by sums that the solvers do not use."""

import cmath
import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from rigkit import theory as t
from rigkit.errors import InputError

few = settings(max_examples=40)
angles = st.floats(-7, 7)
sizes = st.floats(0.01, 10)
positions = st.integers(-200, 200).map(lambda n: n / 100)
rotors = st.lists(
    st.builds(t.RotatingMass, mass=sizes, radius=sizes, angle=angles, position=positions),
    min_size=1,
    max_size=5,
)
pairs = st.lists(positions, min_size=2, max_size=2, unique=True)


def close(value, expected, scale=1.0):
    return value == pytest.approx(expected, rel=1e-5, abs=1e-5 * scale)


def vectors(masses):
    return [(cmath.rect(m.mass * m.radius, m.angle), m.position) for m in masses]


def balanced(placed):
    scale = 5 * sum(abs(u) * (1 + abs(z)) for u, z in placed)
    return close(sum(u for u, _ in placed), 0, scale) and close(sum(u * z for u, z in placed), 0, scale)


def unless_refused(solver, **inputs):
    try:
        return solver(**inputs)
    except InputError:
        assume(False)


@few
@given(rotors, pairs, sizes)
def test_corrections_leave_no_force_or_couple(masses, planes, radius):
    found = t.rotor_balance(masses=masses, planes=[t.Plane(radius, z) for z in planes]).corrections
    added = [(cmath.rect(c.mass * radius, c.angle or 0), z) for c, z in zip(found, planes, strict=True)]
    assert balanced(vectors(masses) + added)


@few
@given(rotors, pairs)
def test_bearings_carry_the_whole_force_and_couple(masses, bearings):
    loads = t.rotor_unbalance(masses=masses, speed=3, bearing_positions=bearings).bearing_loads
    reactions = [(-cmath.rect(b.force / 9, b.angle or 0), z) for b, z in zip(loads, bearings, strict=True)]
    assert balanced(vectors(masses) + reactions)


@few
@given(rotors, st.floats(0.6, 1.4), st.floats(0.6, 1.4))
def test_every_layout_balances(masses, p, q):
    total = abs(sum(u for u, _ in vectors(masses)))
    assume(total > 1e-3)
    free = [p * total, q * total]
    for layout in unless_refused(
        t.balance_layout, fixed=masses, free=[t.FreeMass(unbalance=u) for u in free]
    ).solutions:
        assert balanced(
            vectors(masses)
            + [(cmath.rect(u, s.angle), s.position) for u, s in zip(free, layout.free, strict=True)]
        )


@few
@given(rotors, st.floats(0.6, 1.4), st.sampled_from([-1.0, 0.5, 2.0]))
def test_every_set_of_angles_balances(masses, share, arm):
    couple = abs(sum(u * z for u, z in vectors(masses)))
    assume(couple > 1e-3)
    free = [
        t.PlacedMass(unbalance=couple, position=1.0),
        t.PlacedMass(unbalance=share * couple / abs(arm), position=arm),
    ]
    for found in t.balance_angles(fixed=masses, free=free, plane=t.Plane(0.5)).solutions:
        added = [
            (cmath.rect(f.unbalance, s.angle), f.position) for f, s in zip(free, found.free, strict=True)
        ]
        added.append((cmath.rect(found.correction.mass / 2, found.correction.angle or 0), 0))
        assert balanced(vectors(masses) + added)


@few
@given(
    st.lists(st.builds(cmath.rect, sizes, angles), min_size=8, max_size=8),
    st.booleans(),
    st.booleans(),
    st.booleans(),
)
def test_field_balance_cancels_a_planted_unbalance(numbers, lead, anticlockwise, left_on):
    h, heavy, trial = [numbers[:2], numbers[2:4]], numbers[4:6], numbers[6:]

    def readings(*added):
        shakes = (sum(g * (u + a) for g, u, a in zip(row, heavy, added, strict=True)) for row in h)
        return [t.Reading(abs(v), cmath.phase(v) * (1 if lead == anticlockwise else -1)) for v in shakes]

    runs = [readings(trial[0], 0), readings(trial[0] * left_on, trial[1])]
    found = unless_refused(
        t.field_balance,
        original=readings(0, 0),
        trials=[
            t.Trial(mass=abs(m), angle=cmath.phase(m), readings=r) for m, r in zip(trial, runs, strict=True)
        ],
        phase_convention="lead" if lead else "lag",
        rotation="anticlockwise" if anticlockwise else "clockwise",
        trial_masses="left-on" if left_on else "removed",
    )
    assume(not found.warnings)
    assert close([cmath.rect(c.mass, c.angle or 0) for c in found.corrections], [-u for u in heavy], 100)


@settings(max_examples=15)
@given(st.floats(0.2, 5), angles, st.sampled_from(["least-squares", "construction"]))
def test_four_runs_find_a_planted_unbalance(size, angle, method):
    heavy = cmath.rect(size, angle)
    runs = [t.TrialRun(at, 3 * abs(heavy + cmath.rect(1, at))) for at in (math.pi, 0, math.pi / 2)]
    found = t.four_run_balance(original_amplitude=3 * size, trial_mass=1, runs=runs, method=method)
    assert close(cmath.rect(found.correction_mass, found.correction_angle), -heavy)


@few
@given(st.lists(angles, min_size=3, max_size=3))
def test_counterweights_hold_a_linkages_centre_of_mass_still(offsets):
    crank, rocker = t.PivotedLink(1, 2, 0.4, offsets[0]), t.PivotedLink(3, 4, 1.1, offsets[1])
    coupler = t.Link(3.5, 3, 2, offsets[2])
    found = t.four_bar_balance(crank=crank, coupler=coupler, rocker=rocker)
    a, d = (cmath.rect(w.unbalance, w.angle) for w in (found.crank_counterweight, found.rocker_counterweight))

    def centre(angle):
        at = t.four_bar(
            frame_length=4, crank_length=1, coupler_length=3.5, rocker_length=3, crank_angle=angle
        )
        turns = [cmath.rect(1, x) for x in (angle, at.coupler_angle, at.rocker_angle)]
        return (
            (crank.mass_moment + a + 3) * turns[0]
            + coupler.mass_moment * turns[1]
            + (rocker.mass_moment + d) * turns[2]
        )

    assert close(centre(0.3), centre(2.0)) and close(centre(0.3), centre(4.4))


@few
@given(st.lists(st.tuples(positions, angles, angles), min_size=1, max_size=5), rotors, angles)
def test_direct_and_reverse_cranks_add_up_to_the_pistons_forces(layout, weights, turn):
    cylinders = [t.Cylinder(position=z, crank_angle=g, axis_angle=b) for z, g, b in layout]
    found = t.engine_balance(
        speed=1,
        crank_radius=1,
        rod_length=4,
        reciprocating_mass=2,
        cylinders=cylinders,
        counterweights=weights,
        reference_position=0,
    )
    for k, tables in (
        (1, (found.primary_force, found.primary_couple)),
        (2, (found.secondary_force, found.secondary_couple)),
    ):
        forces = [(cmath.rect(2 / k**2 * math.cos(k * (turn + g - b)), b), z) for z, g, b in layout]
        forces += [(u * cmath.rect(1, turn), z) for u, z in vectors(weights) if k == 1]
        for power, table in enumerate(tables):
            total = cmath.rect(table.direct, (table.direct_angle or 0) + k * turn)
            total += cmath.rect(table.reverse, (table.reverse_angle or 0) - k * turn)
            assert close(total, sum(f * z**power for f, z in forces), 100)


@few
@given(sizes, sizes, sizes, sizes)
def test_a_dynamometers_gears_pass_on_all_the_power(sun, planet, load, speed):
    found = t.epicyclic_dynamometer(
        sun_diameter=sun, planet_diameter=planet, arm_length=2, load=load, speed=speed
    )
    assert close(found.output_torque * found.output_speed, found.power)
    assert close(found.torque + found.output_torque, 2 * load)


@few
@given(
    st.lists(
        st.builds(
            t.Mesh, st.sampled_from(["gear", "internal-gear"]), st.integers(10, 50), st.integers(51, 99)
        ),
        min_size=1,
        max_size=4,
    ),
    angles,
    angles,
    sizes,
)
def test_an_epicyclic_train_makes_no_power(meshes, first, arm, torque):
    found = t.epicyclic_train(meshes=meshes, first_speed=first, arm_speed=arm, first_torque=torque)
    assert close(torque * first + found.last_torque * found.last_speed + found.arm_torque * arm, 0, 10)
    assert close(
        t.epicyclic_train(meshes=meshes, first_speed=first, last_speed=found.last_speed).arm_speed, arm
    )


@few
@given(sizes, sizes, sizes, sizes)
def test_a_clutchs_heat_is_the_kinetic_energy_lost(first, second, speed, torque):
    found = t.clutch_engagement(
        clutch_torque=torque, driver_speed=speed, driver_inertia=first, driven_inertia=second
    )
    assert close(first * speed, (first + second) * found.final_speed)
    assert close(found.energy_dissipated, (first * speed**2 - (first + second) * found.final_speed**2) / 2)


@few
@given(angles, sizes, angles, st.floats(0, 0.3), st.sampled_from([1, -1]))
def test_a_linkages_pins_waste_the_power_that_goes_in(angle, force, direction, mu, sense):
    found = t.four_bar(
        frame_length=4,
        crank_length=1,
        coupler_length=3.5,
        rocker_length=3,
        crank_angle=angle,
        loads=[t.LinkLoad("rocker", force, direction, 2.0), t.LinkLoad("coupler", couple=1.5)],
        friction_coefficient=mu,
        pin_radius=0.1,
        motion="anticlockwise" if sense > 0 else "clockwise",
    )
    coupler, rocker = found.coupler_speed_ratio, found.rocker_speed_ratio
    power = found.crank_torque + 1.5 * coupler + 2 * force * math.sin(direction - found.rocker_angle) * rocker
    pins = (found.crank_pivot_force, found.crank_pin_force, found.rocker_pin_force, found.rocker_pivot_force)
    slips = (1, coupler - 1, rocker - coupler, rocker)
    assert close(
        sense * power, sum(0.1 * mu * pin * abs(slip) for pin, slip in zip(pins, slips, strict=True))
    )


@few
@given(angles, st.sampled_from([(0.1, None), (0.1, 0.45), (0.1, 0.6), (0.4, None)]))
def test_a_crank_does_the_work_of_its_slider(angle, shape):
    def engine(at):
        return t.slider_crank_forces(crank_radius=1, rod_length=3, crank_angle=at, piston_force=7)

    def shaper(at):
        return t.quick_return(
            crank_radius=shape[0],
            ram_height=shape[1],
            centre_distance=0.25,
            lever_length=0.5,
            link_length=0.8,
            crank_angle=at,
            ram_force=7,
        )

    ahead, behind = angle + 1e-6, angle - 1e-6
    assert close(
        engine(angle).crank_torque,
        7 * (engine(ahead).piston_displacement - engine(behind).piston_displacement) / 2e-6,
    )
    assert close(
        shaper(angle).crank_torque, -7 * (shaper(ahead).ram_position - shaper(behind).ram_position) / 2e-6
    )


@few
@given(sizes, st.floats(0.01, 2), sizes)
def test_a_damper_takes_the_work_of_the_exciting_force(mass, ratio, frequency):
    found = t.forced_vibration(
        mass=mass, stiffness=400, damping_ratio=ratio, frequency=frequency, force_amplitude=3
    )
    assert close(
        3 * math.sin(found.phase_lag), found.damping_coefficient * math.tau * frequency * found.amplitude
    )


@few
@given(st.floats(0.1, 3), st.floats(0.5, 5))
def test_a_moving_support_obeys_the_equation_of_motion(decrement, frequency):
    found = t.support_motion(
        mass=2, stiffness=500, log_decrement=decrement, frequency=frequency, support_amplitude=1
    )
    x, omega = cmath.rect(found.amplitude, -found.phase_lag), math.tau * frequency
    zeta = decrement / math.sqrt(4 * math.pi**2 + decrement**2)
    assert close(2 * omega**2 * x, (500 + 2j * zeta * math.sqrt(1000) * omega) * (x - 1))
    assert close(cmath.rect(found.relative_amplitude, -found.relative_phase_lag), x - 1)


@few
@given(
    st.sampled_from(["simply-supported", "cantilever", "fixed-fixed", "fixed-pinned"]),
    st.lists(st.builds(t.BeamLoad, sizes, st.floats(1e-9, 1 - 1e-9)), max_size=3),
    sizes,
)
def test_dunkerley_is_low_and_rayleigh_high(supports, loads, own):
    found = t.beam_vibration(
        supports=supports, length=1, youngs_modulus=2e11, diameter=0.02, mass_per_length=own, loads=loads
    )
    assert (
        found.dunkerley_frequency * 0.99999 <= found.natural_frequency <= found.rayleigh_frequency * 1.00001
    )


@few
@given(st.lists(sizes, min_size=2, max_size=5))
def test_a_free_chains_modes_have_no_momentum_and_one_more_node_each(inertias):
    parts = [
        p for i in inertias for p in (t.Part("rotor", inertia=i), t.Part("shaft", length=1, diameter=0.05))
    ]
    for count, mode in enumerate(t.torsional_vibration(shear_modulus=8e10, parts=parts[:-1]).modes, 1):
        momenta = [inertia * twist for inertia, twist in zip(inertias, mode.shape, strict=True)]
        assert close(sum(momenta), 0, max(map(abs, momenta))) and len(mode.nodes) == count


MOTIONS = ["uniform-velocity", "simple-harmonic", "uniform-acceleration", "cycloidal"]


@pytest.mark.parametrize(("rise", "fall"), list(zip(MOTIONS, reversed(MOTIONS), strict=True)))
def test_a_followers_motion_is_its_own_derivative_and_reaches_its_peaks(rise, fall):
    def at(angle):
        return t.cam_follower(
            lift=2,
            rise_angle=2,
            dwell_angle=1,
            return_angle=1.5,
            rise_motion=rise,
            return_motion=fall,
            speed=3,
            cam_angle=angle,
        )

    states = [(at(angle), at(angle + 1e-7)) for angle in (0.003 + step / 100 for step in range(620))]
    for now, later in states:
        assert close(now.velocity, 3e7 * (later.displacement - now.displacement), 10)
        assert close(now.acceleration, 3e7 * (later.velocity - now.velocity), 100)
    assert max(now.velocity for now, _ in states) == pytest.approx(now.rise_max_velocity, rel=0.01)
    assert min(now.velocity for now, _ in states) == pytest.approx(-now.return_max_velocity, rel=0.01)


@few
@given(st.floats(0.005, 0.08), st.floats(0.2, 0.3), st.floats(0, 0.04))
def test_a_proell_governor_balances_by_virtual_work(lift, link, offset):
    def at(height):
        found = t.proell_governor(
            ball_mass=2,
            sleeve_mass=9,
            arm_length=0.25,
            link_length=link,
            pivot_offset=0.02,
            sleeve_offset=offset,
            extension_length=0.07,
            rest_radius=0.12,
            lift=height,
        )
        out = found.radius - 0.02 - 0.25 * math.sin(found.arm_angle)
        return found, math.sqrt(0.07**2 - out**2) - 0.25 * math.cos(found.arm_angle)

    (low, below), (high, above) = at(lift - 1e-6), at(lift + 1e-6)
    assert close(
        2 * at(lift)[0].controlling_force * (high.radius - low.radius) / 2e-6,
        9.81 * (4 * (above - below) / 2e-6 + 9),
    )
