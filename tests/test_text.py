import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigkit.text import decode, printable


@given(st.text(st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufeff"), min_size=1))
def test_unicode_comes_back_with_or_without_a_mark(text):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32"):
        assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Zeit;Auslenkung (µm);Winkel (°)", "cp1252"),
        ("Время, мс;Сила, Н", "cp1251"),
        ("Прогиб;Угол", "cp1251"),
        ("弹簧 2.5 ± 0.1", "gbk"),
        ("Czas;Siła", "cp1250"),
        ("时间(ms),位移", "gbk"),
        ("時間[s],変位", "cp932"),
        ("시간,변위", "cp949"),
    ],
)
def test_a_windows_code_page_is_known_by_its_words(text, page):
    assert decode(f"{text}\n1;2\n".encode(page)) == f"{text}\n1;2\n"


def test_control_codes_are_made_harmless():
    assert printable("a\x1b[2J\x9bµ\n") == "a?[2J?µ\n"
