"""The run file (`.rig`): one SQLite database per practical. `docs/run-file.md` gives the format."""

from rigkit.recordings.runfile.reader import ChannelSummary, RunSummary, read_run, summarise_run
from rigkit.recordings.runfile.schema import is_run_file

__all__ = ["ChannelSummary", "RunSummary", "is_run_file", "read_run", "summarise_run"]
