"""Reading what an ordinary Arduino sketch prints: bytes in, columns of numbers out."""

from rigkit.protocol.lines.parser import LineParser, Rows
from rigkit.protocol.lines.shapes import LineShape

__all__ = ["LineParser", "LineShape", "Rows"]
