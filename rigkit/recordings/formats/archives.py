"""Zip files: an xlsx workbook, an npz file, or the tables that phyphox exports."""

import io
import zipfile
from pathlib import PurePosixPath

from rigkit.errors import InputError
from rigkit.recordings.columns import DataTable
from rigkit.recordings.formats import numpy_files, workbooks
from rigkit.recordings.limits import check_channels, check_unpacked
from rigkit.recordings.sources import damaged, read_tables
from rigkit.recordings.tabular.layout import NoNumbersError

_DATA = (".csv", ".tsv", ".txt", ".dat", ".log", ".lvm", ".tdms", ".uff", ".unv", ".mat", ".wav", ".xls")


def read(data: bytes, keep_text: bool = False) -> list[DataTable]:
    with damaged("zip file"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = archive.infolist()
    check_unpacked(sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise InputError("this zip file has a password. Unpack it first.")
    # Only these two are unpacked no further than the size that a member states.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError("this zip file is packed in an unusual way. Unpack it first.")
    names = set(archive.namelist())
    if "xl/workbook.xml" in names:
        return workbooks.read(data, keep_text)
    if names & {"content.xml", "xl/workbook.bin", "Index/Document.iwa"}:
        raise InputError("rigkit does not read this kind of document. Save it as xlsx or CSV.")
    if names and all(name.endswith(".npy") for name in names):
        return numpy_files.read(data)
    tables: list[DataTable] = []
    for member in members:
        path = PurePosixPath(member.filename.replace("\\", "/"))
        if path.suffix.lower() in _DATA and not {"meta", "__MACOSX"} & set(path.parts):
            tables += _member_tables(archive, member, path.stem, keep_text)
            check_channels(sum(len(table.columns) for table in tables))
    if not tables:
        raise InputError("this zip file holds no table of numbers. Unpack it, and name the file to read.")
    return tables


def _member_tables(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, title: str, keep_text: bool
) -> list[DataTable]:
    with damaged("zip file"), archive.open(member) as stream:
        data = stream.read(member.file_size)
    if not data.strip() or data.startswith(b"PK"):
        return []
    try:
        tables = read_tables(data, keep_text=keep_text)
    except NoNumbersError:  # A readme, or a sensor that gave nothing.
        return []
    except InputError as error:
        raise InputError(f"{member.filename}: {error}") from None
    for table in tables:
        table.title = title
    return tables
