"""Text lines on a pty, stored by `record`, beside a loop of pyserial's readline() and float()."""

import os
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import serial

from benchmarks._pty import feeding
from rigkit.acquisition.record import record
from rigkit.recordings.runfile import summarise_run

TARGET = 20.0
LINES, PEER_LINES, RATE = 1_000_000, 20_000, 1000
FORMATS = {
    "comma-separated": ("time_us,a,b,c\r\n", "{},{},{},{}\r\n"),
    "label:value": ("\r\n", "time_us:{},a:{},b:{},c:{}\r\n"),
}


def _text(heading: str, line: str) -> bytes:
    counts = np.random.default_rng(1).integers(0, 1024, (LINES, 3)).tolist()
    return "".join(
        [heading, *(line.format(n * 10**6 // RATE, *row) for n, row in enumerate(counts))]
    ).encode()


def _readline_rate(text: bytes) -> float:
    """Lines in a second of this process's CPU time. The peer is let off storing them."""
    with feeding([text], framed=False) as name, serial.Serial(name, timeout=5) as port:
        port.write(b"\0")
        port.readline()
        began = time.process_time()
        for _ in range(PEER_LINES):
            [float(cell.rpartition(b":")[2]) for cell in port.readline().split(b",")]
        return PEER_LINES / (time.process_time() - began)


def _rigkit_rate(text: bytes) -> float:
    """The same, from opening the port and finding the format to closing the run file."""
    with feeding([text], framed=False) as name, tempfile.TemporaryDirectory() as folder:
        # The driver writes nothing, so the board is set going from here, once the port is open.
        other = os.open(name, os.O_WRONLY | os.O_NOCTTY)
        threading.Timer(1.0, os.write, (other, b"\0")).start()
        began = time.process_time()
        run = record(name, Path(folder) / "lines.rig", duration=(LINES - 1.5) / RATE)
        seconds = time.process_time() - began
        os.close(other)
        summary = summarise_run(run)
    if summary.gaps or summary.channels[0].samples != LINES:
        raise AssertionError(f"{summary.channels[0].samples} of {LINES} lines were stored")
    return LINES / seconds


def main() -> bool:
    ratios = []
    for name, (heading, line) in FORMATS.items():
        text = _text(heading, line)
        peer, ours = _readline_rate(text), _rigkit_rate(text)
        ratios.append(ours / peer)
        print(
            f"{name}, four numbers a line: readline() {peer:,.0f} lines/s of CPU, rigkit {ours:,.0f}; "
            f"{ratios[-1]:.0f} times (target {TARGET:g})"
        )
    return min(ratios) >= TARGET
