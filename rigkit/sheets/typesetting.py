"""Markdown to HTML that stands alone: diagrams are embedded, and formulas are drawn as outlines."""

import base64
import functools
import html
import re
from collections.abc import Sequence
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from ziamath.zmath import Latex

from rigkit.sheets.handouts import sheet_file

# Formulas are drawn at this size and scaled to the text. Their font has smaller letters than the text's.
SIZE, ENLARGED = 24.0, 1.12


def typeset(markdown: str) -> Markup:
    """Any HTML in `markdown` is shown as text."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(dollarmath_plugin, renderer=lambda tex, how: _formula(tex, how["display_mode"]))
    parser.add_render_rule("image", _diagram)
    # A line may break after any picture, so punctuation is moved inside its formula's span, which does not.
    return Markup(re.sub(r"(<img [^>]*>)</span>([.,:;?)]+)", r"\1\2</span>", parser.render(markdown)))


def _embedded(svg: str) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def _diagram(_: Any, tokens: Sequence[Token], index: int, *__: Any) -> str:
    caption, source = (
        html.escape(tokens[index].content),
        _embedded(sheet_file(str(tokens[index].attrs["src"]))),
    )
    return f'<img class="diagram" alt="{caption}" src="{source}"><span class="caption">{caption}</span>'


@functools.cache
def _formula(tex: str, displayed: bool) -> str:
    """An image needs no font or script of the reader's, so it prints the same from any browser."""
    drawn = Latex(tex, size=SIZE, inline=not displayed)
    svg = drawn.svgxml()
    _, top, width, height = (float(number) for number in svg.attrib["viewBox"].split())
    em = ENLARGED / SIZE
    style = f"width:{width * em:.2f}em;vertical-align:{-(top + height) * em:.2f}em"
    return f'<img alt="{html.escape(tex)}" style="{style}" src="{_embedded(drawn.svg())}">'
