"""Dressing Qt's widgets in the theme."""

from typing import get_args

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from rigkit.live.themes import Theme, Tone, theme

# An emergency stop is red on yellow in every theme, as it is on the bench.
STOP_RED, STOP_YELLOW = "#C8102E", "#FFD200"


def font(scale: float = 1.0, *, bold: bool = False) -> QFont:
    chosen = QFont()
    chosen.setPixelSize(round(theme().font * scale))
    chosen.setBold(bold)
    return chosen


def blend(colour: str, ground: str, share: float) -> str:
    """`share` of a colour over a ground, as a solid colour, which is quicker to draw than a clear one."""
    top, under = QColor(colour), QColor(ground)
    pairs = ((top.red(), under.red()), (top.green(), under.green()), (top.blue(), under.blue()))
    return "#" + "".join(f"{round(share * a + (1 - share) * b):02x}" for a, b in pairs)


def dress(window: QWidget) -> None:
    """Apply the theme in force. A widget that draws for itself has a `restyle` method."""
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("fusion")
    QApplication.setPalette(_palette(theme()))
    window.setStyleSheet(_sheet(theme()))
    for child in window.findChildren(QWidget):
        if restyle := getattr(child, "restyle", None):
            restyle()


def _palette(t: Theme) -> QPalette:
    palette, role = QPalette(QColor(t.paper), QColor(t.ground)), QPalette.ColorRole
    colours = {role.Base: t.paper, role.Highlight: t.accent, role.HighlightedText: t.paper}
    colours |= {role.PlaceholderText: t.muted, role.Link: t.accent, role.Accent: t.accent}
    for each, colour in colours.items():
        palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(each, QColor(t.ink))
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(blend(t.ink, t.paper, 0.4)))
    return palette


def _sheet(t: Theme) -> str:
    wash, faint, edge = (
        blend(t.accent, t.paper, 0.16),
        blend(t.ink, t.paper, 0.4),
        blend(t.ink, t.paper, 0.35),
    )
    tones = "".join(
        f"""QLabel[tone="{tone}"] {{ color: {t.tone(tone)}; }}
        #lamp[tone="{tone}"] {{ background: {blend(t.tone(tone), t.paper, 0.14)}; }}
        #banner[tone="{tone}"] {{
            background: {blend(t.tone(tone), t.paper, 0.16)}; border: 1px solid {t.tone(tone)};
            border-left-width: 8px; border-radius: 4px; }}"""
        for tone in get_args(Tone)
    )
    return f"""
        QWidget {{ font-size: {t.font}px; }}
        #card {{ background: {t.paper}; border: 1px solid {t.rule}; border-radius: 6px; }}
        #title {{ font-size: {t.font + 6}px; font-weight: bold; }}
        #heading {{ font-weight: bold; color: {t.muted}; }}
        #prompt {{ font-size: {t.font + 4}px; }}
        #readout {{ font-size: {round(2.2 * t.font)}px; font-weight: bold; }}
        #remark {{
            font-size: {t.font + 1}px; font-weight: bold;
            background: {wash}; border-radius: 4px; padding: 6px; }}
        #lamp {{ font-size: {t.font + 2}px; font-weight: bold; border-radius: 4px; padding: 4px; }}
        #record:checked {{
            color: {t.bad}; border-color: {t.bad}; background: {blend(t.bad, t.paper, 0.12)}; }}
        #small {{ font-size: {t.font - 2}px; }}
        QPushButton {{
            background: {t.paper}; border: 1px solid {edge}; border-radius: 4px;
            padding: 5px 10px; outline: none; }}
        QPushButton:hover, QPushButton:focus {{ border-color: {t.accent}; }}
        QPushButton:checked, QPushButton:pressed {{ background: {wash}; border-color: {t.accent}; }}
        #primary {{ background: {t.accent}; color: {t.paper}; font-weight: bold; padding: 7px 26px; }}
        QPushButton:disabled, #primary:disabled {{
            background: {t.ground}; color: {faint}; border-color: {t.rule}; }}
        #stop {{
            background: {STOP_RED}; color: white; border: 3px solid {STOP_YELLOW}; border-radius: 8px;
            font-size: {t.font + 4}px; font-weight: bold; padding: 6px 24px; }}
        #stop:pressed {{ background: {blend(STOP_RED, "black", 0.7)}; }}
        QLineEdit {{ border: 1px solid {edge}; border-radius: 4px; padding: 4px; background: {t.paper}; }}
        QLineEdit:focus {{ border-color: {t.accent}; }}
        QLineEdit:disabled {{ background: {t.ground}; border-color: {t.rule}; }}
        QAbstractSpinBox QLineEdit, QComboBox QLineEdit {{ border: none; padding: 0; }}
        QSlider::groove {{ height: 6px; background: {t.rule}; border-radius: 3px; }}
        QSlider::handle {{ width: 18px; margin: -6px 0; border-radius: 9px; background: {t.accent}; }}
        QCheckBox::indicator:unchecked {{ border: 1px solid {t.muted}; border-radius: 2px; }}
        QListWidget, QTextBrowser, QScrollArea, #plain {{
            background: {t.paper}; border: none; outline: none; }}
        QListWidget::item {{ padding: 4px; border-radius: 4px; }}
        QListWidget::item:selected {{ background: {wash}; color: {t.ink}; }}
        QTabWidget::pane {{ border: none; }}
        QTabBar::tab {{ padding: 6px 9px; color: {t.muted}; border-bottom: 3px solid transparent; }}
        QTabBar::tab:selected {{ color: {t.ink}; border-bottom-color: {t.accent}; }}
        QSplitter::handle {{ background: transparent; }}
        QProgressBar {{ background: {t.rule}; border: none; border-radius: 3px; max-height: 6px; }}
        QProgressBar::chunk {{ background: {t.accent}; border-radius: 3px; }}
        {tones}"""
