"""The small controls from which the pages are built. Whatever text they are given stays text."""

import html
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from rigkit.live.themes import Tone
from rigkit.text import printable

Box = TypeVar("Box", bound=QBoxLayout)
# A widget or a layout; one of them with its share of the spare room; or None for the spare room itself.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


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


class Choice(QComboBox):
    """A drop-down list of labels, each standing for a value."""

    def __init__(self, options: Mapping[str, Any], changed: Callable[[], object] | None = None) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.offer(options)
        self.view().installEventFilter(self)
        if changed:
            self.currentIndexChanged.connect(lambda _: changed())

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, options: Mapping[str, Any]) -> None:
        self._values = list(options.values())
        self.blockSignals(True)
        self.clear()
        self.addItems([printable(text) for text in options])
        self.setMinimumContentsLength(min(max(map(len, options), default=0), 12) * 2 // 3)
        self.blockSignals(False)

    def choose(self, value: Any) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # An open list would keep Esc for itself, and Esc must always stop the rig.
        asked = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if asked and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            self.hidePopup()
            event.ignore()
            return True
        return False


class _Primary(QPushButton):
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """A double click counts once. Its second half would answer a prompt that nobody has read."""


def set_tone(widget: QWidget, tone: Tone | None) -> None:
    if (widget.property("tone") or None) != tone:
        widget.setProperty("tone", tone or "")
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def set_tip(widget: QWidget, text: str) -> None:
    widget.setToolTip(f"<p>{html.escape(printable(text))}</p>" if text else "")


def button(
    text: str, pressed: Callable[[], object], kind: str = "", *, tip: str = "", latching: bool = False
) -> QPushButton:
    made = _Primary(text) if kind == "primary" else QPushButton(text)
    made.setObjectName(kind)
    made.setCheckable(latching)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    set_tip(made, tip)
    made.clicked.connect(lambda: pressed())
    return made


def tick_box(text: str, changed: Callable[[], object], *, ticked: bool = False) -> QCheckBox:
    made = QCheckBox(printable(text).replace("&", "&&"))
    made.setChecked(ticked)
    made.toggled.connect(lambda _: changed())
    return made


def number_box(
    value: float,
    unit: str,
    low: float,
    high: float,
    decimals: int,
    changed: Callable[[], object] | None = None,
) -> QDoubleSpinBox:
    made = QDoubleSpinBox()
    made.setDecimals(decimals)
    made.setRange(low, high)
    made.setValue(value)
    made.setSuffix(f" {unit}" if unit not in ("", "°") else unit)
    made.setKeyboardTracking(False)
    made.setMinimumWidth(90)
    if changed:
        made.valueChanged.connect(lambda _: changed())
    return made


def row(*parts: Part) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts)


def column(*parts: Part) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts)


def panel(layout: QLayout, kind: str = "", margin: int = 0) -> QFrame:
    frame = QFrame()
    frame.setObjectName(kind)
    frame.setLayout(layout)
    layout.setContentsMargins(margin, margin, margin, margin)
    return frame


def card(*parts: Part, margin: int = 10) -> QFrame:
    return panel(column(*parts), "card", margin)


def scrolling(*parts: Part, margin: int = 0) -> QScrollArea:
    """A column that gets a scroll bar where it would otherwise make the window too tall."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setWidget(panel(column(*parts), "plain", margin))
    return area


def split(*shares: tuple[QWidget, int], upright: bool = False) -> QSplitter:
    splitter = QSplitter(Qt.Orientation.Vertical if upright else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(8)
    for widget, _ in shares:
        splitter.addWidget(widget)
    splitter.setSizes([1000 * share for _, share in shares])
    return splitter


def _filled(box: Box, parts: tuple[Part, ...]) -> Box:
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(8)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item, stretch)
        else:
            box.addWidget(item, stretch)
    return box
