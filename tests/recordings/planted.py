"""One planted signal, and the means to write it in any program's manner and to find it again."""

import numpy as np

RATE = 100.0
T = np.arange(200) / RATE
X = np.round(12.5 * np.exp(-T) * np.cos(30 * T + 0.3), 4)
Y = np.round(3 + np.sin(7 * T), 4)


def rows(template, first=0, last=T.size):
    """A line for each sample. The fields are t, x, y, the row k, whole ms and us, and a time of day."""
    return "".join(
        template.format(
            t=T[k], x=X[k], y=Y[k], k=k, ms=10 * k, us=10_000 * k, clock=f"14:05:{7 + T[k]:06.3f}"
        )
        + "\n"
        for k in range(first, last)
    )


def commas(text):
    return text.replace(".", ",")


def beside(settings, template):
    """Settings to the left of the first samples, as older oscilloscopes write them."""
    lines = rows(template).splitlines()
    return "".join(f"{left},{line}\n" for left, line in zip(settings + [",,"] * len(T), lines, strict=False))


def assert_planted(channel, unit=None, start=0.0, values=X):
    np.testing.assert_allclose(channel.values, values, rtol=1e-6)
    np.testing.assert_allclose(channel.time, T + start, rtol=0, atol=1e-6)
    np.testing.assert_allclose(channel.rate, RATE, rtol=1e-5)
    assert unit is None or channel.unit == unit


def codes(recording):
    return [caveat.code for caveat in recording.warnings]
