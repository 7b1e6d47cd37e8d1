"""Labels. Whatever text they are given stays text, and none is ever cut off without showing it."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from rigkit.live.themes import Tone
from rigkit.text import printable


class Label(QLabel):
    """`kind` is a name in the style sheet."""

    def __init__(
        self, text: str = "", kind: str = "", tone: Tone | None = None, *, wrap: bool = False
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setObjectName(kind)
        self.setWordWrap(wrap)
        self.say(text, tone)

    def say(self, text: str, tone: Tone | None = None) -> None:
        self.setText(printable(text))
        set_tone(self, tone)


class Line(Label):
    """A label that takes the room there is, so that a long path or name cannot widen the window."""

    def __init__(self, text: str = "", kind: str = "", tone: Tone | None = None) -> None:
        super().__init__(text, kind, tone)
        self.setMinimumWidth(1)

    def say(self, text: str, tone: Tone | None = None) -> None:
        if text != self.text():
            set_tip(self, text)
        super().say(text, tone)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            text = self._fitted(painter)
            painter.drawText(self.rect(), self.alignment() | Qt.AlignmentFlag.AlignVCenter, text)

    def _fitted(self, painter: QPainter) -> str:
        return painter.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width() + 1)


class Reading(Line):
    """A number, in smaller type if need be. With a digit cut off it would be another number."""

    def __init__(self, kind: str = "") -> None:
        super().__init__(kind=kind)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def _fitted(self, painter: QPainter) -> str:
        font = painter.font()
        while QFontMetrics(font).horizontalAdvance(self.text()) > self.width() and font.pixelSize() > 1:
            font.setPixelSize(font.pixelSize() - 1)
        painter.setFont(font)
        return self.text()


def set_tone(widget: QWidget, tone: Tone | None) -> None:
    if (widget.property("tone") or None) != tone:
        widget.setProperty("tone", tone or "")
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def set_tip(widget: QWidget, text: str) -> None:
    widget.setToolTip(f"<p>{html.escape(printable(text))}</p>" if text else "")
