"""Any number of figures in the room there is: as many as fit side by side, and the rest behind tabs."""

import itertools
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QTabBar, QWidget

from rigkit.figures import Figure, Plot
from rigkit.live.drawing.dials import DialView
from rigkit.live.drawing.plots import PlotView
from rigkit.live.layouts import column, panel
from rigkit.live.themes import theme
from rigkit.text import printable

# The least width and height in which a figure can be read, in heights of the theme's font.
PLOT_ROOM, DIAL_ROOM = (30, 19), (16, 22)


class Gallery(QWidget):
    """`extra` is a named page that follows the figures. `live` figures change several times a second."""

    def __init__(self, extra: tuple[str, QWidget] | None = None, *, live: bool = False) -> None:
        super().__init__()
        self.figures: Sequence[Figure] = ()
        self._pages: list[list[Figure]] = []
        self._extra, self._with_extra, self._live = extra, False, live
        self._plots: list[PlotView] = []
        self._dials: list[DialView] = []
        self._placed: list[tuple[QWidget, int, int]] = []
        self.tabs = QTabBar()
        self.tabs.setDrawBase(False)
        self.tabs.setExpanding(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.currentChanged.connect(lambda _: self._show_page())
        self._grid = QGridLayout()
        self._sheet = panel(self._grid)
        self.setLayout(column(self.tabs, (self._sheet, 1), *([(extra[1], 1)] if extra else [])))
        self.setMinimumSize(260, 150)

    def show_figures(self, figures: Sequence[Figure], *, with_extra: bool = False) -> None:
        self.figures, self._with_extra = figures, with_extra
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def restyle(self) -> None:
        self._arrange()

    def _room(self, figure: Figure) -> tuple[int, int]:
        """How many figures of its kind fit across, and how many down."""
        wide, high = PLOT_ROOM if isinstance(figure, Plot) else DIAL_ROOM
        return max(self.width() // (wide * theme().font), 1), max(self.height() // (high * theme().font), 1)

    def _arrange(self) -> None:
        self._pages = []
        for _, group in itertools.groupby(self.figures, lambda figure: isinstance(figure, Plot)):
            alike = list(group)
            across, down = self._room(alike[0])
            self._pages += [alike[at : at + across * down] for at in range(0, len(alike), across * down)]
        names = [", ".join(dict.fromkeys(f.title.partition(":")[0] for f in page)) for page in self._pages]
        names += [self._extra[0]] if self._extra and self._with_extra else []
        names = [printable(name).replace("&", "&&") for name in names]
        before = [self.tabs.tabText(tab) for tab in range(self.tabs.count())]
        if names != before:
            chosen = self.tabs.tabText(self.tabs.currentIndex())
            self.tabs.blockSignals(True)
            for _ in before:
                self.tabs.removeTab(0)
            for name in names:
                self.tabs.addTab(name)
            self.tabs.setCurrentIndex(names.index(chosen) if chosen in names and len(before) > 1 else 0)
            self.tabs.blockSignals(False)
        self.tabs.setVisible(len(names) > 1)
        self._show_page()

    def _show_page(self) -> None:
        number = self.tabs.currentIndex()
        page = self._pages[number] if 0 <= number < len(self._pages) else []
        if self._extra:
            self._extra[1].setVisible(self._with_extra and not page)
            self._sheet.setVisible(bool(page) or not self._with_extra)
        across = min(self._room(page[0])[0], len(page)) if page else 1
        placed = [(self._view(figure, place), *divmod(place, across)) for place, figure in enumerate(page)]
        if placed != self._placed:
            for view, *_ in self._placed:
                self._grid.removeWidget(view)
                view.hide()
            for view, down, along in placed:
                view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
                self._grid.addWidget(view, down, along)
                view.show()
            self._placed = placed

    def _view(self, figure: Figure, place: int) -> QWidget:
        """Views are used again, since a live figure changes several times a second."""
        if isinstance(figure, Plot):
            if place == len(self._plots):
                self._plots.append(PlotView(live=self._live))
            if self._plots[place].figure is not figure:
                self._plots[place].show_figure(figure)
            return self._plots[place]
        if place == len(self._dials):
            self._dials.append(DialView())
        self._dials[place].show_figure(figure)
        return self._dials[place]
