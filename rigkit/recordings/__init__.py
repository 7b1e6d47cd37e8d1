"""Recordings, the run file, importers and exporters."""

from rigkit.recordings.loading import load
from rigkit.recordings.recording import Capture, Channel, Gap, Note, Recording
from rigkit.recordings.signals import main_channel

__all__ = ["Capture", "Channel", "Gap", "Note", "Recording", "load", "main_channel"]
