"""The rig as it is now: readouts, the experiment's live figures, and its sensors' traces."""

import logging
import math
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from rigkit.errors import RigkitError
from rigkit.experiments.definition import Glance
from rigkit.experiments.readings import Readings
from rigkit.experiments.session import Session
from rigkit.figures import Figure, Plot, Polar
from rigkit.live.drawing.envelope import Scroller, pulse_rate
from rigkit.live.drawing.gallery import Gallery
from rigkit.live.drawing.traces import Traces
from rigkit.live.guided.readouts import Readouts
from rigkit.live.jobs import Jobs, new_thread
from rigkit.live.layouts import column
from rigkit.recordings.recording import Channel, Note, Recording
from rigkit.results.tables import label

SPAN = 8.0
GLANCE_INTERVAL = 0.35
# The most traces that can be read: beside a live figure, and with the whole height to themselves.
FEW_STRIPS, MOST_STRIPS = 2, 4


class Monitor(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.readouts, self.traces = Readouts(), Traces()
        self.gallery = Gallery(("Traces", self.traces), live=True)
        self.gallery.show_figures((), with_extra=True)
        self.setLayout(column(self.readouts, (self.gallery, 1)))
        self.glances = Jobs(new_thread("glance"), lambda _: self._show(None))
        self._session: Session | None = None
        self._glanced = self._drawn = 0.0
        self._logged = False

    def watch(self, session: Session | None) -> None:
        self._session = session
        if session is None:
            self._show(None)
            return
        acquisition, rig = session.acquisition, session.setup.rig
        nothing = acquisition.history.window(math.inf)
        self._readings = Readings(nothing, rig, session.setup.certificates)
        self._tacho = rig.tacho.channel if rig.tacho.channel in nothing.edges else None
        self._turned = False
        self._scroller = Scroller(acquisition, SPAN, self._sensors)
        self._channels = list(self._sensors(nothing))
        self._lay_out()

    def refresh(self, notes: Sequence[Note]) -> None:
        self.glances.deliver()
        if (session := self._session) is None:
            return
        if not self.glances.busy and time.monotonic() - self._glanced >= GLANCE_INTERVAL:
            self._glanced = time.monotonic()
            self.glances.submit(partial(self._glance, session), self._show)
        if (now := session.acquisition.now) == self._drawn:
            return
        self._drawn, points, tacho = now, self._scroller.advance(now), session.setup.rig.tacho
        if self._tacho:
            points["Tacho"] = self._scroller.tacho(self._tacho, now, tacho.pulses_per_turn)
            if not self._turned and len(points["Tacho"][0]):
                self._turned = True
                self._channels.append(pulse_rate("Tacho", points["Tacho"][0][:0], tacho.pulses_per_turn))
                self._lay_out()
        self.traces.scroll_to(points, now)
        self.traces.mark(notes)

    def _glance(self, session: Session) -> Glance | None:
        """A live view that fails is shown as no reading. It must never cost the run."""
        try:
            return session.glance()
        except Exception as error:
            if not (self._logged or isinstance(error, RigkitError)):
                self._logged = True
                logging.getLogger(__name__).exception("The live view of %s failed.", session.setup.name)
            return None

    def _sensors(self, recording: Recording) -> Sequence[Channel]:
        """The rig file's sensors, calibrated. A rig that is all read by eye shows what the board has."""
        readings = self._readings
        try:
            found = {role: recording[readings.channel_name(role)] for role in readings.rig.roles}
            scaled = [replace(readings.scaling(role).apply(c), name=label(role)) for role, c in found.items()]
        except RigkitError:
            scaled = []
        return [_in_millimetres(channel) for channel in scaled] or recording.channels

    def _lay_out(self) -> None:
        most = FEW_STRIPS if self.gallery.figures else MOST_STRIPS
        names = [channel.name for channel in self._channels]
        if self._turned and most == MOST_STRIPS:
            names = [*names[:-1][: most - 1], names[-1]]
        self.traces.lay_out(self._channels, names[:most])
        self.traces.fit(-SPAN, 0.0)

    def _show(self, glance: Glance | None) -> None:
        glance = glance if glance and self._session else Glance()
        self.readouts.show_glance(glance)
        before = self.gallery.figures
        self.gallery.show_figures(glance.figures or [_emptied(figure) for figure in before], with_extra=True)
        if glance.figures and not before:
            self._lay_out()


def _in_millimetres(channel: Channel) -> Channel:
    if channel.unit != "m":
        return channel
    return replace(channel, unit="mm", values=1000 * channel.values, scale=1000 * channel.scale)


def _emptied(figure: Figure) -> Figure:
    """The frame of a live figure, so that an old reading is never taken for a present one."""
    if isinstance(figure, Plot):
        return replace(figure, series=(), notes=()) if figure.series else figure
    return replace(figure, vectors=()) if isinstance(figure, Polar) else replace(figure, masses=())
