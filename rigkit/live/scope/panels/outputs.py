"""A slider for each of the board's outputs."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QWidget

from rigkit.acquisition.reader import Acquisition
from rigkit.experiments.shaft import RAMP_TIME
from rigkit.live.jobs import Jobs
from rigkit.live.labels import Label, Line
from rigkit.live.layouts import column, row
from rigkit.protocol.board import Output
from rigkit.results.tables import label

# However long since the last command, an output moves by no more than this many seconds of its ramp.
LONGEST_STEP = 0.1


class OutputPanel(QWidget):
    """A slider runs from the safe value to the highest, and its output follows it at a gentle rate."""

    def __init__(self, acquisition: Acquisition, commands: Jobs) -> None:
        super().__init__()
        self._acquisition, self._commands = acquisition, commands
        self._outputs = acquisition.board.outputs
        self.sliders = {output.name: QSlider(Qt.Orientation.Horizontal) for output in self._outputs}
        self._shares = dict.fromkeys(self.sliders, 0.0)
        self._readings = {name: Label("Off") for name in self.sliders}
        self._moved, self._notices = acquisition.now, 0
        layout = column()
        for name, slider in self.sliders.items():
            slider.setRange(0, 100)
            slider.setPageStep(5)
            # A turn of the wheel that was meant for the panel must not start a motor.
            slider.wheelEvent = lambda event: event.ignore()  # type: ignore[method-assign]
            layout.addLayout(row((Line(label(name)), 1), self._readings[name]))
            layout.addWidget(slider)
        self.setLayout(layout)

    def refresh(self) -> None:
        notices, self._notices = self._acquisition.history.notices(self._notices)
        if any(notice.code in ("tripped", "rebooted") for notice in notices):
            self.reset()
            self._commands.submit(self._acquisition.make_safe)  # Which also clears a trip.
        if self._commands.busy:
            return
        now = self._acquisition.now
        most, self._moved = min(now - self._moved, LONGEST_STEP) / RAMP_TIME, now
        for output in self._outputs:
            wanted, share = self.sliders[output.name].value() / 100, self._shares[output.name]
            if wanted != share:
                self._acquisition.halted = False
                self._set(output, min(max(wanted, share - most), share + most))

    def reset(self) -> None:
        """Show the outputs as safe, and let no command that is under way undo that."""
        self._acquisition.halted = True
        for name, slider in self.sliders.items():
            slider.setEnabled(False)  # Takes the handle from a mouse that still holds it.
            slider.setValue(0)
            slider.setEnabled(True)
            self._shares[name] = 0.0
            self._readings[name].say("Off")

    def _set(self, output: Output, share: float) -> None:
        self._shares[output.name] = share
        self._readings[output.name].say(f"{100 * share:.0f} %" if share else "Off", "bad" if share else None)
        value = min(output.safe + share * (output.high - output.safe), output.high)
        self._commands.submit(partial(self._acquisition.set_output, output.name, value))
