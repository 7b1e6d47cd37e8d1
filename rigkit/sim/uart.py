"""What a receiver makes of bytes that were sent at another baud rate."""

import bisect

import numpy as np


def misheard(data: bytes, sent_at: float, heard_at: float) -> bytes:
    """`data` sent back to back as 8N1. The receiver starts at a falling edge and samples mid-bit.

    >>> misheard(b"12.5", 9600, 9600), misheard(b"1", 9600, 19200)
    (b'12.5', b'\\x06\\xf8')
    """
    bits = np.unpackbits(np.frombuffer(data, np.uint8)[:, None], axis=1, bitorder="little")
    line = np.r_[np.c_[np.zeros(len(bits)), bits, np.ones(len(bits))].ravel(), 1].astype(np.int64)
    falls: list[int] = np.flatnonzero(np.diff(line, prepend=1) < 0).tolist()
    bit, starts, place = sent_at / heard_at, [], 0
    while place < len(falls):
        starts.append(falls[place])
        place = bisect.bisect_right(falls, falls[place] + 9.5 * bit, place + 1)
    moments = np.add.outer(np.array(starts, float), (np.arange(8) + 1.5) * bit)
    heard = line[np.minimum(moments, len(line) - 1).astype(np.int64)].astype(np.uint8)
    return np.packbits(heard, axis=1, bitorder="little").tobytes()
