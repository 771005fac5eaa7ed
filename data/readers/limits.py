"""How large a file may be, packed or unpacked."""

import numpy as np

from rainquake.model import InputError

MAX_FILE_BYTES = 300_000_000
MAX_ROWS = 3_000_000
MAX_WEATHER_YEARS = 300
MAX_LINE_BYTES = 1_000_000
MAX_COLUMNS = 2000
MAX_NESTING = 50
MAX_STUDY_BYTES = 1_000_000


def check_size(size: int, what: str = "The file is") -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{what} {size / 1e6:,.0f} MB, above the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB. "
            "Cut it to the region and years that you need."
        )


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"The file has over {MAX_ROWS:,} rows, which is the limit. "
            "Cut it to the region and years that you need."
        )


def count_line_ends(text: bytes) -> int:
    """Several times quicker than `bytes.count`, and in pieces so as to need little memory."""
    pieces = np.array_split(np.frombuffer(text, np.uint8), len(text) // MAX_LINE_BYTES + 1)
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def check_lines(text: bytes) -> None:
    start = 0
    while len(text) - start > MAX_LINE_BYTES:
        stop = start + MAX_LINE_BYTES + 1
        start = 1 + max(text.rfind(b"\n", start, stop), text.rfind(b"\r", start, stop))
        if not start:
            raise InputError(
                f"A line is over the limit of {MAX_LINE_BYTES / 1e6:g} MB. This is no table."
            )


def check_columns(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The table has {columns:,} columns, above the limit of {MAX_COLUMNS:,}. Keep the "
            "ones that you need."
        )
