import math
import random
import subprocess
import sys

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigkit import units as u
from rigkit.errors import InputError
from rigkit.units.symbols import LISTED

RPM, INCH, POUND, LBF = math.tau / 60, 0.0254, 0.45359237, 4.4482216152605
KINDS = [kind for kind in vars(u).values() if isinstance(kind, u.Kind)]
SPELLINGS = [
    (
        u.LENGTH,
        0.8,
        "80cm|0,8 m|800 MM|.8m|0,800 m|8e-1 m|80 cms|8×10⁻¹ m|８０ cm|0.8 metres|80 centimetres|80 cm.",
    ),
    (u.LENGTH, 1.5 * INCH, '1.5in|1 1/2 in|1-1/2"|1½ inches|1.5″|0.125 ft|1500 thou|1500 mil'),
    (u.LENGTH, -5e-6, "-5 µm|−5 μm|- 5um|-5 microns"),
    (
        u.SHAFT_SPEED,
        150 * RPM,
        "150 RPM|150 r.p.m.|150 R.P.M|150rev/min|2.5 Hz|2,5 rps|150 1/min|150 min^-1|150 min⁻¹",
    ),
    (
        u.SHAFT_SPEED,
        1500 * RPM,
        "1 500 rpm|1,500.0 rpm|1.500,0 rpm|1'500 r/min|9000°/s|1500 revolutions per minute",
    ),
    (u.FREQUENCY, 25.0, f"25 Hz|1500 rpm|{25 * math.tau} rad/s|25 1/s|25 cps|25 c/s|0.025 kHz|25 hz"),
    (u.LOAD, 40 * 9.81, "40 Kg|40 KG|40 kgs|40000 gm|392.4 N|0.04 t"),
    (u.LOAD, 40 * 9.80665, "40 kgf|40 Kgf|40 kg-wt|40 kp"),
    (u.FORCE, 5 * LBF, "5 lbf|5 lb|5 pounds|80 oz|0.005 kip"),
    (u.FORCE, 2e5, "200 kN|200 KN|2x10^5 N|2*10**5 N|0.2 MN|200,000.0 N|2,00,000 N|200 kilonewtons"),
    (u.MASS, 2 * POUND, "2 lb|2 lbs|32 oz"),
    (u.WEIGHED_MASS, 100.0, "981 N|100 kg"),
    (
        u.TORQUE,
        10.0,
        "10 N-m|10 Nm|10 N m|10 N.m|10 N·m|10 NM|10000 N-mm|10000 Nmm|0.01 kNm|10 newton metres",
    ),
    (u.TORQUE, 12 * INCH * LBF, "1 lb-ft|1 ft-lb|1 ftlb|12 in-lbs|1 lbf·ft"),
    (u.ANGLE, math.radians(30.5), "30.5°|30,5 deg|30.5º|30°30'|30°30′00″|30.5 degrees"),
    (u.ANGLE, 3 * math.pi, "1.5 turns|540 deg"),
    (u.STRESS, 2e11, "200 GPa|200 Gpa|2e5 N/mm²|200 kN/mm2|200 GN/m^2|2e6 bar|200000 N/sq.mm"),
    (u.STRESS, LBF / INCH**2, "1 psi|1 lb/in²"),
    (u.DAMPING, 50.0, "50 Ns/m|50 N-s/m|50 N/m/s|50 N/(m/s)|50 kg/s|0.05 N/mm/s|50 N s m-1"),
    (u.INERTIA, 2.0, "2 kg m^2|2 kg-m2|2 kgm²|2 kg.m2|2 N m s^2|2e6 kg*mm**2"),
    (u.UNBALANCE, 1.5e-3, "1500 g*mm|1500 gmm|150 g-cm|0.0015 kgm"),
    (u.VELOCITY, 10.0, "36 km/h|36 kmph|36 km/hr|36 k.m.p.h.|10 ms⁻¹|10 m/sec|600 m/min"),
    (u.VELOCITY, 0.44704, "1 mph|1 m.p.h."),
    (u.ACCELERATION, 9.80665, "1 g|1000 mg|9.80665 m/s²|9.80665 m/s/s|9.80665 ms-2"),
    (u.TORSIONAL_STIFFNESS, 180 / math.pi, "1 N-m/deg|1 Nm/°"),
    (u.POWER, 745.69987158227, "1 hp|1 H.P.|550 ft lb/s"),
    (u.NUMBER, 0.75, "0.75|75 %|3/4|¾|3:4|0,75"),
]


@pytest.mark.parametrize(("kind", "value", "texts"), SPELLINGS, ids=lambda item: getattr(item, "name", ""))
def test_what_engineers_type_is_read(kind, value, texts):
    for text in texts.split("|"):
        assert u.parse(text, kind).value == pytest.approx(value, rel=1e-12), text


