import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rigkit.errors import InputError
from rigkit.experiments.catalogue import example_rig_text, experiment_names, parse_setup, read_setup
from rigkit.tomlfile import parse_toml


@pytest.mark.parametrize(
    ("experiment", "old", "new", "told"),
    [
        ("free-vibration", "stiffness =", "stifness =", "no setting 'stifness'. Did you mean 'stiffness'"),
        ("free-vibration", 'mass = "2.50 ± 0.01 kg"', "", "mass is missing"),
        ("free-vibration", '"2.50 ± 0.01 kg"', "2.5", "mass: .*unit"),
        ("free-vibration", '"2.50 ± 0.01 kg"', '"2.5 kg', "line 6.*Write each setting"),
        ("free-vibration", '"2.50 ± 0.01 kg"', "2,500 kg", "could be 2500 or 2.500"),
        ("free-vibration", '"2.50 ± 0.01 kg"', '"2.5 m"', "mass: .*'m'"),
        ("free-vibration", '"2.50 ± 0.01 kg"', '"-2.5 kg"', "mass: .*above zero"),
        ("free-vibration", '"2.50 ± 0.01 kg"', '"1e200 kg"', "mass: .*beyond any real rig"),
        ("free-vibration", "sensors.motion", "sensors.moton", "Did you mean 'motion'"),
        ("free-vibration", '"free-vibration"', '"rope-brake"', "is for the experiment 'rope-brake'"),
        ("two-plane-balancing", 'speed = "1500 rpm"', 'speed = "2500 rpm"', "above motor.speed_limit"),
        ("two-plane-balancing", "# holes = 12", "holes = 2", r"planes no\. 1\.holes"),
        ("rope-brake", '"2.5 kg"', '"2.5 s"', r"loads no\. 2"),
    ],
)
def test_a_mistake_gets_one_line_that_names_the_file_and_the_setting(edited_rig, experiment, old, new, told):
    with pytest.raises(InputError, match=rf"rig-0\.toml.*{told}") as refusal:
        read_setup(edited_rig(experiment, {old: new}), experiment)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_or_word_reads_like_the_clean_one(tmp_path, encoding):
    text = example_rig_text("free-vibration").replace('"2.50 ± 0.01 kg"', "“2,50 ± 0,01\u00a0kg”")
    (tmp_path / "rig.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    mass = read_setup(tmp_path / "rig.toml").rig.mass
    assert (mass.value, mass.u) == pytest.approx((2.5, 0.01))


def without_quotes(line):
    return line if "[" in line or "{" in line else line.replace('"', "")


def as_a_cell(line):
    return '"{}";;'.format(line.replace('"', '""')) if '"' in line else f"{line};;"


@pytest.mark.parametrize("typed", [without_quotes, as_a_cell])
def test_fault_15_a_file_with_no_quotes_or_from_excel_reads_like_the_clean_one(typed):
    text = example_rig_text("rope-brake")
    assert parse_toml("\n".join(map(typed, text.splitlines())), "rig.toml") == tomllib.loads(text)


@given(st.sampled_from(experiment_names()), st.integers(0, 9999), st.integers(0, 20), st.text(max_size=8))
def test_any_edit_gives_a_rig_or_a_clear_error(experiment, place, cut, typed):
    text = example_rig_text(experiment)
    place %= len(text)
    try:
        assert parse_setup(text[:place] + typed + text[place + cut :], "rig.toml").name == experiment
    except InputError as error:
        assert "\n" not in str(error)


ODD_VALUES = [
    '""',
    "0",
    "-1",
    "nan",
    "inf",
    "true",
    "[]",
    "[[]]",
    "{}",
    '"0 m"',
    '"1e999 kg"',
    "1979-05-27",
    "9" * 30,
]


@settings(max_examples=300)
@given(st.sampled_from(experiment_names()), st.integers(0, 999), st.sampled_from(ODD_VALUES))
def test_any_value_anywhere_gives_a_rig_or_a_clear_error(experiment, place, value):
    lines = example_rig_text(experiment).splitlines()
    settings = [number for number, line in enumerate(lines) if "=" in line.partition("#")[0]]
    number = settings[place % len(settings)]
    lines[number] = f"{lines[number].partition('=')[0]}= {value}"
    try:
        setup = parse_setup("\n".join(lines), "rig.toml")
        assert setup.experiment.steps(setup.rig)
    except InputError as error:
        assert "\n" not in str(error)
