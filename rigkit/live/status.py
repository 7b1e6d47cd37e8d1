"""The strip along the bottom: the link, the true rates, lost samples, clipping and the run file."""

import time

from PySide6.QtWidgets import QWidget

from rigkit.acquisition.reader import Acquisition
from rigkit.live.banner import Banner
from rigkit.live.labels import Label, Line
from rigkit.live.layouts import row
from rigkit.recordings.recording import Channel

# One clipped sample is shown for this long, so that it can be read.
CLIPPING_SECONDS = 2.0
# Longer than any pause between the messages of a sound board.
QUIET_SECONDS = 1.2


class StatusStrip(QWidget):
    """It also puts the board's notices in the banner."""

    def __init__(self, banner: Banner) -> None:
        super().__init__()
        self._banner = banner
        self.link, self.rates, self.recording = Line(), Line(), Line()
        self.lost, self.clipping = Label(), Line()
        self.clipping.setMinimumWidth(110)
        layout = row(self.link, self.rates, self.lost, self.clipping, None, self.recording)
        layout.setSpacing(22)
        self.setLayout(layout)
        self._watched: Acquisition | None = None
        self._notices, self._latest, self._heard, self._silence = 0, 0.0, 0.0, ""

    def report(self, acquisition: Acquisition | None, *, failed: bool) -> None:
        if acquisition is not self._watched:
            self._watched, self._notices, self._heard = acquisition, 0, time.monotonic()
        if acquisition is None or acquisition.failure:
            self.link.say(*(("✕ Link lost", "bad") if failed else ("○ Not connected", "muted")))
            for label in (self.rates, self.lost, self.clipping):
                label.say("")
            self.recording.say("○ Not recording", "muted")
            return
        self._report_link(acquisition)
        history = acquisition.history
        rates = ", ".join(f"{rate:.4g}" if rate < 1000 else f"{rate:.1f}" for rate in history.rates if rate)
        self.rates.say(f"{rates} samples/s" if rates else "")
        self.lost.say(f"{history.lost_samples} lost", "bad" if history.lost_samples else None)
        clipped = ", ".join(c.name for c in acquisition.recent(CLIPPING_SECONDS).channels if _clips(c))
        self.clipping.say(*((f"▲ Clipping: {clipped}", "bad") if clipped else ("No clipping", None)))
        if recorder := acquisition.recorder:
            self.recording.say(f"● Recording {recorder.path.name}", "bad")
        else:
            self.recording.say("○ Not recording", "muted")

    def _report_link(self, acquisition: Acquisition) -> None:
        if acquisition.now != self._latest:
            self._latest, self._heard = acquisition.now, time.monotonic()
            if self._silence and self._banner.text == self._silence:
                self._banner.dismiss()
        port = acquisition.link.port
        name = port.url.partition("?")[0]
        if time.monotonic() - self._heard > QUIET_SECONDS and not port.self_paced:
            self.link.say(f"▲ No data from {name}", "warn")
        else:
            self.link.say(f"● Connected to {name}", "good")
        notices, self._notices = acquisition.history.notices(self._notices)
        for notice in notices:
            self._banner.say(notice.message, "warn")
            self._silence = notice.message if notice.code == "silent" else ""


def _clips(channel: Channel) -> bool:
    if channel.limits is None or not len(channel.values):
        return False
    return bool(channel.values.min() <= channel.limits[0] or channel.values.max() >= channel.limits[1])