@pytest.mark.parametrize("text", ["80 ± 0.4 cm", "80cm+-4mm", "80 cm +/- 0.5%", "(80 ± 0,4) cm", "0.8m±4e-3"])
def test_a_tolerance_is_read_in_its_own_unit(text):
    found = u.parse(text, u.LENGTH)
    assert (found.value, found.u) == pytest.approx((0.8, 0.004))


@pytest.mark.parametrize(
    ("text", "kind", "reason"),
    [
        ("1,500 rpm", u.SHAFT_SPEED, "could be 1500 or 1.500"),
        ("2 ± 1,500 m", u.LENGTH, "could be"),
        ("1500", u.SHAFT_SPEED, "unit is missing"),
        ("30", u.ANGLE, "unit is missing"),
        ("25 1/s", u.SHAFT_SPEED, "not a unit of shaft speed"),
        ("5 kg", u.LENGTH, "not a unit of length"),
        ("5 mm", u.AREA, "not a unit of area"),
        ("5 kg", u.FORCE, "kgf"),
        ("5 N", u.MASS, "not a unit of mass"),
        ("5 Nm", u.LENGTH, "not a unit of length"),
        ("5 Nm", u.TORSIONAL_STIFFNESS, "not a unit of torsional"),
        ("5 deg", u.NUMBER, "pure number"),
        ("5 %", u.ANGLE, "not a unit of angle"),
        ("5 Mn", u.FORCE, "not a unit"),
        ("2 tons", u.MASS, "907, 1000 or 1016"),
        ("5 ft 6 in", u.LENGTH, "not a unit"),
        ("1.2.3 m", u.LENGTH, "not a number"),
        ("1/0 m", u.LENGTH, "divides by zero"),
        ("nan m", u.LENGTH, "not a number"),
        ("1e999 m", u.LENGTH, "too large"),
        ("10^99999999 m", u.LENGTH, "too large"),
        ("9**9**9", u.NUMBER, "not a unit"),
        ("1 m**9**9**9", u.LENGTH, "not a unit"),
        ("1 2*m", u.LENGTH, "not a unit"),
        ("1 m+m", u.LENGTH, "not a unit"),
        ("1 " + "(" * 5000, u.LENGTH, "too long"),
        pytest.param(10**5000, u.NUMBER, "too large", id="huge"),
    ],
    ids=lambda item: item[:20] if isinstance(item, str) else None,
)
def test_what_cannot_be_read_is_refused_with_the_reason(text, kind, reason):
    with pytest.raises(InputError, match=f"^size: .*{reason}"):
        u.parse(text, kind, "size")


def test_listed_units_have_the_sizes_that_pint_gives():
    registry, checked = pint.UnitRegistry(), 0
    # pint means something else by these, or takes a radian as 1.
    other = {
        "mil",
        "mils",
        "mms",
        "cms",
        "kgs",
        "PS",
        "cps",
        "cpm",
        "rads",
        "Hz",
        "mHz",
        "kHz",
        "MHz",
        "hertz",
        "kmph",
        "kph",
        "mins",
        "rps",
    }
    for name, unit in LISTED.items():
        if name.isalpha() and name not in other and name in registry:
            assert unit.size == pytest.approx(registry.Quantity(1, name).to_base_units().magnitude), name
            checked += 1
    assert checked > 100


def test_ordinary_units_do_not_start_pint():
    code = "import sys, rigkit.units as u; u.parse('10 lb-ft', u.TORQUE); sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@given(st.floats(-1e300, 1e300), st.sampled_from(KINDS))
def test_a_number_in_si_comes_back_exactly(value, kind):
    assert u.parse(f"{value!r} {kind.unit}", kind).value == value


PIECES = [
    *"0019.,eE+-−±*^/:()%°'\"²⁻½× \n\0٣",
    "**",
    "10",
    "1e308",
    "per",
    "sq",
    "inf",
    "é",
    "\ud800",
    *LISTED,
]


def test_any_text_gives_a_finite_number_or_a_clear_error():
    rng, read = random.Random(7), 0
    for _ in range(8000):
        pieces = (rng.choice(PIECES[:36] if rng.random() < 0.6 else PIECES) for _ in range(rng.randrange(9)))
        try:
            found = u.parse(rng.choice(["", "1", "2 "]) + "".join(pieces), rng.choice(KINDS))
        except InputError as error:
            assert "\n" not in str(error)
        else:
            assert math.isfinite(found.value) and math.isfinite(found.u)
            read += 1
    assert read > 25
