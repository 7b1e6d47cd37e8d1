"""Rows, columns and cards."""

from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

Box = TypeVar("Box", bound=QBoxLayout)
# A widget or a layout; one of them with its share of the spare room; or None for the spare room itself.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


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
