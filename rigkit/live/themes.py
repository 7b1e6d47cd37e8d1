"""The light, dark and projector themes."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from rigkit.figures.shapes import PALETTE

Tone: TypeAlias = Literal["good", "warn", "bad", "muted", "accent"]


@dataclass(frozen=True)
class Theme:
    """`font` and `line` are in pixels. A tone never carries a meaning that words do not also give."""

    ground: str
    paper: str
    ink: str
    muted: str
    rule: str
    accent: str
    good: str
    warn: str
    bad: str
    series: tuple[str, ...]
    font: int = 14
    line: int = 1

    def colour(self, number: int) -> str:
        return self.series[number % len(self.series)]

    def tone(self, tone: Tone) -> str:
        return str(getattr(self, tone))


# The same hues as the report's, in the same order, with those changed that a dark ground would swallow.
_ON_DARK = ("#56B4E9", "#F0803C", "#1FC497", "#E091BD", "#F0E442", "#A5B4FF", "#BBBBBB")
THEMES = {
    "light": Theme(
        ground="#EEF1F4",
        paper="#FFFFFF",
        ink="#1B232C",
        muted="#566270",
        rule="#CBD2DA",
        accent="#0067A3",
        good="#00775A",
        warn="#8F5A00",
        bad="#B93A00",
        series=PALETTE,
    ),
    "dark": Theme(
        ground="#14181D",
        paper="#1F252C",
        ink="#E8ECF0",
        muted="#A0ABB8",
        rule="#3C4652",
        accent="#56B4E9",
        good="#3CCFA5",
        warn="#F0B84A",
        bad="#FF8F5E",
        series=_ON_DARK,
    ),
    "projector": Theme(
        ground="#FFFFFF",
        paper="#FFFFFF",
        ink="#000000",
        muted="#333333",
        rule="#8A8A8A",
        accent="#00558C",
        good="#00664C",
        warn="#7A4A00",
        bad="#A82F00",
        series=PALETTE,
        font=17,
        line=2,
    ),
}
_current = THEMES["light"]


def theme() -> Theme:
    """The theme in force."""
    return _current


def use_theme(name: str) -> None:
    global _current
    _current = THEMES[name]
