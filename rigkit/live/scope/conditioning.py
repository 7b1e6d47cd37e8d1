"""What the scope does to a signal for the eye: filters and a tare. The run stores neither."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rigkit.acquisition import filters
from rigkit.acquisition.history import History
from rigkit.errors import InputError
from rigkit.recordings.recording import Channel, Recording

_Maker = Callable[[Any, float], filters.Filter]


@dataclass(frozen=True)
class Conditioning:
    """Corners are in Hz, and None leaves a stage out. `zeros` are the raw readings that show as nothing."""

    low_pass: float | None = None
    high_pass: float | None = None
    mains: float | None = None
    decimation: int | None = None
    zeros: Mapping[str, float] = field(default_factory=dict)

    @property
    def filtering(self) -> bool:
        return bool(self._wanted)

    def install(self, history: History) -> list[str]:
        """Have the history filter its channels. Returns those that are sampled too slowly for some stage."""
        too_slow = []
        for stream, measured in zip(history.board.streams, history.rates, strict=True):
            for item in stream.inputs:
                stages = self._stages(measured or stream.rate)
                history.set_filter(item.name, filters.Chain(*stages) if stages else None)
                if len(stages) < len(self._wanted):
                    too_slow.append(item.name)
        return too_slow

    def filtered(self, raw: Recording) -> Recording:
        """A held recording, filtered as the history would have done it."""
        channels = []
        for c in raw.channels:
            stages = self._stages(c.rate) if c.rate else []
            times, values = filters.Chain(*stages)(c.time, c.values)
            channels.append(replace(c, stamps=times, values=values))
        return replace(raw, channels=channels)

    def tared(self, recording: Recording) -> list[Channel]:
        """The channels of a filtered recording, less their zeros where a high pass has not taken them."""
        return [self._tared(channel) for channel in recording.channels]

    def _tared(self, c: Channel) -> Channel:
        zero = self.zeros.get(c.name)
        if not zero or (self.high_pass and c.rate and self.high_pass < c.rate / 2):
            return c
        return replace(
            c, values=c.values - zero, limits=c.limits and (c.limits[0] - zero, c.limits[1] - zero)
        )

    @property
    def _wanted(self) -> list[tuple[_Maker, float]]:
        stages: list[tuple[_Maker, float | None]] = [
            (filters.low_pass, self.low_pass),
            (filters.high_pass, self.high_pass),
            (filters.mains_notch, self.mains),
            (filters.Decimator, self.decimation),
        ]
        return [(make, setting) for make, setting in stages if setting]

    def _stages(self, rate: float) -> list[filters.Filter]:
        stages = []
        for make, corner in self._wanted:
            with contextlib.suppress(InputError):
                stages.append(make(corner, rate))
        return stages


def zeros_of(recording: Recording) -> dict[str, float]:
    """Each channel's level. The extremes are cut off first, since a load cell gives spikes."""
    found = {}
    for channel in recording.channels:
        if len(values := channel.values[np.isfinite(channel.values)]):
            found[channel.name] = float(np.clip(values, *np.quantile(values, (0.1, 0.9))).mean())
    return found
