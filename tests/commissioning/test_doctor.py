import pytest

from rigkit.commissioning.doctor import doctor
from rigkit.commissioning.starter import init
from rigkit.errors import InputError

SPIN = {"outputs": {"motor": 0.5}}


def troubles(found):
    return {(f.check, f.status, f.channel) for f in found.findings if f.status in ("warning", "fault")}


@pytest.mark.parametrize(
    ("port", "options"),
    [("vibration", {}), ("balancing", SPIN), ("dynamometer", {}), ("whirl?print=csv", {}), ("torsion", {})],
)
def test_a_sound_rig_passes_every_check(port, options):
    found = doctor(f"sim://{port}", **options)
    assert found.ok and not troubles(found)
    assert {f.check for f in found.findings} >= {"link", "rate", "loss", "stuck", "clipping", "noise"}


@pytest.mark.parametrize(
    ("port", "options", "expected", "remedy"),
    [
        ("cradle?port=busy", {}, ("link", "fault", ""), "serial monitor"),
        ("cradle?unplug_at=1", {}, ("link", "fault", ""), "cable"),
        ("cradle?reboot_at=1", {}, ("link", "fault", ""), "power"),
        ("cradle?sensor_clock=0.1", {}, ("rate", "warning", "motion"), "measured rate"),
        ("cradle?print=csv&print_time=none", {}, ("rate", "warning", ""), "micros()"),
        ("cradle?corrupt=0.2", {}, ("loss", "fault", ""), "USB lead"),
        ("cradle?overflow=0.2", {}, ("loss", "fault", ""), "baud rate"),
        ("cradle?print=csv&overflow=0.05", {}, ("loss", "fault", ""), "USB lead"),
        ("cradle?stuck=motion", {}, ("stuck", "fault", "motion"), "wiring"),
        ("cradle?print=plotter&stuck=motion", {}, ("stuck", "warning", "motion"), "wiring"),
        ("cradle?saturated=motion", {}, ("clipping", "fault", "motion"), "wider range"),
        ("vibration?acceleration_gain=4", {}, ("clipping", "warning", "acceleration"), "lower gain"),
        ("cradle?noise=20", {}, ("noise", "warning", "motion"), "screen"),
        ("cradle?hum=50&mains=60", {}, ("noise", "warning", "motion"), "screened cable"),
        ("prony?spikes=0.03", {}, ("noise", "warning", "scale"), "HX711"),
        ("balancing?chatter=0.1", SPIN, ("tacho", "warning", "tacho"), "one clean mark"),
        ("balancing?missing=1", SPIN, ("tacho", "fault", "tacho"), "aim"),
    ],
)
def test_each_fault_is_found_with_its_remedy(port, options, expected, remedy):
    found = doctor(f"sim://{port}", **options)
    assert any((f.check, f.status, f.channel) == expected and remedy in f.remedy for f in found.findings)
    assert found.ok == (expected[1] == "warning")


def test_nothing_turns_unless_asked_and_a_tacho_at_rest_is_not_blamed():
    (tacho,) = [f for f in doctor("sim://balancing").findings if f.check == "tacho"]
    assert (tacho.status, tacho.message) == ("unchecked", "0 pulses.")


def test_the_rig_files_sensors_must_be_on_the_board(tmp_path):
    rig, _ = init("rope-brake", tmp_path)
    assert doctor("sim://dynamometer", rig=rig, duration=1).ok
    missing = troubles(doctor("sim://prony", rig=rig, duration=1))
    assert missing == {("rig", "fault", "spring_balance"), ("rig", "fault", "torque_arm")}


@pytest.mark.parametrize("options", [{"duration": 0}, {"outputs": {"motor": 5}}, {"outputs": {"fan": 1}}])
def test_a_bad_option_is_refused(options):
    with pytest.raises(InputError):
        doctor("sim://cradle", **options)


def test_the_command_fails_on_a_fault_and_gives_json(cli):
    good = cli("doctor", "--port", "sim://cradle", "--json")
    assert (good.status, good.json["ok"], good.json["warnings"]) == (0, True, [])
    bad = cli("doctor", "--port", "sim://cradle?stuck=motion")
    assert bad.status == 1 and "Stuck" in bad.out and "Faults: 1" in bad.out
