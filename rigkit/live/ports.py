"""The ports on offer. None is opened to list it, since that would reboot an Arduino."""

from serial.tools import list_ports

from rigkit.sim.catalogue import rig_names


def serial_ports() -> dict[str, str]:
    """The ports on USB, with their descriptions, and then the others with none."""
    found = sorted(list_ports.comports(), key=lambda port: (port.vid is None, port.device))
    return {port.device: port.description if port.vid is not None else "" for port in found}


def simulated_ports() -> list[str]:
    return [f"sim://{name}" for name in rig_names()]
