"""Notes and markers, stored in the run at the moment they were made."""

from collections import deque
from functools import partial

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from rigkit.live.layouts import row
from rigkit.live.page import Page
from rigkit.live.widgets import button
from rigkit.recordings.recording import Note

# The traces reach back a minute, so older notes need not be kept for drawing.
SHOWN = 50


class NoteBox(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, self._markers = page, 0
        self.notes: deque[Note] = deque(maxlen=SHOWN)
        self.entry = QLineEdit()
        self.entry.setPlaceholderText("Type a note")
        self.entry.returnPressed.connect(self._add)
        self.mark = button("Mark", self._add, tip="Store the note, or a numbered marker, in the run")
        self.setLayout(row((self.entry, 1), self.mark))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Keep the Enter that ends a note from also pressing Next."""

    def _add(self) -> None:
        acquisition = self._page.acquisition
        if acquisition is None or (recorder := acquisition.recorder) is None:
            self._page.banner.say("Notes are stored in the run, so they need a recording under way.", "warn")
            return
        if not (text := self.entry.text().strip()):
            self._markers += 1
            text = f"Marker {self._markers}"
        note = Note(acquisition.now, text)
        self.entry.clear()
        self._page.setFocus()
        store = partial(recorder.write, lambda writer: writer.add_note(note))
        self._page.writing.submit(store, lambda _: self.notes.append(note))
