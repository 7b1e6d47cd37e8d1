"""Telling from what arrives on a port whether it is frames, text, or the junk of a wrong baud rate."""

import re
from enum import Enum, auto

from rigkit.drivers.port import Port
from rigkit.drivers.printing.survey import Survey
from rigkit.protocol.framing import Deframer

# A wrong rate gives few printable bytes. The latest are judged, since some boards start at another rate.
JUDGED_BYTES, TEXT_SHARE = 200, 0.85
# Digits heard at a half or a quarter of their rate are printable too, as in "pNppprp". Real text of some
# length has at least this share of digits, spaces and the commonest vowels.
SHORT_TEXT, COMMON_SHARE = 24, 0.08
# Time for two of a framed board's STATUS messages, counted from the first byte.
JUNK_TIME = 0.3
# A line that goes on for this many seconds will have no end.
ENDLESS_TIME = 2.5
_PRINTABLE = bytes(range(32, 127)) + b"\t\r\n"
_SYMBOL = re.compile(
    rb"\xc2[\xa7\xb0\xb2\xb3\xb5\xb7]|[\xc3\xce-\xd1][\x80-\xbf]"
)  # §, °, é, Greek, Cyrillic


class Heard(Enum):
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
    began = text_at = line_at = port.clock()
    survey, deframer, tail = Survey(began), Deframer(), b""
    while True:
        data, now = port.read(), port.clock()
        if deframer.feed(data):
            return Heard.FRAMES, survey
        survey.add(now, data)
        tail = (tail + data)[-JUDGED_BYTES:]
        if tail.endswith((b"\n", b"\r")) or not tail or survey.parser.skeletons:
            line_at = now
        if survey.is_enough(now) or (now > deadline and survey.loops()):
            return Heard.READINGS if survey.loops() else Heard.JUNK, survey
        if len(tail) < 4:  # A reset makes a stray byte or two at any rate.
            text_at = now
            if now - began >= quiet:
                return Heard.SILENCE, survey
        elif not _is_text(tail):
            if now - text_at >= JUNK_TIME:
                return Heard.JUNK, survey
        elif now - line_at > ENDLESS_TIME and not survey.parser.lines:
            return Heard.ENDLESS_TEXT, survey
        elif now > deadline:
            return Heard.TEXT, survey
        else:
            text_at = now


def _is_text(data: bytes) -> bool:
    """Whether `data`, or at least its last whole line or two, is printable."""
    if len(data) > SHORT_TEXT and len(re.findall(rb"[\d aeoAEO]", data)) < COMMON_SHARE * len(data):
        return False
    plain = _SYMBOL.sub(b"?", data)
    ending = re.search(rb"(?:[\t -~]{6}|\d\r)\n[\t\r\n -~]*\Z", plain)
    return bool(ending) or len(plain.translate(None, _PRINTABLE)) <= (1 - TEXT_SHARE) * len(plain)
