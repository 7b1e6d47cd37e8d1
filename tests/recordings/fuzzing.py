"""Damaging files at random, and what must hold of whatever is read from them."""

import json
import warnings

import numpy as np

import rigkit
from rigkit.recordings.table import read_table
from tests.recordings.formats.test_instruments import EXPORTS
from tests.recordings.formats.test_monitor import LOGS
from tests.recordings.made import one_of_each
from tests.recordings.tabular.test_delimited import SAVED

TOKENS = [*",;\t \"'\n\r.-+eE#%:/()[]{}=|\0\x1b∞²٣µ", "\n\n", "nan", "inf", "1e999", "1e-320", "1e308", "0"]
TOKENS += ["00", "-0", "9" * 400, "time", "t (ms)", "sep=\n", 'sep="\n', "12:30", "23:59:59", "2024-02-30 "]
TOKENS += ["1,234", "1.234", " s", "X_Value", "***End_of_Header***\n", "Record Length", "fs = 0", " -> "]
TOKENS += ["dt=1e-300", "\nt (s),z\n"]
WORDS = [b"\0\0\0\0", b"\xff\xff\xff\xff", b"\xff\xff\xff\x7f", b"\1\0\0\0", b"\0\0\0\x10"]
OPTIONS = [{}, {}, {}, {"rate": 50.0}, {"time": 1}, {"time_unit": "ms"}, {"time": 2, "rate": 1.0}]


def samples():
    """Text files, and files of the other formats."""
    texts = [*SAVED.values(), *(text for text, *_ in (*EXPORTS.values(), *LOGS.values()))]
    return [text.encode() if isinstance(text, str) else text for text in texts], [*one_of_each().values()]


def damaged(originals, chance):
    texts, others = originals
    is_text = chance.random() < 0.6
    data = bytearray(
        chance.choice(texts)[: chance.choice([60, 200, 900, 2500])] if is_text else chance.choice(others)
    )
    for _ in range(chance.choice([1, 1, 2, 4, 12])):
        at = int(len(data) * chance.random() ** 2)  # Headers matter most.
        span = slice(at, at + chance.choice([0, 1, 1, 3, 30]))
        match chance.randrange(5):
            case 0 | 1 if is_text or data.startswith((b"LabVIEW", b"    -1")):
                data[span] = chance.choice(TOKENS).encode()
            case 0 | 1:
                data[at - at % 4 : at - at % 4 + 4] = chance.choice(WORDS)
            case 2:
                data[at : at + 1] = chance.randbytes(1)
            case 3 if is_text:
                data = data.replace(data[at : at + 1] or b"?", chance.choice(TOKENS).encode()[:20])[:20_000]
            case _:
                data[span if chance.random() < 0.7 else slice(at, None)] = data[span] * chance.randrange(3)
    return bytes(data)


def check(data, path, chance):
    """Raise if reading `data` crashes, prints a warning or breaks a promise of Recording."""
    path.write_bytes(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            if chance.random() < 0.2:
                table = read_table(path)
                assert all(
                    len(c.values) == len(table) and len(c.cells) in (0, len(table)) for c in table.columns
                )
                return "read"
            recording = rigkit.load(path, **chance.choice(OPTIONS))
    except rigkit.InputError as error:
        assert "\n" not in str(error) and len(str(error)) < 2000
        return "refused"
    assert len({channel.name for channel in recording.channels}) == len(recording.channels)
    for channel in recording.channels:
        assert len(channel.values) and np.isfinite(channel.values).all()
        if channel.stamps is not None:
            assert len(channel.time) == len(channel.values) and np.isfinite(channel.time).all()
            assert (np.diff(channel.time) > 0).all() and (channel.rate is None or channel.rate > 0)
    json.dumps(
        [[c.rate for c in recording.channels], [(g.start, g.stop) for g in recording.gaps]], allow_nan=False
    )
    return "read"
