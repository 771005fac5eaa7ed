"""Plain tables: finding the separator and the header among titles, comments and empty rows."""

import csv
import io
import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rainquake.model.errors import InputError

from .columns import TIME_ROLES, recognise
from .table import Table

WHITESPACE = r"\s+"
_SEPARATORS = (",", ";", "\t", "|", WHITESPACE)
_LABEL_ROLES = ("magnitude_type", "event_type", "station")
_HEAD_BYTES, _HEAD_LINES = 200_000, 150
_STARTS_LIKE_A_VALUE = re.compile(r"[-+−]?[.,]?\d|[A-Za-z]{3,9}\.?[ -]\d{1,2}\b.*\d\d")


@dataclass(frozen=True)
class _Header:
    separator: str
    line: int
    first_row: int
    names: list[str]
    score: tuple[bool, bool, int, bool, int]


def head_lines(text: bytes) -> list[str]:
    return text[:_HEAD_BYTES].decode(errors="replace").split("\n")[:_HEAD_LINES]


def split_line(line: str, separator: str) -> list[str]:
    if separator == WHITESPACE:
        return line.split()
    cells = next(csv.reader([line[:50_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _has_values(cells: list[str]) -> bool:
    return any(_STARTS_LIKE_A_VALUE.match(cell) for cell in cells)


def _headers_with(lines: list[str], separator: str, wanted: Collection[str]) -> list[_Header]:
    rows = [(number, split_line(line, separator)) for number, line in enumerate(lines)]
    rows = [(number, cells) for number, cells in rows if any(cells)]
    found = []
    for position, (number, cells) in enumerate(rows):
        below = [row for row in rows[position + 1 : position + 30] if row[1][0][:1] != "#"][:2]
        if _has_values(cells) and not (len(recognise(cells)) > 1 and below):
            continue
        names = [cell.lstrip("#% ") for cell in (cells[1:] if cells[0] in ("#", "%") else cells)]
        if len(below) == 2 and not _has_values(below[0][1]) and len(below[0][1]) == len(names):
            units = below.pop(0)[1]  # a row of units, unless it is the header itself
            if len(recognise(units)) >= max(len(recognise(names)), 1):
                continue
            names = [f"{a} ({b})" if b else a for a, b in zip(names, units, strict=True)]
        if below and not _has_values(below[0][1]):
            continue
        roles = recognise(names)
        asked = sum(name.casefold() in wanted for name in names)
        timed = bool(asked or roles.keys() & set(TIME_ROLES))
        # Prose splits on spaces into anything, so there the rows must match the header.
        fits = bool(below) and len(below[0][1]) == len(names)
        sound = fits if separator == WHITESPACE else len(names) > 1
        single = len(names) == 1 and any(other in lines[number] for other in ",;\t|")
        score = (timed and sound and not single, sound, len(roles) + asked, fits, len(names))
        found.append(_Header(separator, number, below[0][0] if below else len(lines), names, score))
    return found


def read_delimited(text: bytes, wanted: Collection[str] = ()) -> Table:
    """A table under its header line. `wanted` are headers that the user has named."""
    lines, folded = head_lines(text), {name.strip().casefold() for name in wanted if name}
    candidates = [h for sep in _SEPARATORS for h in _headers_with(lines, sep, folded)]
    if not candidates:
        raise InputError("No header line was found. Add one that names the columns.")
    header = max(candidates, key=lambda candidate: candidate.score)
    names: list[str] = []
    for position, name in enumerate(header.names, 1):
        names.append(name if name and name not in names else f"{name} (column {position})".strip())
    # A lone column of times must not be split at the space between date and time.
    separator = header.separator if len(names) > 1 else "\t"
    frame = read_rows(text, separator, names, header.first_row)
    return Table("plain table", frame, preamble="\n".join(lines[: header.line]))


def read_rows(text: bytes, separator: str, names: list[str], skip: int) -> pd.DataFrame:
    """Rows indexed by line number, without empty rows, comments and repeats of the header."""
    stream, roles = io.BytesIO(text), recognise(names)
    for _ in range(skip):
        stream.readline()
    # Columns of a few repeated words are then read without making a string for each row.
    labels: dict[Any, str] = {
        names.index(roles[role]): "category" for role in _LABEL_ROLES if role in roles
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            frame = pd.read_csv(
                stream,
                sep=separator,
                header=None,
                # The spare column catches rows that hold more cells than the header names.
                names=range(len(names) + 1),
                dtype=labels,
                index_col=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                encoding_errors="replace",
            )
    except pd.errors.ParserError as error:
        place = re.search(r"(line|row) (\d+)", str(error))
        line = skip + int(place[2]) + (place[1] == "row") if place else skip + 1
        if "EOF inside string" in str(error):
            raise InputError(f"Line {line} opens a quote that is never closed.") from None
        raise _too_many_cells(line, names) from None
    frame.index = pd.RangeIndex(skip + 1, skip + 1 + len(frame))
    first = frame[0]
    if not pd.api.types.is_numeric_dtype(first) and len(first):
        initials = first.to_numpy(dtype="U1")
        unusual = first[~((initials >= "0") & (initials <= "9"))].astype("str").str.strip()
        frame = frame.drop(unusual.index[unusual.str.startswith("#") | (unusual == names[0])])
    spare = frame.pop(frame.columns[-1]).dropna().astype("str").str.strip()
    if (spare != "").any():
        raise _too_many_cells(int(spare.index[spare != ""][0]), names)
    unlabelled = frame[frame[frame.columns[-1]].isna()]
    blank = unlabelled.astype("str").fillna("").apply(lambda cells: cells.str.strip() == "")
    if len(unlabelled):
        frame = frame.drop(unlabelled.index[blank.all(axis=1)])
    return frame.set_axis(names, axis=1)


def _too_many_cells(line: int, names: list[str]) -> InputError:
    return InputError(
        f"Line {line} has more cells than the {len(names)} that the header names. "
        "A decimal comma, or a separator inside text, needs quotes around its cell."
    )
