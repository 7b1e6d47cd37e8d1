"""Choosing a channel when the user names none."""

import re

import numpy as np

from rigkit.errors import InputError
from rigkit.headings import names_index, names_time
from rigkit.recordings.recording import Channel, Recording

_FEWEST_LEVELS = 5  # A tacho, a switch or an idle input flickering in its last bit has fewer.
_INSPECTED = 200_000
_DERIVED = re.compile(r"(?i)^absolut|^betrag|\b(?:fft|psd|spectrum|spektrum)\b|setpoint")


def main_channel(recording: Recording) -> Channel:
    """A framed board's first channel, or else the only one that could be the signal.

    Constant and two-level channels, counters, axes and spectra are passed over. If several channels are
    left, the error lists them.
    """
    channels = [channel for channel in recording.channels if len(channel.values)]
    if not channels:
        raise InputError(f"{recording.source}: there are no samples in it.")
    if channels[0].column is None and channels[0].limits is not None:
        return channels[0]  # A board that describes itself lists its main sensor first.
    for test in (_varies, _is_no_axis, _has_levels, lambda c: not _DERIVED.search(c.name)):
        channels = [channel for channel in channels if test(channel)] or channels
    if len(channels) > 1:
        names = ", ".join(repr(channel.name) for channel in channels[:20]) + ", ..." * (len(channels) > 20)
        raise InputError(
            f"{recording.source}: several channels could be the signal: {names}. Choose with --channel."
        )
    return channels[0]


def evident_tacho(recording: Recording) -> str:
    """The only timed input, or else the only channel that is named or switches like a tacho."""
    named = [c.name for c in recording.channels if re.search("(?i)tach|keyphasor", c.name)]
    switching = [c.name for c in recording.channels if len(c.values) and _varies(c) and not _has_levels(c)]
    if len(found := list(recording.edges) or named or switching) == 1:
        return found[0]
    names = ", ".join(map(repr, [*recording.edges, *(channel.name for channel in recording.channels)][:20]))
    raise InputError(f"{recording.source}: name the once-a-turn signal with --tacho. There are: {names}.")


def _varies(channel: Channel) -> bool:
    return bool(channel.values.min() < channel.values.max())


def _is_no_axis(channel: Channel) -> bool:
    steps = np.diff(channel.values)
    if (steps > 0).all():
        return False
    return not ((names_index(channel.name) or names_time(channel.name)) and (steps >= 0).mean() > 0.95)


def _has_levels(channel: Channel) -> bool:
    values = channel.values
    return len(np.unique(values[:: len(values) // _INSPECTED + 1])) >= _FEWEST_LEVELS
