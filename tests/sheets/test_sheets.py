import html
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

from rigkit.experiments.catalogue import experiment_names
from rigkit.sheets import write_sheet
from rigkit.sheets.by_eye import APPARATUS, NOTICE
from rigkit.sheets.handouts import find_handout, sheet_file, sheet_names
from rigkit.sheets.practice import practice
from rigkit.sheets.typesetting import typeset

SECTIONS = ["Aim", "Apparatus", "Theory", "Safety", "Procedure", "Readings", "Questions"]


@pytest.fixture(autouse=True)
def _no_drawing(monkeypatch):
    """Drawing a result's figures is slow, and is tested with each experiment."""
    monkeypatch.setattr("rigkit.figures.draw.render", lambda figures: b"")


def read(path):
    return Path(path).read_text(encoding="utf-8")


def commands(page):
    return [html.unescape(re.sub("<[^>]*>", "", line)) for line in re.findall(r"(?m)(?:^|>)\$ (.*)", page)]


def test_every_experiment_and_apparatus_has_a_sheet():
    assert sheet_names() == sorted([*experiment_names(), *APPARATUS])


@pytest.mark.parametrize("name", sheet_names())
def test_a_handout_is_whole_and_each_question_has_an_answer(name):
    body = find_handout(name).body
    assert re.findall(r"(?m)^## (.*)", body) == SECTIONS
    ElementTree.fromstring(sheet_file(re.search(r"!\[.+\]\((.*)\)", body)[1]))
    assert "| | |" in body.partition("## Readings")[2]
    asked, answered = (
        re.findall(r"(?m)^\d+\.", text)
        for text in (body.partition("## Questions")[2], sheet_file(f"answers/{name}.md"))
    )
    assert asked == answered and len(asked) >= 4


@pytest.mark.parametrize("name", sheet_names())
def test_every_command_of_a_sheet_runs_and_the_students_rig_suits_its_rig_file(cli, name):
    written = cli("sheet", name, "--student", "s1234", "--json").json
    page = read(written["sheet"])
    assert not re.search(r'(?:src|href)="(?!data:)|<script', page)
    assert len(commands(page)) == page.count("$") >= 2  # Any other dollar is a formula left untypeset.

    practised = shlex.split(commands(page)[-1])
    meanings = {"PORT": practised[4], "RIG.toml": f"{name}-s1234.toml", "READINGS.csv": f"{name}-s1234.csv"}
    # With the practice rig in place of the laboratory's, the two commands are one.
    for words in dict.fromkeys(
        tuple(meanings.get(word, word) for word in shlex.split(c)) for c in commands(page)
    ):
        program, verb, *rest = (next(Path().glob("*.rig")) if word == "RUN.rig" else word for word in words)
        measures = verb in ("run", "compare")
        outcome = cli(verb, *rest, *["--yes"] * (verb == "run"), *["--json"] * measures)
        assert (program, outcome.status) == ("rigkit", 0), outcome.err
        if measures:
            assert max(comparison["en"] for comparison in outcome.json["comparisons"]) < 2


@pytest.mark.parametrize("name", sheet_names())
def test_an_id_decides_the_rig(name):
    handout = find_handout(name)
    first, again, other = (practice(handout, student) for student in ("Ada7", " ada7 ", "Ada8"))
    assert (first.command, first.files) == (again.command, again.files)
    assert list(first.files.values()) != list(other.files.values())


def test_a_students_rig_stays_the_same_from_one_release_to_the_next():
    assert (
        practice(find_handout("free-vibration"), "s1234").port
        == "sim://vibration?seed=784970732&mass=2.48&damping=7.7"
    )


def test_the_key_is_that_of_the_students_own_rig(tmp_path):
    (key,) = write_sheet("free-vibration", tmp_path / "key.html", student="Ada7", answers=True)
    sheet, rig = write_sheet("free-vibration", tmp_path / "sheet.html", student="Ada7")
    mass = float(re.search(r'(?m)^mass = "([\d.]+)', read(rig))[1])
    frequency = float(re.search(r"Natural frequency</td><td>([\d.]+)", read(key))[1])
    assert abs(mass - 2.5) > 0.2 and frequency == pytest.approx((6300 / mass) ** 0.5 / 6.2832, rel=0.015)
    assert "Answers" in read(key) and "Answers" not in read(sheet)


@pytest.mark.parametrize("name", APPARATUS)
def test_made_up_readings_say_so_and_give_back_what_was_planted(name):
    example = practice(find_handout(name), None)
    assert example.files[f"{name}-example.csv"] == sheet_file(f"{name}.csv")
    assert sheet_file(f"{name}.csv").startswith(NOTICE)
    result = example.result()
    assert not result.warnings
    if APPARATUS[name].fit:
        found, planted = result[APPARATUS[name].planted], float(example.planted.partition("=")[2])
        assert abs(found.value - planted) < 3 * found.u < 0.5 * planted


def test_an_id_is_text_and_never_a_path(cli, tmp_path):
    written = cli("sheet", "screw-jack", "--student", "../<b>Zoë</b>", "--json").json
    assert "../&lt;b&gt;Zoë" in read(written["sheet"])
    assert {Path(file).name for file in [written["sheet"], *written["files"]]} == {
        p.name for p in tmp_path.iterdir()
    }


def test_a_sheet_can_be_written_twice_but_replaces_nothing(cli, tmp_path):
    assert [cli("sheet", "governor").status for _ in range(2)] == [0, 0]
    Path("governor-example.csv").write_text("my readings")
    assert "never overwrites" in cli("sheet", "governor").err
    assert read("governor-example.csv") == "my readings" and len(list(tmp_path.glob("*.html"))) == 2


@pytest.mark.parametrize(
    ("arguments", "told"),
    [([], "screw-jack"), (["gyro-scope"], "'gyroscope'"), (["governor", "--student", " "], "ID")],
)
def test_mistakes_get_a_remedy(cli, arguments, told):
    assert told in cli("sheet", *arguments).err


def test_a_formula_becomes_a_picture_and_markup_stays_text():
    assert re.fullmatch(
        r'<p>&lt;i&gt; <span[^>]*><img alt="a&lt;b" [^>]*></span></p>\n', typeset("<i> $a<b$")
    )
