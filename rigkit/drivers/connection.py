"""Opening a port and finding out what is on it."""

import contextlib
import itertools

from rigkit.drivers.framed import FramedLink
from rigkit.drivers.link import Link
from rigkit.drivers.listening import Heard, listen
from rigkit.drivers.printing.link import PrintingLink
from rigkit.drivers.printing.prompt_port import PromptPort
from rigkit.drivers.printing.survey import MAX_BYTES, Survey
from rigkit.errors import InputError, LinkError, suggest
from rigkit.protocol.messages import DEFAULT_BAUD
from rigkit.text import printable

PROTOCOLS = ("auto", "framed", "lines")
# Opening the port reboots an Arduino, which is then deaf and dumb for up to 3 s.
PATIENCE = 5.0
# A sketch that is known to print may take this long to begin.
SLOW_START = 12.0
# How long a port that has been silent for all that time is greeted.
LAST_RESORT = 1.0
# A sketch that has shown signs of life gets this long to tare and to print a few readings.
TEXT_PATIENCE = 20.0
# How long to wait at each rate for the next line of a slow sketch.
LINE_TIME = 2.5
# Lines this fast may be of a vibration. If they carry no time, the rate is fitted for this much longer.
FAST_RATE, MORE_TIME = 4.0, 2.0
_FRAMED_BAUDS = (DEFAULT_BAUD, 115_200, DEFAULT_BAUD, 1_000_000, DEFAULT_BAUD, 250_000)
# The commonest among sketches come first: a heading is printed only once, while frames can wait.
_BAUDS = (115_200, DEFAULT_BAUD, 9600, 57_600, 250_000, 38_400, 1_000_000, 230_400, 19_200, 921_600)
_RARE_BAUDS = (460_800, 2_000_000, 74_880, 4800)


def connect(url: str, baud: int | None = None, protocol: str = "auto") -> Link:
    """Open a port, or any pyserial URL, and find the board on it and, if none is given, its baud rate."""
    if protocol not in PROTOCOLS:
        raise InputError(f"there is no protocol {protocol!r}. {suggest(protocol, PROTOCOLS)}")
    port = PromptPort(url, baud or (DEFAULT_BAUD if protocol == "framed" else _BAUDS[0]))
    try:
        if protocol == "framed":
            return _greet(port, [baud] if baud else list(_FRAMED_BAUDS), PATIENCE)
        return _find(port, baud, protocol)
    except BaseException:
        port.close()
        raise


def _find(port: PromptPort, baud: int | None, protocol: str) -> Link:
    """Listen at one rate after another. Nothing is sent to a board that may be running another sketch."""
    heard, survey = listen(port, PATIENCE if protocol == "auto" else SLOW_START, port.clock() + TEXT_PATIENCE)
    if heard is Heard.SILENCE and protocol == "auto":
        # A framed board should have sent STATUS, but an adapter may drop all that comes at a wrong rate.
        return _greet(port, [baud] if baud else list(_FRAMED_BAUDS), LAST_RESORT)
    deadline = port.clock() + (PATIENCE if baud else TEXT_PATIENCE)
    rates = itertools.cycle([baud] if baud else [*_BAUDS[1:], *_RARE_BAUDS, _BAUDS[0]])
    while heard is Heard.JUNK and port.clock() < deadline:
        if port.set_baud(next(rates)):
            heard, survey = listen(port, LINE_TIME, port.clock() + TEXT_PATIENCE)
            heard = Heard.JUNK if heard is Heard.SILENCE else heard
    if heard is Heard.READINGS:
        return _printing(port, survey)
    if heard is Heard.FRAMES and protocol == "auto":
        return _greet(port, [port.baud], PATIENCE)
    last = b"".join(data for _, data in survey.reads[-50:]).strip().rpartition(b"\n")[2]
    raise LinkError(f"{port.url}: {_explain(heard, baud, printable(last[-60:].decode(errors='replace')))}")


def _printing(port: PromptPort, survey: Survey) -> Link:
    link = PrintingLink(port, survey)
    if link.timed_by_board or link.board.streams[0].rate < FAST_RATE:
        return link
    until = port.clock() + MORE_TIME
    with contextlib.suppress(LinkError):  # What has come is still kept, and the next read fails again.
        while port.clock() < until and survey.size < MAX_BYTES:
            data = port.read()
            survey.add(port.clock(), data)
    return PrintingLink(port, survey)


def _greet(port: PromptPort, rates: list[int], patience: float) -> Link:
    port.prompt = False
    link, deadline, heard = FramedLink(port), port.clock() + patience, bytearray()
    for rate in itertools.cycle(rates):
        if port.set_baud(rate) and link.greet(lambda data: heard.extend(data[:1])):
            return link
        if port.clock() > deadline:
            break
    if heard:
        raise LinkError(
            f"{port.url}: the board does not answer in rigkit's protocol. Check --baud against the "
            "sketch, and use --protocol lines if it only prints."
        )
    raise LinkError(f"{port.url}: {_explain(Heard.SILENCE, None, '')}")


def _explain(heard: Heard, baud: int | None, last: str) -> str:
    match heard:
        case Heard.SILENCE:
            return "the port is silent. Is it the right one, and is a sketch on the board?"
        case Heard.FRAMES:
            return "the board runs rigkit's firmware, and prints no lines. Leave out --protocol."
        case Heard.TEXT:
            return (
                f"the sketch prints text but no steady readings; its last line is {last!r}. "
                "Check its sensor, and that it does not wait for a key."
            )
        case Heard.ENDLESS_TEXT:
            return f"the sketch never ends a line, as in {last!r}. End each row with Serial.println()."
    if baud:
        return f"only junk arrives at {baud} baud. Leave out --baud, or give the rate in Serial.begin()."
    return "only junk arrives at the usual baud rates. Give --baud with the rate in Serial.begin()."
