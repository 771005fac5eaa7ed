"""Catalogues that no header line describes: ISC bulletins, NOA, ZMAP, hypoDD and GrowClust."""

import itertools
import re

import pandas as pd

from rainquake.model import InputError

from .layout import WHITESPACE, head_lines, split_line
from .limits import check_columns
from .rows import read_rows
from .table import Table

_CLOCK = "year,month,day,hour,minute,second"
_LAYOUTS = {
    "zmap": "longitude,latitude,year,month,day,magnitude,depth (km),hour,minute,second,"
    "horizontal error,depth error (km),magnitude error",
    "hypodd": "id,latitude,longitude,depth (km),x (m),y (m),z offset,x error,y error,"
    f"depth error (m),{_CLOCK},magnitude",
    "growclust": f"{_CLOCK},id,latitude,longitude,depth (km),magnitude,serial,cluster,branch,pairs,"
    "P times,S times,P rms,S rms,horizontal error,depth error (km)",
}
_TITLES = {"zmap": "ZMAP", "hypodd": "hypoDD", "growclust": "GrowClust"}
_NUMBER = re.compile(r"(?i)[-+]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|nan)")
_FEWEST_NUMBERS = 9
_NOA_HEADER = re.compile(rb"\s*DATE +TIME +LAT\. +LONG\. +DEPTH +MAGNITUDE\s+\(GMT\).*\n")
_ISF_ORIGIN = re.compile(r"\d{4}/\d\d/\d\d \d\d:")
_ISF_MAGNITUDE = re.compile(r"(.{5})[<> ]( ?-?\d\.\d)")
_ISF_TYPES = {
    **dict.fromkeys(("km", "sm"), "mining explosion"),
    **dict.fromkeys(("kh", "sh"), "chemical explosion"),
    **dict.fromkeys(("kx", "sx"), "experimental explosion"),
    **dict.fromkeys(("kn", "sn"), "nuclear explosion"),
    **dict.fromkeys(("kr", "sr"), "rock burst"),
    **dict.fromkeys(("ki", "si"), "induced or triggered event"),
    **dict.fromkeys(("ke", "se", "fe", "de"), "earthquake"),
    "ls": "landslide",
}


def read_numeric(text: bytes, layout: str | None) -> Table | None:
    """A file of bare numbers in one of the known layouts; None if it has a header."""
    lines = head_lines(text)
    skip = next((i for i, line in enumerate(lines) if line.strip()[:1] not in ("", "#", "%")), 0)
    separator = next((mark for mark in ";," if mark in lines[skip]), WHITESPACE)
    cells = split_line(lines[skip], separator)
    check_columns(len(cells))
    # Text may follow the numbers, such as a file's name.
    numeric = itertools.takewhile(lambda cell: len(cell) < 60 and _NUMBER.fullmatch(cell), cells)
    values = [float(cell.replace(",", ".")) for cell in numeric]
    if layout and len(values) < min(len(cells), _FEWEST_NUMBERS):
        raise InputError(f"Line {skip + 1} is not a row of {_TITLES[layout]} numbers.")
    layout = layout or _layout_of(values)
    if layout is None or (skip and re.search(r"(?i)\blat", lines[skip - 1]) and layout == "zmap"):
        return None
    names = _LAYOUTS[layout].split(",")[: len(values)]
    names += [f"column {number}" for number in range(len(names) + 1, len(cells) + 1)]
    notes: list[str] = []
    return Table(_TITLES[layout], read_rows(text, separator, names, skip, notes), notes=notes)


def _layout_of(values: list[float]) -> str | None:
    def date_at(column: int) -> bool:
        year, month, day = values[column : column + 3]
        return 1000 <= year < 2200 and 1 <= month <= 12 and 1 <= day <= 31

    if len(values) >= 23 and date_at(0):
        return "growclust"
    if len(values) >= 17 and date_at(10):
        return "hypodd"
    return "zmap" if 9 <= len(values) <= 13 and date_at(2) else None


def read_noa(text: bytes) -> Table | None:
    """The list of the National Observatory of Athens, whose six headers stand over ten columns."""
    if not (header := _NOA_HEADER.match(text)):
        return None
    names = f"{_CLOCK},latitude,longitude,depth (km),magnitude".split(",")
    notes: list[str] = []
    rows = read_rows(text, WHITESPACE, names, header[0].count(b"\n"), notes)
    return Table("NOA", rows, notes=notes)


def read_isf(text: bytes) -> Table:
    """An ISF or IMS1.0 bulletin: each event's prime origin, and the magnitude that goes with it."""
    rows: dict[int, dict[str, str]] = {}
    row: dict[str, str] = {}
    block = origin_id = ""
    prime = matched = False
    for number, line in enumerate(text.decode().split("\n"), 1):
        if line[:6].lower() == "event ":
            row = rows[number] = {"id": "".join(line.split()[1:2])}
            block = origin_id = ""
            prime = matched = False
        elif not line.strip() or line.startswith(("Magnitude", "Sta ")):
            block = line[:9]
        elif "(#PRIME)" in line:
            prime = True
        elif _ISF_ORIGIN.match(line) and not prime:
            origin_id = line[128:].strip()
            row["time"] = line[:22]
            row["latitude"], row["longitude"] = line[36:44], line[45:54]
            row["depth (km)"], row["depth error (km)"] = line[71:76], line[78:82]
            row["event type"] = _ISF_TYPES.get(line[115:117], "")
        elif block == "Magnitude" and (magnitude := _ISF_MAGNITUDE.match(line)) and not matched:
            matched = line[30:].strip() == origin_id
            if matched or "magnitude" not in row:
                row["magnitude"], row["magnitude type"] = magnitude.group(2, 1)
    timed = {number: row for number, row in rows.items() if "time" in row}
    return Table("ISC bulletin", pd.DataFrame.from_dict(timed, orient="index"))
