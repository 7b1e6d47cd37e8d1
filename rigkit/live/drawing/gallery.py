"""Any number of figures in the room there is: as many as fit side by side, and the rest on other pages."""

import itertools
from collections.abc import Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from rigkit.figures import Figure, Plot, RotorPlane
from rigkit.live.drawing.dials import DialView
from rigkit.live.drawing.pager import Pager
from rigkit.live.drawing.plots import PlotView
from rigkit.live.layouts import column, panel, row
from rigkit.live.themes import theme
from rigkit.live.widgets import button

# The least width and height in which a figure can be read, in heights of the theme's font.
PLOT_ROOM, DIAL_ROOM = (30, 19), (16, 22)
SHARED_HEIGHT = 34


class Gallery(QWidget):
    """`extra` is a named widget that can be shown in the figures' place.

    `live` figures change several times a second, and have `extra` below them if there is room.
    """

    def __init__(self, extra: tuple[str, QWidget] | None = None, *, live: bool = False) -> None:
        super().__init__()
        self.figures: Sequence[Figure] = ()
        self._pages: list[list[Figure]] = []
        self._extra, self._with_extra, self._live = extra, False, live
        self._plots: list[PlotView] = []
        self._dials: list[DialView] = []
        self._placed: list[tuple[QWidget, int, int]] = []
        self.pager, self._grid = Pager(self._turned), QGridLayout()
        self.swap = button(extra[0] if extra else "", self._show_page, latching=True)
        self._sheet, self._bar = panel(self._grid), panel(row((self.pager, 1), self.swap))
        self.setLayout(column(self._bar, (self._sheet, 3), *([(extra[1], 2)] if extra else [])))
        self.setMinimumSize(260, 150)

    def show_figures(self, figures: Sequence[Figure], *, with_extra: bool = False) -> None:
        self.figures, self._with_extra = figures, with_extra
        self._arrange()

    def turn_to_first(self) -> None:
        self.pager.select(0)
        self._turned()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def restyle(self) -> None:
        self._arrange()

    @property
    def _extra_below(self) -> bool:
        return self._live and self._with_extra and self.height() >= SHARED_HEIGHT * theme().font

    def _room(self, figure: Figure) -> tuple[int, int]:
        """How many figures of its kind fit across, and how many down."""
        wide, high = PLOT_ROOM if isinstance(figure, Plot) else DIAL_ROOM
        down = 1 if self._extra_below else self.height() // (high * theme().font)
        return max(self.width() // (wide * theme().font), 1), max(down, 1)

    def _arrange(self) -> None:
        self._pages = []
        for _, group in itertools.groupby(self.figures, lambda figure: isinstance(figure, Plot)):
            alike = list(group)
            across, down = self._room(alike[0])
            self._pages += [alike[at : at + across * down] for at in range(0, len(alike), across * down)]
        short = [_name(page) for page in self._pages]
        named = zip(short, self._pages, strict=True)
        self.pager.offer([name if short.count(name) == 1 else page[0].title for name, page in named])
        swappable = bool(self._with_extra and self._pages and not self._extra_below)
        self.swap.setVisible(swappable)
        self.swap.setChecked(swappable and self.swap.isChecked())
        self._bar.setVisible(swappable or len(self._pages) > 1)
        self._show_page()

    def _turned(self) -> None:
        self.swap.setChecked(False)
        self._show_page()

    def _show_page(self) -> None:
        page = self._pages[self.pager.number] if self._pages and not self.swap.isChecked() else []
        if self._extra:
            self._extra[1].setVisible(self._with_extra and (self._extra_below or not page))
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


def _name(page: Sequence[Figure]) -> str:
    if all(isinstance(figure, RotorPlane) for figure in page):
        return "Where the masses go"
    return ", ".join(dict.fromkeys(figure.title.partition(":")[0] for figure in page))
