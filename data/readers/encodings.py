"""Text in any usual encoding, as UTF-8."""

import codecs
import re

from rainquake.model import InputError

from .stems import hinted_roles

_SAMPLE_BYTES = 4096
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252", "cp932", "gb18030", "cp1251", "cp1250", "cp1254", "cp1253", "big5", "cp949",
    "euc_jp", "koi8_r",
)  # fmt: skip


def to_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, str | None]:
    """The text with plain line ends, and the code page if that had to be guessed."""
    sample = re.sub(rb"\0{8,}", b"", data[:_SAMPLE_BYTES])  # a logger pads its files with these
    guessed = None
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), encoding)
    if encoding is None and sample.count(0) > len(sample) / 3:
        encoding = "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    data = data.removeprefix(codecs.BOM_UTF8)
    if encoding is None and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError as error:
            start = max(data.rfind(b"\n", 0, error.start), error.start - 500, 0)
            encoding = guessed = _guess_code_page(data[start : start + _SAMPLE_BYTES])
    if encoding:
        data = data.decode(encoding, "replace").encode(errors="replace")
    sample = data[:_SAMPLE_BYTES]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample)) > len(sample) / 50:
        raise InputError("This is not a text file, a workbook or a zip of one.")
    data = data.replace(b"\0", b"")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data, guessed


def _guess_code_page(sample: bytes) -> str:
    """The one in which most words name a role. Numbers and dates are the same in all of them."""
    lines = b"\n".join([line for line in sample.splitlines() if not line.isascii()][:20])

    def role_words(encoding: str) -> int:
        cells = re.split(r"[,;|\t\n]", lines.decode(encoding, "replace"))[:200]
        return sum(bool(hinted_roles(cell)) for cell in cells)

    best = max(_CODE_PAGES, key=role_words)
    # Western text has few foreign letters in a row, and too few for statistics to judge.
    if role_words(best) > role_words(_CODE_PAGES[0]) or not re.search(rb"[\x80-\xff]{3}", lines):
        return best
    from charset_normalizer import from_bytes  # slow to import

    detected = from_bytes(lines, cp_isolation=list(_CODE_PAGES)).best()
    return detected.encoding if detected else best
