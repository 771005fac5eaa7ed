"""The one way in for every data file: tell its format, and hand back its table."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rainquake.model.errors import InputError

from .catalog_formats import read_isf, read_numeric
from .content import read_text
from .delimited import read_delimited
from .limits import check_rows
from .options import ColumnError, ReadOptions
from .quakeml import read_quakeml
from .table import Table
from .weather_formats import GHCN_LINE, read_ghcn, read_open_meteo_json

WEATHER_ROLES = (
    "rain",
    "temperature",
    "max_temperature",
    "snow_water",
    "water_level",
    "water_depth",
)
_CATALOG_FORMATS = (
    ("FDSN text", {"eventid", "depth/km", "magnitude"}),
    ("ComCat", {"magtype", "depth", "mag", "net", "place"}),
    ("pyCSEP", {"time_string", "catalog_id"}),
)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name, and never its folder, before any complaint about it."""
    try:
        yield
    except InputError as error:
        error.args = (f"{path.name}: {error}",)
        raise


def open_table(path: Path, options: ReadOptions) -> Table:
    """The file's rows, with the user's settings applied. It has at least one row."""
    text = read_text(path)
    start = text[:2000].lstrip()
    if options.format is None and start.startswith(b"<"):
        table = read_quakeml(text)
    elif options.format is None and start.startswith(b"{"):
        table = read_open_meteo_json(text)
    else:
        check_rows(text.count(b"\n") - 1)
        table = _from_lines(text, start, options)
    if table.frame.empty:
        raise InputError("The file has no rows of data.")
    table.options = options
    if table.simulated and table.roles.get("date") == "data":
        del table.roles["date"]
    table.assign(options.columns)
    headers = {header.lower() for header in table.headers}
    for name, marks in _CATALOG_FORMATS:
        if marks <= headers:
            table.format = name
            table.settle(depth_unit="km", time_zone="UTC")
    return table


def _from_lines(text: bytes, start: bytes, options: ReadOptions) -> Table:
    if options.format is None and re.search(rb"(?im)^DATA_TYPE +(EVENT|BULLETIN)", start):
        return read_isf(text)
    if options.format is None and GHCN_LINE.match(start):
        return read_ghcn(text)
    numeric = None if options.format == "table" else read_numeric(text, options.format)
    return numeric or read_delimited(text, options.columns.values())


def kind_of(table: Table) -> str:
    """What a table holds: "mechanisms", "catalog" or "weather"."""
    roles = table.roles.keys()
    # QuakeML and our own relocated catalogues have planes for only some of their events.
    if (
        {"strike", "dip", "rake"} <= roles
        and table.format != "QuakeML"
        and "major_km" not in table.frame
    ):
        return "mechanisms"
    if "magnitude" not in roles and roles & set(WEATHER_ROLES):
        return "weather"
    if roles & {"magnitude", "latitude", "depth"} or len(table.headers) == 1:
        return "catalog"
    raise ColumnError("magnitudes, rain or temperature", "rain", table.headers)
