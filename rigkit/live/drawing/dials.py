"""The round figures: vectors on a polar plot, and a rotor's face with its masses."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QWidget

from rigkit.figures.shapes import Polar, RotorPlane, Vector
from rigkit.live.labels import Label
from rigkit.live.layouts import column
from rigkit.live.style import blend, font
from rigkit.live.themes import theme
from rigkit.text import printable

# Shares of the rotor's radius.
MASS_CIRCLE, ROTATION_CIRCLE = 0.78, 0.33
_CENTRED = Qt.AlignmentFlag.AlignCenter


class DialView(QWidget):
    """Each vector or mass is numbered, so that none is told by its colour alone."""

    def __init__(self) -> None:
        super().__init__()
        self.figure: Polar | RotorPlane | None = None
        self._title, self._face = Label(kind="heading", wrap=True), _Face()
        self.legend, self._caption = Label(wrap=True), Label(kind="small", tone="muted", wrap=True)
        for label in (self._title, self.legend, self._caption):
            label.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        layout = column(None, self._title, (self._face, 100), self.legend, self._caption, None)
        layout.setSpacing(2)
        self.setLayout(layout)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._face.setMaximumHeight(max(self.width(), self._face.minimumHeight()))

    def show_figure(self, figure: Polar | RotorPlane) -> None:
        self.figure = self._face.figure = figure
        self._title.say(figure.title)
        if isinstance(figure, Polar):
            lines = [f"{v.label}: {v.size:.3g} {figure.unit} at {v.angle % 360:.0f}°" for v in figure.vectors]
            self._caption.say(f"Angle: {figure.angle_label}", "muted")
        else:
            lines = [f"{m.label}: {m.size:.2f} g at {m.angle % 360:.0f}°" for m in figure.masses]
            sense = "with" if figure.scale == figure.rotation else "against"
            self._caption.say(f"Angles run from the mark, {sense} the rotation", "muted")
        nothing = "No reading" if isinstance(figure, Polar) else "Nothing added"
        self.legend.say("\n".join(f"({n}) {line}" for n, line in enumerate(lines, 1)) or nothing)
        self._face.update()


class _Face(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figure: Polar | RotorPlane | None = None
        self.setMinimumSize(110, 110)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() / 2, self.height() / 2)
            radius = min(self.width() / 2 - 2.6 * theme().font, self.height() / 2 - 1.4 * theme().font)
            if isinstance(self.figure, Polar):
                _draw_polar(_Dial(painter, radius, clockwise=True), self.figure)
            elif self.figure:
                _draw_rotor(_Dial(painter, radius, clockwise=self.figure.scale == "clockwise"), self.figure)


class _Dial:
    """Drawing at a share of the radius and an angle in degrees from the top."""

    def __init__(self, painter: QPainter, radius: float, *, clockwise: bool) -> None:
        self.painter, self.radius, self._sense = painter, radius, 1 if clockwise else -1

    def at(self, share: float, angle: float) -> QPointF:
        turn = math.radians(self._sense * angle)
        return QPointF(math.sin(turn), -math.cos(turn)) * (share * self.radius)

    def line(self, points: Sequence[QPointF], colour: str, width: float = 1) -> None:
        self.painter.setPen(QPen(QColor(colour), width, c=Qt.PenCapStyle.FlatCap))
        self.painter.drawPolyline(QPolygonF(points))

    def disc(self, centre: QPointF, radius: float, edge: str, fill: str | None = None) -> None:
        self.painter.setPen(QColor(edge))
        self.painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        self.painter.drawEllipse(centre, radius, radius)

    def words(self, centre: QPointF, text: str, colour: str, *, bold: bool = False) -> None:
        self.painter.setPen(QColor(colour))
        self.painter.setFont(font(0.82, bold=bold))
        self.painter.drawText(QRectF(centre.x() - 100, centre.y() - 20, 200, 40), _CENTRED, printable(text))

    def arrow(self, points: Sequence[QPointF], colour: str) -> None:
        tip, along = points[-1], points[-1] - points[-2]
        if not (length := math.hypot(along.x(), along.y())):
            return
        back = along * (min(9 + 2 * theme().line, length) / length)
        side = QPointF(-back.y(), back.x()) * 0.42
        self.line([*points[:-1], tip - back * 0.9], colour, theme().line + 1.5)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(colour))
        self.painter.drawPolygon(QPolygonF([tip, tip - back + side, tip - back - side]))

    def badge(self, centre: QPointF, number: int, colour: str, radius: float) -> None:
        self.disc(centre, radius, theme().paper, colour)
        self.words(centre, str(number), theme().paper, bold=True)

    def scale(self, zero: str) -> None:
        for angle in range(0, 360, 30):
            self.line([QPointF(), self.at(1, angle)], theme().rule)
            if self.radius > 6 * theme().font or angle % 90 == 0:
                out = theme().font * (0.7 + 0.7 * abs(math.sin(math.radians(angle))))
                self.words(self.at(1 + out / self.radius, angle), f"{angle}°" if angle else zero, theme().ink)


def _draw_polar(dial: _Dial, polar: Polar) -> None:
    largest = max((v.size for v in polar.vectors if _drawable(v)), default=0.0) or 1.0
    decade = 10.0 ** math.floor(math.log10(largest))
    rim = decade * next(step for step in (1, 2, 3, 4, 6, 8, 10, 20) if step * decade >= 1.1 * largest)
    dial.scale("0°")
    for share in (0.5, 1.0):
        dial.disc(QPointF(), share * dial.radius, theme().muted if share == 1 else theme().rule)
        dial.words(dial.at(share - 0.14, 135), f"{share * rim:.3g}" if polar.vectors else "", theme().muted)
    for number, vector in enumerate(polar.vectors):
        if _drawable(vector):
            colour, share, size = theme().colour(number), vector.size / rim, 0.6 * theme().font
            dial.arrow([QPointF(), dial.at(share, vector.angle)], colour)
            dial.badge(dial.at(share + (size + 1) / dial.radius, vector.angle), number + 1, colour, size)


def _draw_rotor(dial: _Dial, plane: RotorPlane) -> None:
    t = theme()
    metal = blend(t.ink, t.paper, 0.07)
    dial.disc(QPointF(), dial.radius, t.muted, metal)
    dial.scale("0° (mark)")
    dial.line([dial.at(0.88, 0), dial.at(1, 0)], t.ink, 7)
    for hole in range(plane.holes):
        dial.disc(dial.at(MASS_CIRCLE, 360 * hole / plane.holes), 3, t.muted, t.paper)
    dial.disc(QPointF(), ROTATION_CIRCLE * dial.radius, metal, metal)
    sense = 1 if plane.rotation == plane.scale else -1
    dial.arrow([dial.at(ROTATION_CIRCLE, sense * angle) for angle in (*range(40, 300, 6), 318)], t.ink)
    dial.words(QPointF(), "turns", t.ink)
    for number, mass in enumerate(plane.masses):
        if _drawable(mass):
            dial.badge(dial.at(MASS_CIRCLE, mass.angle), number + 1, t.colour(number + 1), 0.8 * t.font)
            below = 1.4 * t.font * (1 if math.cos(math.radians(mass.angle)) > -0.2 else -1)
            place = dial.at(MASS_CIRCLE - 0.08, mass.angle) + QPointF(0, below)
            dial.words(place, f"{mass.size:.2f} g", t.ink, bold=True)


def _drawable(vector: Vector) -> bool:
    return math.isfinite(vector.size + vector.angle)
