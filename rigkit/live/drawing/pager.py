"""Choosing one of several pages: by tabs if their names fit, and otherwise from a list."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QTabBar, QWidget

from rigkit.live.layouts import panel, row
from rigkit.live.widgets import Choice, button
from rigkit.text import printable


class Pager(QWidget):
    def __init__(self, turned: Callable[[], object]) -> None:
        super().__init__()
        self.names: Sequence[str] = ()
        self.number, self._turned = 0, turned
        self._tabs, self._list = QTabBar(), Choice({})
        self._tabs.setDrawBase(False)
        self._tabs.setExpanding(False)
        self._tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._tabs.tabBarClicked.connect(self._turn)
        self._tabs.currentChanged.connect(self._turn)
        self._list.activated.connect(self._turn)
        back = button("‹", lambda: self._turn((self.number - 1) % len(self.names)), tip="The page before")
        on = button("›", lambda: self._turn((self.number + 1) % len(self.names)), tip="The next page")
        self._listed = panel(row((self._list, 1), back, on))
        self.setLayout(row(self._tabs, self._listed))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def offer(self, names: Sequence[str]) -> None:
        """Turn to the first page that is new, or else stay on the same one."""
        if names != self.names:
            new = [name for name in names if name not in self.names]
            stay = new[:1] or self.names[self.number : self.number + 1]
            self.names = names
            self._tabs.blockSignals(True)
            while self._tabs.count():
                self._tabs.removeTab(0)
            for name in names:
                self._tabs.addTab(printable(name).replace("&", "&&"))
            self._tabs.updateGeometry()  # A hidden tab bar does not tell its layout that it has grown.
            self._list.offer({f"{n + 1} of {len(names)}: {name}": n for n, name in enumerate(names)})
            self.select(names.index(stay[0]) if stay and stay[0] in names else 0)
        self._choose_form()

    def select(self, number: int) -> None:
        self.number = number
        self._tabs.blockSignals(True)
        self._tabs.setCurrentIndex(number)
        self._tabs.blockSignals(False)
        self._list.setCurrentIndex(number)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._choose_form()

    def _choose_form(self) -> None:
        fits = self._tabs.sizeHint().width() <= self.width()
        self._tabs.setVisible(fits)
        self._listed.setVisible(not fits)

    def _turn(self, number: int) -> None:
        if number >= 0:
            self.select(number)
            self._turned()
