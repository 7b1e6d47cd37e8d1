"""Opening a port and finding out what is on it."""

import itertools

from rigkit.drivers.framed import FramedLink
from rigkit.drivers.link import Link
from rigkit.drivers.port import Port
from rigkit.errors import InputError, LinkError, suggest
from rigkit.protocol.messages import DEFAULT_BAUD

PROTOCOLS = ("auto", "framed")
# Opening the port reboots an Arduino, which is then deaf for up to 3 s.
PATIENCE = 5.0
_BAUDS = (DEFAULT_BAUD, 115_200, DEFAULT_BAUD, 1_000_000, DEFAULT_BAUD, 250_000)


def connect(url: str, baud: int | None = None, protocol: str = "auto") -> Link:
    """Open a port, or any pyserial URL, and greet the board on it."""
    if protocol not in PROTOCOLS:
        raise InputError(f"there is no protocol {protocol!r}. {suggest(protocol, PROTOCOLS)}")
    port = Port(url, baud or DEFAULT_BAUD)
    try:
        link, deadline, heard = FramedLink(port), port.clock() + PATIENCE, bytearray()
        for rate in itertools.cycle([baud] if baud else _BAUDS):
            if port.set_baud(rate) and link.greet(heard.extend):
                return link
            if port.clock() > deadline:
                break
        if heard:
            raise LinkError(f"{url}: what arrives is not rigkit's protocol. Check --baud against the sketch.")
        raise LinkError(f"{url}: the port is silent. Is it the right one, and is a sketch on the board?")
    except BaseException:
        port.close()
        raise
