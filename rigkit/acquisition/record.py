"""Recording a board to a run file."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path

from rigkit.acquisition.reader import Acquisition
from rigkit.acquisition.recorder import Recorder
from rigkit.drivers import connect
from rigkit.errors import InputError
from rigkit.files import require_new
from rigkit.recordings.runfile.writer import RunWriter


def record(
    port: str,
    out: Path | str,
    *,
    duration: float | None = None,
    protocol: str = "auto",
    baud: int | None = None,
    outputs: Mapping[str, float] | None = None,
    progress: Callable[[Acquisition], None] | None = None,
) -> Path:
    """Store all that a board sends, for `duration` seconds of its clock or until Ctrl-C.

    `outputs` are set once recording has begun, and made safe when it ends. `progress` is called
    after every read. Ctrl-C is the normal end of a run with no duration; any other is left incomplete.
    """
    out = Path(out)
    if duration is not None and not 0 < duration < math.inf:
        raise InputError(f"the duration must be a positive number of seconds, not {duration:g}.")
    require_new(out)
    complete = False
    with connect(port, baud, protocol) as link:
        recorder = Recorder(RunWriter.create(out, link.board, port=port))
        try:
            with Acquisition(link, recorder) as acquisition:
                for name, value in (outputs or {}).items():
                    acquisition.set_output(name, value)
                while duration is None or acquisition.now < duration:
                    acquisition.wait()
                    if progress:
                        progress(acquisition)
            complete = True
        except KeyboardInterrupt:
            if duration is not None:
                raise
            complete = True
        finally:
            recorder.close(complete=complete)
    return out
