import numpy as np
import pytest

from rigkit import InputError
from tests.recordings.made import uff, wav
from tests.recordings.planted import X, assert_planted, codes

UNITS_SET = b"    -1\n   164\n         1SI\n  1.0D+00  1.0D+00  1.0D+00\n  2.7315D+02\n    -1\n"
HEADER_SET = b"    -1\n   151\n2024 beam\nNONE\nNONE\n05-Mar-24 14:05:07\nNONE\nNONE\nNONE\n    -1\n"
UFF = {
    "text": uff(),
    "binary": uff(binary=True),
    "uneven": uff(uneven=True),
    "Windows line ends": uff().replace(b"\n", b"\r\n"),
    "lines padded to 80": b"".join(line.ljust(80) + b"\n" for line in uff().splitlines()),
    "lines with a space after": uff().replace(b"\n", b" \n"),
    "saved as Unicode": uff().decode("cp1252").encode("utf-16"),
    "units first": UNITS_SET + uff(),
    "a header first": HEADER_SET + uff(),
    "a response function too": uff("FRF", function=4, axis=18) + uff(binary=True) + uff("Base", binary=True),
    "no closing line": uff()[:-7],
}


@pytest.mark.parametrize("kind", UFF)
def test_a_universal_file_gives_its_time_records(kind, opened):
    recording = opened(UFF[kind])
    assert_planted(recording["Beam tip"], "m/s²")
    assert recording.complete and "FRF" not in [channel.name for channel in recording.channels]


@pytest.mark.parametrize("binary", [False, True])
def test_a_universal_file_cut_short_gives_what_it_has(binary, opened):
    recording = opened(uff(binary=binary)[:-403])
    values = recording[1].values
    assert (
        codes(recording) == ["cut_off"] and len(values) > 140 and values.tolist() == X[: len(values)].tolist()
    )


def test_a_universal_file_of_spectra_says_so(opened):
    with pytest.raises(InputError, match="only spectra"):
        opened(uff(function=4, axis=18))


@pytest.mark.parametrize("extensible", [False, True])
@pytest.mark.parametrize(("coding", "width"), [(1, 1), (1, 2), (1, 3), (1, 4), (3, 4), (3, 8)])
def test_wav_samples_of_every_size_have_full_scale_as_one(coding, width, extensible, opened):
    stereo, full = np.column_stack([-X, X]).ravel() / 16, 2 ** (8 * width - 1)
    counts = (np.round(stereo * full).astype(int) + 128 * (width == 1)).tolist()
    samples = b"".join(
        count.to_bytes(width, "little", signed=width > 1) for count in counts[: 400 * (coding == 1)]
    )
    samples = samples or stereo.astype(f"<f{width}").tobytes()
    right = opened(wav(samples, coding=coding, width=width, count=2, extensible=extensible))[2]
    assert right.values == pytest.approx(X / 16, abs=max(0.5 / full, 1e-7)) and right.rate == 100
    assert right.limits == ((-1, 1 - 1 / full) if coding == 1 else None)


@pytest.mark.parametrize(("length", "complete"), [(0, True), (0xFFFFFFFF, True), (4000, False)])
def test_a_wav_file_whose_recorder_stopped_gives_what_it_has(length, complete, opened):
    recording = opened(wav(bytes(401), length=length))
    assert (len(recording[1].values), recording.complete) == (200, complete)


def test_a_compressed_wav_file_is_refused(opened):
    with pytest.raises(InputError, match="Save it as PCM"):
        opened(wav(bytes(400), coding=7, width=1))
