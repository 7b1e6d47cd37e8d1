import re

import pytest

from rigkit import Measured, Result, StorageError, write_report
from rigkit.figures import Plot, Polar, RotorPlane, Series, Vector
from rigkit.results import Caveat, Comparison, Working

HOSTILE = "<script>alert(1)</script> $\\bad{$"


def hostile_result():
    figures = [
        Plot(HOSTILE, HOSTILE, HOSTILE, [Series(HOSTILE, [1, 2], [3, 4], y_u=[0.1, 0.1])], log_y=True),
        Polar(HOSTILE, HOSTILE, [Vector(HOSTILE, 1.0, 30.0)]),
        RotorPlane(HOSTILE, [Vector(HOSTILE, 1.0, 30.0)], holes=8),
    ]
    value = Measured.of(2.0, 0.1, HOSTILE, HOSTILE)
    comparison = Comparison(HOSTILE, value, Measured(1.0, HOSTILE), causes=[HOSTILE])
    lines = [Working(HOSTILE, HOSTILE, HOSTILE)]
    return Result(
        HOSTILE,
        {HOSTILE: value},
        [comparison],
        [Caveat("x", HOSTILE)],
        figures,
        lines,
        [HOSTILE],
        [HOSTILE],
        True,
        HOSTILE,
        HOSTILE,
    )


def test_users_text_stays_text_and_nothing_is_fetched(tmp_path):
    page = write_report(hostile_result(), tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page + hostile_result()._repr_html_()
    assert [address[:5] for address in re.findall(r'(?:src|href)="([^"]*)', page)] == ["data:"] * 3
    assert "differs by +100.00 %" in page and "simulated rig" in page


def test_an_existing_report_is_not_replaced(tmp_path):
    (tmp_path / "report.html").write_text("precious")
    with pytest.raises(StorageError):
        write_report(Result("Title", {}), tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text() == "precious"


@pytest.mark.parametrize(
    ("measured", "theory", "unit", "en"),
    [(10.0, 11.0, "N", 1.0), (359.5, 0.0, "deg", 0.5), (10.0, 12.0, "N", 2.0)],
)
def test_the_verdict_follows_en(measured, theory, unit, en):
    comparison = Comparison("x", Measured.of(measured, 0.3, unit), Measured.of(theory, 0.4, unit))
    assert (comparison.en, comparison.agrees) == (pytest.approx(en), en <= 1)
