"""Frames: a body and its CRC-32, COBS-encoded and ended by a zero byte."""

import zlib

from cobs import cobs

MAX_BODY = 1024
_CRC_SIZE = 4
# Body and CRC, plus one byte of COBS overhead for every 254 begun.
_MAX_ENCODED = MAX_BODY + _CRC_SIZE + (MAX_BODY + _CRC_SIZE) // 254 + 1
# The CRC-32 of any body followed by its own CRC.
_RESIDUE = 0x2144DF1C


def frame(body: bytes) -> bytes:
    """The bytes that carry `body` on the wire."""
    if not 0 < len(body) <= MAX_BODY:
        raise ValueError(f"a frame holds 1 to {MAX_BODY} bytes, not {len(body)}")
    return bytes(cobs.encode(body + zlib.crc32(body).to_bytes(_CRC_SIZE, "little"))) + b"\0"


class Deframer:
    """Finds the intact frames in a byte stream, however it is cut into reads."""

    def __init__(self) -> None:
        self.rejected = 0
        self._pending = b""

    def feed(self, data: bytes) -> list[bytes]:
        """The bodies of the frames that `data` completes."""
        pieces = data.split(b"\0")
        pieces[0] = self._pending + pieces[0]
        # One byte too many is enough to reject the piece later, and bounds the memory used.
        self._pending = pieces.pop()[: _MAX_ENCODED + 1]
        bodies = []
        for piece in pieces:
            try:
                checked = cobs.decode(piece) if len(piece) <= _MAX_ENCODED else b""
            except cobs.DecodeError:
                checked = b""
            if _CRC_SIZE < len(checked) <= MAX_BODY + _CRC_SIZE and zlib.crc32(checked) == _RESIDUE:
                bodies.append(checked[:-_CRC_SIZE])
            elif piece:
                self.rejected += 1
        return bodies
