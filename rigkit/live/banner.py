"""The strip across the window that says what has happened, and offers the way on."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from rigkit.commissioning.ports import list_ports
from rigkit.live.labels import Label, set_tone
from rigkit.live.layouts import row
from rigkit.live.themes import Tone
from rigkit.live.widgets import Choice, button


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._label = Label(wrap=True)
        self._label.setMinimumWidth(1)
        self._action: Callable[[], object] | None = None
        self._standing: tuple[str, Tone, str, Callable[[str], object], str] | None = None
        self.port = _PortChoice({})
        self.port.setEditable(True)
        self.port.setMinimumWidth(220)
        self.act = button("", lambda: self._action and self._action())
        self._close = button("Close", self.dismiss)
        layout = row((self._label, 1), self.port, self.act, self._close)
        layout.setContentsMargins(10, 6, 8, 6)
        self.setLayout(layout)
        self.hide()

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self._label.text()

    def say(
        self, text: str, tone: Tone = "accent", verb: str = "", action: Callable[[], object] | None = None
    ) -> None:
        self._label.say(text)
        self._action = action
        self.act.setText(verb)
        self.act.setVisible(action is not None)
        self.port.hide()
        self._close.show()
        set_tone(self, tone)
        self.show()

    def offer_port(
        self, text: str, tone: Tone, verb: str, action: Callable[[str], object], port: str
    ) -> None:
        """Offer to connect again. It is the only way on, so it comes back after any other message."""
        self._standing = (text, tone, verb, action, port)
        self.say(text, tone, verb, lambda: action(self.port.currentText().strip() or port))
        self.port.offer({port: port})
        self.port.show()
        self._close.hide()

    def dismiss(self) -> None:
        if self._standing:
            self.offer_port(*self._standing)
        else:
            self.clear()

    def clear(self) -> None:
        self._standing = self._action = None
        self.hide()


class _PortChoice(Choice):
    def showPopup(self) -> None:
        # A board that is plugged in again may come back under another name.
        self.offer({name: name for name in [self.currentText(), *(found.port for found in list_ports())]})
        super().showPopup()


def sentence(error: Exception) -> str:
    """An error's message, which is written to follow "rigkit: ", as a sentence. Names keep their case."""
    text = str(error) or type(error).__name__
    return text[0].upper() + text[1:] if text.split(" ")[0].isalpha() else text
