"""A pyserial port to blocks of raw samples."""

from rigkit.drivers.connection import connect
from rigkit.drivers.link import Link
from rigkit.protocol.events import Block, EdgeBlock, Loss, Notice

__all__ = ["Block", "EdgeBlock", "Link", "Loss", "Notice", "connect"]
