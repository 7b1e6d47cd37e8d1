"""The filter's controls."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QGridLayout, QWidget

from rigkit.live.labels import Label
from rigkit.live.layouts import column
from rigkit.live.scope.conditioning import Conditioning
from rigkit.live.widgets import Choice, number_box, tick_box


class FilterPanel(QWidget):
    """Ticking a stage shows the filtered signal. `Show raw` goes back without losing the settings."""

    def __init__(self, fastest: float, changed: Callable[[], object]) -> None:
        super().__init__()
        self.low, self.high = tick_box("Low pass", changed), tick_box("High pass", changed)
        self.notch, self.raw = tick_box("Mains notch", changed), tick_box("Show raw, to compare", changed)
        self.low_corner = number_box(float(f"{fastest / 50:.1g}"), "Hz", 0.01, fastest / 2, 2, changed)
        self.high_corner = number_box(min(1.0, fastest / 500), "Hz", 0.01, fastest / 2, 2, changed)
        self.mains = Choice({"50 Hz": 50.0, "60 Hz": 60.0}, changed)
        self.decimate = tick_box("Decimate", changed)
        self.factor = Choice({f"1 in {factor}": factor for factor in (2, 4, 10)}, changed)
        self.remark = Label(kind="small", wrap=True)
        grid = QGridLayout()
        stages = ((self.low, self.low_corner), (self.high, self.high_corner), (self.notch, self.mains))
        for line, (box, setting) in enumerate([*stages, (self.decimate, self.factor)]):
            grid.addWidget(box, line, 0)
            grid.addWidget(setting, line, 1)
        self.setLayout(column(grid, self.raw, self.remark))
        self.explain([])

    @property
    def conditioning(self) -> Conditioning:
        if self.raw.isChecked():
            return Conditioning()
        return Conditioning(
            self.low_corner.value() if self.low.isChecked() else None,
            self.high_corner.value() if self.high.isChecked() else None,
            self.mains.value if self.notch.isChecked() else None,
            self.factor.value if self.decimate.isChecked() else None,
        )

    def explain(self, too_slow: Sequence[str]) -> None:
        chosen = self.conditioning
        if chosen.low_pass and chosen.high_pass and chosen.low_pass <= chosen.high_pass:
            self.remark.say("Nothing passes: put the low pass above the high pass.", "warn")
        elif too_slow:
            self.remark.say(
                f"Sampled too slowly for a stage, which is left out: {', '.join(too_slow)}.", "warn"
            )
        else:
            self.remark.say("Filters change only what you see. The run stores the raw signal.", "muted")
