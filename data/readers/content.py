"""From a file on disk to UTF-8 text: zip, gzip and xlsx are unpacked, other encodings decoded."""

import codecs
import csv
import gzip
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rainquake.model.errors import InputError

from . import limits

_SAMPLE_BYTES = 4096
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ZIP_MARK = b"PK\x03\x04"
ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError)


def read_bytes(path: Path) -> bytes:
    """The bytes of a regular file within the size limit."""
    try:
        if not path.is_file():
            raise InputError("It is not a file." if path.exists() else "There is no such file.")
        limits.check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"It cannot be opened: {error.strerror}.") from None


@contextmanager
def unpacking() -> Iterator[None]:
    """Turn an archive's faults into an `InputError`."""
    try:
        yield
    except (*ARCHIVE_ERRORS, OSError) as error:
        raise InputError(f"The archive is damaged or locked ({error}).") from None


def gunzipped(data: bytes) -> bytes:
    """Unpacked within the size limit if it is gzip, and else as it is."""
    if data.startswith(b"\x1f\x8b"):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_FILE_BYTES + 1)
        limits.check_size(len(data), "Unpacked, the file is at least")
    return data


def visible_members(archive: zipfile.ZipFile) -> list[str]:
    """The names in a zip, without folders and hidden files."""
    return [name for name in archive.namelist() if not re.search(r"(^|/)(\.|__MACOSX|$)", name)]


def read_text(path: Path) -> bytes:
    """The file's text as UTF-8 with plain line ends. A workbook's first sheet becomes CSV."""
    data = read_bytes(path)
    with unpacking():
        data = _unzipped(data) if data.startswith(ZIP_MARK) else gunzipped(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls workbook. Save it as .xlsx or CSV.")
    text = as_utf8(data)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    return text


def as_utf8(data: bytes) -> bytes:
    """Text in the encoding that its first bytes mark, else in UTF-8 or a Windows code page."""
    sample = data[:_SAMPLE_BYTES]
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and sample.count(0) > len(sample) / 3:
        encoding = "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    if encoding:
        data = data.decode(encoding, "replace").encode()
    elif not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            # Numbers and dates are the same in every code page; only labels can come out wrong.
            data = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace").encode()
    sample = data[:_SAMPLE_BYTES]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample)) > len(sample) / 50:
        raise InputError("This is not a text file, a workbook or a zip of one.")
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _unzipped(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile reads no more than a member's stated size, so the sum is a true limit.
        limits.check_size(sum(item.file_size for item in archive.infolist()), "Unpacked, it is")
        if "xl/workbook.xml" in archive.namelist():
            return _sheet_as_csv(data)
        names = visible_members(archive)
        # DWD packs its station's history beside the one file of values.
        tables = [name for name in names if Path(name).name.startswith("produkt_")] or names
        if len(tables) != 1:
            raise InputError(f"The zip holds {len(tables)} files. Give the one with the data.")
        return archive.read(tables[0])


def _sheet_as_csv(data: bytes) -> bytes:
    """The first sheet that has rows of values, or failing that the last."""
    import openpyxl  # slow to import, and seldom needed

    text = io.StringIO()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                text, valued = io.StringIO(), 0
                writer = csv.writer(text, delimiter="\t", lineterminator="\n")
                for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
                    limits.check_rows(number)
                    limits.check_size(text.tell(), "Unpacked, the sheet is at least")
                    writer.writerow(row)
                    valued += sum(bool(re.match(r"-?\d", str(cell))) for cell in row[:50]) > 1
                if valued:
                    break
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged workbook
        raise InputError(f"The workbook is damaged ({type(error).__name__}).") from None
    return text.getvalue().encode()
