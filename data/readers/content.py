"""From a file on disk to UTF-8 text: zip, gzip and xlsx are unpacked."""

import csv
import gzip
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rainquake.model import InputError

from . import limits
from .encodings import to_utf8
from .other_formats import refuse_other_formats

_MOST_WIDE_ROWS = 5
"""That reach past the limit on columns with formats alone. Each is slow to read."""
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
def archive_errors_as_input_errors() -> Iterator[None]:
    """Turn an archive's faults into an `InputError`."""
    try:
        yield
    except (*ARCHIVE_ERRORS, OSError) as error:
        raise InputError(f"The archive is damaged or locked ({error}).") from None


def gunzip(data: bytes) -> bytes:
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
    return read_decoded(path, None)[0]


def read_decoded(path: Path, encoding: str | None) -> tuple[bytes, str | None]:
    """`read_text`, and the code page that had to be guessed, if any."""
    with suppress(OSError), path.open("rb") if path.is_file() else io.BytesIO() as stream:
        start = stream.read(limits.MAX_LINE_BYTES + 1)
        refuse_other_formats(start)
        if start.isascii() and not is_markup(unpadded := start.replace(b"\0", b"")):
            limits.check_lines(unpadded or start)  # before the rest is in memory
    data = read_bytes(path)
    with archive_errors_as_input_errors():
        data = _unzip(data) if data.startswith(ZIP_MARK) else gunzip(data)
    refuse_other_formats(data)
    text, guessed = to_utf8(data, encoding)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    return text, guessed


def is_markup(text: bytes) -> bool:
    """XML or JSON, which may well be one long line."""
    return bool(re.match(rb"\s*(?:<(?!(?i:pre)>)|\{|\[\s*\{)", text[:2000]))


def _unzip(data: bytes) -> bytes:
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
                text = io.StringIO()
                data_rows = wide_rows = 0
                writer = csv.writer(text, delimiter="\t", lineterminator="\n")
                for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
                    limits.check_rows(number)
                    limits.check_size(text.tell(), "Unpacked, the sheet is at least")
                    if len(row) > limits.MAX_COLUMNS:
                        wide_rows += 1
                        beyond = row[limits.MAX_COLUMNS :]
                        if wide_rows > _MOST_WIDE_ROWS or beyond.count(None) < len(beyond):
                            limits.check_columns(len(row))
                        filled = (n for n, cell in enumerate(row, 1) if cell is not None)
                        row = row[: max(filled, default=0)]
                    writer.writerow(row)
                    data_rows += sum(bool(re.match(r"-?\d", str(cell))) for cell in row[:50]) > 1
                if data_rows:
                    break
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged workbook
        raise InputError(f"The workbook is damaged ({type(error).__name__}).") from None
    return text.getvalue().encode()
