"""The planted signal as a small file of each binary or structured format."""

import io
import struct
import zipfile

import numpy as np

from tests.recordings.planted import T, X, Y, rows


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def zipped(members):
    def write(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)

    return written(write)


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in cells:
            sheet.append(row)
    return written(book.save)


def old_workbook(cells):
    """One sheet in a bare BIFF8 stream, inside the smallest compound file that holds it."""

    def record(kind, content=b""):
        return struct.pack("<HH", kind, len(content)) + content

    def begin(kind):
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 1997, 0, 0))

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, place + struct.pack("<d", value))

    def entry(name, kind, child, first, size):
        label = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiI4x", label, len(label), kind, 1, -1, -1, child, first, size)

    book = begin(5) + record(0xE0, bytes(20))
    book += record(0x85, struct.pack("<IHBB", len(book) + 20, 0, 4, 0) + b"Data") + record(0xA) + begin(0x10)
    book += b"".join(cell(r, c, value) for r, row in enumerate(cells) for c, value in enumerate(row))
    count = max(len(book) // 512 + 2, 8)
    book = (book + record(0xA)).ljust(512 * count, b"\0")
    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16)
    head += struct.pack("<5H10xiiiIiiiii", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    chain = struct.pack(f"<{count + 2}i", -3, -2, *range(3, count + 2), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, len(book))
    return head.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + folder.ljust(512, b"\0") + book


def mat(variables, **options):
    from scipy.io import savemat

    return written(lambda stream: savemat(stream, variables, **options))


def mat73(variables):
    """Dicts become structs, and lists cells, as MATLAB lays them out."""
    import h5py

    def store(group, name, value):
        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for field, inner in value.items():
                store(item, field, inner)
        elif isinstance(value, list):
            pool = group.file.require_group("#refs#")
            cells = [store(pool, str(len(pool)), inner).ref for inner in value]
            item, kind = group.create_dataset(name, data=cells, dtype=h5py.ref_dtype), "cell"
        elif isinstance(value, str):
            item, kind = group.create_dataset(name, data=np.array([*map(ord, value)], np.uint16)), "char"
        else:
            item, kind = group.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip"), "double"
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    def write(stream):
        with h5py.File(stream, "w", userblock_size=512) as file:
            for name, value in variables.items():
                store(file, name, value)

    return b"MATLAB 7.3 MAT-file".ljust(512) + written(write)[512:]


def npz(**arrays):
    return written(lambda stream: np.savez(stream, **arrays))


def wav(samples, *, coding=1, width=2, count=1, extensible=False, length=None):
    form = struct.pack("<HHIIHH", 0xFFFE if extensible else coding, count, 100, 0, width * count, 8 * width)
    form += struct.pack("<HHII12x", 22, 8 * width, 0, coding) * extensible
    chunks = b"LIST\3\0\0\0abc\0fmt " + struct.pack("<I", len(form)) + form
    chunks += b"data" + struct.pack("<I", len(samples) if length is None else length) + samples
    return b"RIFF" + struct.pack("<I", len(chunks) + 4) + b"WAVE" + chunks


def tdms(*segments):
    """Each segment is a list of (group, channel, values, properties)."""
    from nptdms import ChannelObject, TdmsWriter

    def write(stream):
        with TdmsWriter(stream) as writer:
            for segment in segments:
                writer.write_segment([ChannelObject(*channel) for channel in segment])

    return written(write)


def uff(name="Beam tip", *, function=1, axis=17, binary=False, uneven=False):
    head = [name, "NONE", "NONE", "NONE", "NONE"]
    head += [f"{function:5}{0:10}{0:5}{0:10} {'NONE':10}{7:10}{3:4} {'NONE':10}{0:10}{0:4}"]
    head += [f"{4 if binary else 2:10}{len(X):10}{int(not uneven):10}{0:13.5E}{0.01:13.5E}{0:13.5E}"]
    for kind, unit in ((axis, "s" if axis == 17 else "Hz"), (12, "m/s²"), (0, "NONE"), (0, "NONE")):
        head += [f"{kind:10}{0:5}{0:5}{0:5} {'NONE':20} {unit:20}"]
    numbers = np.column_stack([T, X]).ravel() if uneven else X
    text = "".join(f"{value:13.5E}" + "\n" * (place % 6 == 5) for place, value in enumerate(numbers))
    body = X.astype("<f8").tobytes() if binary else f"{text.rstrip()}\n".encode()
    opening = f"    58b{1:6}{2:6}{11:12}{len(body):12}{0:6}{0:6}{0:12}{0:12}" if binary else "    58"
    return "\n".join(["    -1", opening, *head, ""]).encode("cp1252") + body + b"    -1\n"


def lvm_segment(body, *, x0=0.0, clock="14:05:07", names="X_Value\tTip\tBase\tComment\n"):
    tags = {"Samples": 200, "Date": "2024/03/05", "Time": clock, "Y_Unit_Label": "g", "X_Dimension": "Time"}
    tags |= {"X0": f"{x0:.16E}", "Delta_X": "0.010000"}
    between = "\t" * names.count("X_Value")
    lines = "".join(f"{tag}\t{value}{between}{value}\t\n" for tag, value in tags.items())
    return f"\t\nChannels\t2\t\t\n{lines}***End_of_Header***\t\t\t\n{names}{body}"


def lvm(*segments):
    head = (
        "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDate\t2024/03/05\n***End_of_Header***\t\n"
    )
    return head + "".join(segments)


CELLS = [["Time (s)", "x (mm)", "y (N)"], *np.column_stack([T, X, Y]).tolist()]


def one_of_each():
    """A file of every format, for tests that damage them."""
    run = {"run": {"t": T, "x": X, "notes": {"fs": 100.0, "by": "me"}}}
    return {
        "xlsx": workbook(Data=CELLS[:30]),
        "xls": old_workbook(CELLS[:30]),
        "zip": zipped({"Raw Data.csv": "t (s),x\n" + rows("{t},{x}", 0, 30)}),
        "mat": mat(run),
        "packed mat": mat(run, do_compression=True),
        "mat 4": mat({"t": T, "x": X}, format="4"),
        "mat 7.3": mat73(run),
        "npz": npz(t=T, x=X),
        "wav": wav((1000 * X).astype("<i2").tobytes()),
        "tdms": tdms([("Run", "x", X, {"wf_increment": 0.01})], [("Run", "x", X, {})]),
        "uff": uff(),
        "uff 58b": uff(binary=True),
        "lvm": lvm(
            lvm_segment(rows("\t{x}\t{y}", 0, 20)), lvm_segment(rows("{t}\t{x}\t{y}", 20, 40))
        ).encode(),
    }
