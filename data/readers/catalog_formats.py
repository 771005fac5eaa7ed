"""Catalogues and mechanisms that no header line describes, told by the start of the text."""

import itertools
import re

import numpy as np
import pandas as pd

from rainquake.model import InputError
from rainquake.model.arrays import Floats
from rainquake.model.location.double_couple import fault_vectors

from .bulletins import BULLETINS, CLOCK, PLACE, Rows, number
from .layout import WHITESPACE, head_lines, split_line
from .limits import check_columns
from .moment_tensors import ANGLES, nodal_planes
from .options import ReadOptions
from .other_formats import SEISMIC_TEXTS, refuse_other_formats
from .rows import read_rows
from .table import Table

_CLOCK = ",".join(CLOCK)
_LAYOUTS = {
    "ZMAP": "longitude,latitude,year,month,day,magnitude,depth (km),hour,minute,second,"
    "horizontal error,depth error (km),magnitude error",
    "hypoDD": "id,latitude,longitude,depth (km),x (m),y (m),z offset,x error,y error,"
    f"depth error (m),{_CLOCK},magnitude",
    "GrowClust": f"{_CLOCK},id,latitude,longitude,depth (km),magnitude,serial,cluster,branch,pairs,"
    "P times,S times,P rms,S rms,horizontal error,depth error (km)",
}
_NUMBER = re.compile(r"(?i)[-+]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|nan)")
_FEWEST_NUMBERS = 9
_NOA_HEADER = re.compile(rb"\s*DATE +TIME +LAT\. +LONG\. +DEPTH +MAGNITUDE\s+\(GMT\).*\n")
_ALSO_PLAIN_TABLES = ("FPFIT", "HYPO71")
"""Like psmeca's, these are plain tables to a user who names their columns by number."""
_GMT_TENSOR = "mrr mtt mpp mrt mrp mtp"


def read_named_format(text: bytes, options: ReadOptions) -> Table | None:
    """None if the text is in none of these formats, or is to be read as a plain table."""
    if options.format:
        return None if options.format == "table" else _read_numeric(text, options.format)
    start = text[:2000].decode(errors="replace").lstrip("\n")
    numbered = any(re.fullmatch(r"(column )?\d+", header) for header in options.columns.values())
    for name, signature, rows in BULLETINS:
        if re.match(signature, start) and not (numbered and name in _ALSO_PLAIN_TABLES):
            return _table(name, rows(text.decode().split("\n")))
    if header := _NOA_HEADER.match(text):  # whose six names stand over ten columns
        names = [*CLOCK, *PLACE, "magnitude"]
        notes: list[str] = []
        frame = read_rows(text, WHITESPACE, names, header[0].count(b"\n"), notes)
        return Table("NOA", frame, notes=notes)
    if numbered:
        return _read_numeric(text, None)
    refuse_other_formats(text, SEISMIC_TEXTS)
    return _read_numeric(text, None) or _read_psmeca(text)


def _table(name: str, rows: Rows) -> Table:
    table = Table(name, pd.DataFrame.from_dict({i + 1: row for i, row in rows}, orient="index"))
    table.settle(time_zone="UTC")
    return table


def _leading_numbers(cells: list[str]) -> list[float]:
    """Text may follow the numbers, such as a file's name."""
    numeric = itertools.takewhile(lambda cell: len(cell) < 60 and _NUMBER.fullmatch(cell), cells)
    return [float(cell.replace(",", ".")) for cell in numeric]


def _read_numeric(text: bytes, wanted: str | None) -> Table | None:
    """A file of bare numbers in one of the known layouts; None if it has a header."""
    lines = head_lines(text)
    skip = next((i for i, line in enumerate(lines) if line.strip()[:1] not in ("", "#", "%")), 0)
    separator = next((mark for mark in ";," if mark in lines[skip]), WHITESPACE)
    cells = split_line(lines[skip], separator)
    check_columns(len(cells))
    values = _leading_numbers(cells)
    layout = next((name for name in _LAYOUTS if name.lower() == wanted), None)
    if layout and len(values) < min(len(cells), _FEWEST_NUMBERS):
        raise InputError(f"Line {skip + 1} is not a row of {layout} numbers.")
    layout = layout or _layout_of(values)
    if layout is None or (skip and re.search(r"(?i)\blat", lines[skip - 1]) and layout == "ZMAP"):
        return None
    names = _LAYOUTS[layout].split(",")[: len(values)]
    names += [f"column {number}" for number in range(len(names) + 1, len(cells) + 1)]
    notes: list[str] = []
    return Table(layout, read_rows(text, separator, names, skip, notes), notes=notes)


def _layout_of(values: list[float]) -> str | None:
    def date_at(column: int) -> bool:
        year, month, day = values[column : column + 3]
        return 1000 <= year < 2200 and 1 <= month <= 12 and 1 <= day <= 31

    if len(values) >= 23 and date_at(0):
        return "GrowClust"
    if len(values) >= 17 and date_at(10):
        return "hypoDD"
    return "ZMAP" if 9 <= len(values) <= 13 and date_at(2) else None


def _read_psmeca(text: bytes) -> Table | None:
    """GMT's tables. A header that names each column, or other quantities, makes a plain table."""
    lines = [line.replace(",", " ").split() for line in head_lines(text)]
    rows = {i: row for i, cells in enumerate(lines) if len(row := _leading_numbers(cells[:11])) > 6}
    first = min(rows, default=0)
    header = " ".join(next(filter(None, lines[:first][::-1]), [])).lower().lstrip("#% ")
    plain = len(set(header.split())) == len(lines[first]) or re.search(r"m[rx][rx]|dir|az", header)
    if re.search(r"\b(time|date|year)", header) or (plain and _GMT_TENSOR not in header):
        return None
    if not (rows and (names := _psmeca_columns(np.array([*zip(*rows.values(), strict=False)])))):
        return None
    events = (
        (i, dict(zip(names, map(number, line.replace(",", " ").split()), strict=False)))
        for i, line in enumerate(text.decode().split("\n"))
        if i >= first and line.strip()[:1] not in "#%>"
    )
    return _table("GMT psmeca", ((i, row | nodal_planes(row)) for i, row in events))


def _psmeca_columns(columns: Floats) -> tuple[str, ...]:
    """Those of -Sc, -Sm or -Sa, if the values can be nothing else."""
    sizes = np.abs(columns).max(axis=1)
    if not (sizes[:3] <= (360, 90, 800)).all():
        return ()
    for start in (3, 2):  # the Global CMT search gives no depth
        if len(sizes) >= start + 8 and (sizes[start : start + 6] <= (360, 90, 360) * 2).all():
            (normal, _), (_, slip) = (
                fault_vectors(*columns[a : a + 3]) for a in (start, start + 3)
            )
            auxiliary = np.median(np.abs((normal * slip).sum(axis=1))) > 0.99
            if auxiliary and sizes[start + 1] + sizes[start + 4] > 85:
                return *PLACE[:start], *ANGLES
    traceless = np.abs(columns[3:6].sum(axis=0)) < np.abs(columns[3:9]).max(axis=0) / 2
    if len(sizes) > 9 and np.isin(columns[9], range(36)).all() and traceless.mean() >= 0.5:
        return *PLACE, *_GMT_TENSOR.split()
    # Whole degrees of longitude and latitude, or small angles, may be a date and a time of day.
    angles = (sizes[3:7] <= (360, 90, 360, 10)).all() and min(sizes[[3, 5]]) > 60
    fits = angles and (columns[4] >= 0).all() and (columns[:2] % 1).any()
    return (*PLACE, *ANGLES[:3], "magnitude") if fits else ()
