"""Recordings, the run file, importers and exporters."""

from rigkit.recordings.describing import describe
from rigkit.recordings.exporting import export
from rigkit.recordings.loading import load
from rigkit.recordings.recording import Capture, Channel, Gap, Note, Recording
from rigkit.recordings.signals import main_channel

__all__ = ["Capture", "Channel", "Gap", "Note", "Recording", "describe", "export", "load", "main_channel"]
