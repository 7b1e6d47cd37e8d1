"""A result: its numbers beside theory, its warnings, and its figures."""

import html
import math
from collections.abc import Iterator

from PySide6.QtWidgets import QTextBrowser, QWidget

from rigkit.live.drawing.gallery import Gallery
from rigkit.live.layouts import card, row, split
from rigkit.live.style import blend
from rigkit.live.themes import Tone, theme
from rigkit.results import Result
from rigkit.results.tables import LEGEND, NUMBER_HEADING, Table, causes, tables
from rigkit.text import printable

# A numbered table with more columns than this is cut into several, each led by the numbers.
MOST_COLUMNS = 4
_VERDICTS: dict[str, tuple[str, Tone]] = {"agrees": ("✓ ", "good"), "differs": ("✕ ", "bad")}


class Numbers(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self._content: Result | str = ""

    def show_content(self, content: Result | str) -> None:
        """A result, or the reason why there is none."""
        self._content, place = content, self.verticalScrollBar().value()
        self.setHtml(_paragraph(content, "warn") if isinstance(content, str) else "".join(_parts(content)))
        self.verticalScrollBar().setValue(place)

    def restyle(self) -> None:
        self.show_content(self._content)


class ResultView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.numbers, self.gallery = Numbers(), Gallery()
        self.setLayout(row(split((card(self.numbers), 12), (card(self.gallery, margin=6), 10))))

    def show_content(self, content: Result | str) -> None:
        self.result = content if isinstance(content, Result) else None
        self.numbers.show_content(content)
        self.gallery.show_figures(self.result.figures if self.result else ())


def _parts(result: Result) -> Iterator[str]:
    """Doubts come first, so that nobody copies a number without having seen them."""
    yield from (_paragraph(f"▲ {caveat.message}", "warn") for caveat in result.warnings)
    yield from (f"<b>{_paragraph(line)}</b>" for line in result.advice)
    found = tables(result)
    if result.comparisons:
        yield _table(found.pop())
        yield from (_paragraph(f"Why it may differ: {cause}") for cause in causes(result))
        yield _paragraph(LEGEND, "muted")
    yield from (_table(part) for table in found for part in _narrowed(table))
    yield from (_paragraph(f"Assumed: {line}", "muted") for line in result.assumed)
    if result.simulated:
        yield _paragraph("The rig was simulated.", "muted")


def _narrowed(table: Table) -> Iterator[Table]:
    if table.headings[0] != NUMBER_HEADING:
        yield table
        return
    columns = len(table.headings) - 1
    each = math.ceil(columns / math.ceil(columns / MOST_COLUMNS))
    for first in range(1, len(table.headings), each):
        cut = [[line[0], *line[first : first + each]] for line in (table.headings, *table.rows)]
        yield Table(table.title if first == 1 else f"{table.title}, continued", cut[0], cut[1:])


def _table(table: Table) -> str:
    stripe = f' bgcolor="{blend(theme().ink, theme().paper, 0.06)}"'
    head = "".join(f'<th align="left">{_text(heading, "muted")}</th>' for heading in table.headings)
    body = "".join(
        f"<tr{'' if number % 2 else stripe}>{''.join(map(_cell, line))}</tr>"
        for number, line in enumerate(table.rows)
    )
    title = f'<p style="margin: 10px 0 2px"><b>{_text(table.title)}</b></p>'
    return f'{title}<table width="99%" cellspacing="0" cellpadding="4"><tr>{head}</tr>{body}</table>'


def _cell(text: str) -> str:
    sign, tone = _VERDICTS.get(text.partition(" ")[0], ("", None))
    unbroken = text.replace(" ± ", "\xa0±\xa0").replace(" %", "\xa0%")
    return f"<td>{_text(sign.replace(' ', chr(0xA0)) + unbroken, tone)}</td>"


def _paragraph(text: str, tone: Tone | None = None) -> str:
    return f'<p style="margin: 5px 0">{_text(text, tone)}</p>'


def _text(text: str, tone: Tone | None = None) -> str:
    colour = theme().tone(tone) if tone else theme().ink
    return f'<span style="color: {colour}">{html.escape(printable(text))}</span>'
