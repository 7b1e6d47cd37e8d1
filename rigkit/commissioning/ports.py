"""The serial ports of this PC, and what is on them."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from serial.tools.list_ports import comports

from rigkit.errors import LinkError

# By USB vendor and product; None stands for any product.
_DEVICES = {
    (0x2341, 0x0001): "Arduino Uno",
    (0x2341, 0x0043): "Arduino Uno",
    (0x2A03, 0x0043): "Arduino Uno",
    (0x2341, 0x0042): "Arduino Mega 2560",
    (0x2341, 0x8036): "Arduino Leonardo",
    (0x2341, None): "Arduino",
    (0x2A03, None): "Arduino",
    (0x1A86, None): "CH340 adapter, as on many Uno and Nano copies",
    (0x0403, None): "FTDI adapter, as on the Nano",
    (0x10C4, 0xEA60): "CP210x adapter, as on many ESP32 boards",
    (0x303A, None): "Espressif board",
    (0x2E8A, None): "Raspberry Pi Pico",
    (0x16C0, 0x0483): "Teensy",
    (0x0483, None): "STM32 board",
}


@dataclass(frozen=True)
class PortInfo:
    """`description` and `usb_id` are what the system knows. The rest is known only by probing.

    `protocol` is "framed" or "lines", and `problem` says why no board was found.
    """

    port: str
    description: str = ""
    usb_id: str | None = None
    board: str | None = None
    protocol: str | None = None
    baud: int | None = None
    channels: Sequence[str] = ()
    problem: str | None = None


def list_ports(ports: Sequence[str] = (), *, probe: bool = False) -> list[PortInfo]:
    """Every serial port, those on USB first, or else just the `ports` named.

    Nothing is opened without `probe`, because opening a port reboots an Arduino. With it, the ports
    named are opened, or else those on USB.
    """
    known = {}
    for each in sorted(comports(), key=lambda port: (port.vid is None, port.device)):
        told = "" if each.description == "n/a" else each.description
        if each.vid is None or each.pid is None:
            known[each.device] = PortInfo(each.device, told)
        else:
            usual = _DEVICES.get((each.vid, each.pid)) or _DEVICES.get((each.vid, None))
            known[each.device] = PortInfo(each.device, usual or told, f"{each.vid:04X}:{each.pid:04X}")
    found = [known.get(name, PortInfo(name)) for name in dict.fromkeys(ports)] or list(known.values())
    with ThreadPoolExecutor() as pool:
        return list(pool.map(lambda port: _probed(port) if probe and (ports or port.usb_id) else port, found))


def _probed(port: PortInfo) -> PortInfo:
    from rigkit.drivers import connect

    try:
        with connect(port.port) as link:
            board, baud = link.board, link.port.baud
    except LinkError as error:
        return replace(port, problem=str(error).removeprefix(f"{port.port}: "))
    channels = [*board.channel_names, *board.tachos]
    return replace(port, board=board.name, protocol=link.protocol, baud=baud, channels=channels)
