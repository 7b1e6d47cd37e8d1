"""A full line at 1 Mbaud is emptied by each read."""

import pytest

from rigkit.drivers import Block, connect
from rigkit.drivers.port import Port
from tests.drivers.printer import Printer, open_printer, printed


def test_fault_03_one_read_takes_all_the_text_that_waits():
    lines = printed(lambda n, t: f"{200 * n + 10**7},1023,-512\r\n", 5000, 4)
    assert sum(len(text) for _, text in lines) / 4 == 1_000_000 / 10
    port, rows = Printer(lines), 0
    with open_printer(port) as link:
        link.start()
        while rows < 15_000:
            rows += sum(len(event.counts) for event in link.poll() if type(event) is Block)
        port.time += 0.5  # The PC is busy for a moment.
        rows += sum(len(event.counts) for event in link.poll() if type(event) is Block)
    assert rows == len(lines) - len(port.lines) > 17_000


@pytest.mark.parametrize("settings", ["", "&print=csv&print_rate=4000"])
def test_fault_03_the_backlog_stays_flat_and_reads_are_few(settings, mocker):
    with connect(f"sim://vibration?pace=fast&burst=0.5{settings}") as link:
        link.start()
        reads, lags, rows = mocker.spy(Port, "read"), [], 0
        while link.time < 6:
            if count := sum(len(event.counts) for event in link.poll() if type(event) is Block):
                lags.append(link.port.clock() - link.time)
                rows += count
    assert max(lags[-3:]) - min(lags) < 0.15
    assert rows / reads.call_count > 100
