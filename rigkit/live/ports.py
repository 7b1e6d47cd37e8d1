"""The ports on offer. None is opened to list it, since that would reboot an Arduino."""

from serial.tools import list_ports

from rigkit.sim.catalogue import rig_names


def serial_ports() -> dict[str, str]:
    """Each port's description, with those on USB first."""
    found = sorted(list_ports.comports(), key=lambda port: (port.vid is None, port.device))
    return {port.device: "" if port.description == "n/a" else port.description for port in found}


def simulated_ports() -> list[str]:
    return [f"sim://{name}" for name in rig_names()]
