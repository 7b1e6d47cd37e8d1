"""Telling from what arrives on a port whether it is frames, text, or the junk of a wrong baud rate."""

import re
from enum import Enum, auto

from rigkit.drivers.port import Port
from rigkit.drivers.printing.survey import Survey
from rigkit.protocol.framing import Deframer

# A wrong rate gives few printable bytes. The latest are judged, since some boards start at another rate.
JUDGED_BYTES, TEXT_SHARE = 200, 0.85
# Time for two of a framed board's STATUS messages, counted from the first byte.
JUNK_TIME = 0.3
# Text that has had no line end for this many bytes and seconds will have none.
ENDLESS_BYTES, ENDLESS_TIME = 1000, 3.0
_PRINTABLE = bytes(range(32, 127)) + b"\t\r\n"
_SYMBOL = re.compile(
    rb"\xc2[\xa7\xb0\xb2\xb3\xb5\xb7]|[\xc3\xce-\xd1][\x80-\xbf]"
)  # §, °, é, Greek, Cyrillic


class Heard(Enum):
    """From the least telling to the most."""

    SILENCE = auto()
    JUNK = auto()
    ENDLESS_TEXT = auto()
    TEXT = auto()
    READINGS = auto()
    FRAMES = auto()


def listen(port: Port, quiet: float, deadline: float) -> tuple[Heard, Survey]:
    """Listen, without writing, until it is clear what comes.

    Silence gets `quiet` seconds. Text that holds no readings gets until the port's clock reads `deadline`.
    """
    began = text_at = port.clock()
    survey, deframer, tail = Survey(began), Deframer(), b""
    while True:
        data, now = port.read(), port.clock()
        if deframer.feed(data):
            return Heard.FRAMES, survey
        survey.add(now, data)
        tail = (tail + data)[-JUDGED_BYTES:]
        if survey.is_enough(now) or (now > deadline and survey.loops()):
            return Heard.READINGS if survey.loops() else Heard.JUNK, survey
        if len(tail) < 4:  # A reset makes a stray byte or two at any rate.
            text_at = now
            if now - began >= quiet:
                return Heard.SILENCE, survey
        elif not _is_text(tail):
            if now - text_at >= JUNK_TIME:
                return Heard.JUNK, survey
        elif not survey.parser.lines and survey.size > ENDLESS_BYTES and now - began > ENDLESS_TIME:
            return Heard.ENDLESS_TEXT, survey
        elif now > deadline:
            return Heard.TEXT if survey.parser.lines else Heard.ENDLESS_TEXT, survey
        else:
            text_at = now


def _is_text(data: bytes) -> bool:
    """Whether `data`, or at least its last whole line or two, is printable."""
    plain = _SYMBOL.sub(b"?", data)
    ending = re.search(rb"[\t -~]{6,}\r?\n[\t\r\n -~]*\Z", plain)
    return bool(ending) or len(plain.translate(None, _PRINTABLE)) <= (1 - TEXT_SHARE) * len(plain)
