"""The small controls from which the pages are built. Whatever text they are given stays text."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QPushButton,
)

from rigkit.live.labels import set_tip
from rigkit.text import printable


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
        self.setMinimumContentsLength(min(max(map(len, options), default=0), 14) * 2 // 3 + 1)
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
