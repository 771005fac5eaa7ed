"""The one way in for every data file: tell its format, and hand back its table."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rainquake.model import InputError
from rainquake.model.arguments import check_types

from .catalog_formats import read_named_format
from .columns import TIME_ROLES, WEATHER_ROLES
from .content import is_markup, read_decoded
from .delimited import read_delimited
from .json_formats import read_json
from .limits import check_lines, check_rows
from .long_form import pivot_long_form
from .options import ReadOptions
from .quakeml import read_quakeml
from .roles import choose_roles
from .stems import hinted_roles
from .table import Table
from .weather_formats import GHCN_LINE, name_meteostat_columns, read_ghcn

_PLAIN_FORMATS = ("plain table", "USGS RDB", "JSON records", "GeoJSON")
_CATALOG_FORMATS = (
    ("FDSN text", {"eventid", "depth/km", "magnitude"}),
    ("ComCat", {"magtype", "depth", "mag", "net", "place"}),
    ("pyCSEP", {"time_string", "catalog_id"}),
)


@contextmanager
def errors_prefixed_with(path: Path) -> Iterator[None]:
    """Put the file's name, and never its folder, before any complaint about it."""
    try:
        yield
    except InputError as error:
        error.args = (f"{path.name}: {error}",)
        raise


def open_table(
    path: Path, options: ReadOptions, *, guessing: bool = True, strict: bool = False
) -> Table:
    """The file's rows, with the user's settings applied. It has at least one row.

    Without `guessing`, a role needs a header that is its very name. If `strict`, a row with
    too many cells is refused, where a few would be left out.
    """
    check_types(open_table, {"options": options})
    text, code_page = read_decoded(path, options.encoding)
    start = text[:2000].lstrip()
    if options.format is None and is_markup(start):
        table = read_quakeml(text) if start.startswith(b"<") else read_json(text)
    else:
        check_lines(text)
        check_rows(text.count(b"\n") - 1)
        table = _from_lines(text, start, options, strict)
    if table.frame.empty:
        raise InputError("The file has no rows of data.")
    if table.simulated and table.roles.get("date") == "data":
        del table.roles["date"]
    format_zone = table.options.time_zone
    table.options = options
    if guessing and table.format in _PLAIN_FORMATS:
        name_meteostat_columns(table)
        choose_roles(table)
        # A column of values that the user has named is not to be spread out.
        named = {h.casefold() for role, h in options.columns.items() if role not in TIME_ROLES}
        if named.isdisjoint(map(str.casefold, table.headers)) and (wide := pivot_long_form(table)):
            table = wide
            table.options = options
            choose_roles(table)
    table.settle(time_zone=format_zone, encoding=code_page)
    table.assign(options.columns)
    headers = {header.lower() for header in table.headers}
    for name, marks in _CATALOG_FORMATS:
        if marks <= headers:
            table.format = name
            table.settle(depth_unit="km", time_zone="UTC")
    if "震央地名" in headers:
        table.format = "JMA"
        table.settle(time_zone="+09:00")
    return table


def _from_lines(text: bytes, start: bytes, options: ReadOptions, strict: bool) -> Table:
    if options.format is None and GHCN_LINE.match(start):
        return read_ghcn(text)
    if start.startswith(b"HDR"):  # the prose above NASA's series
        text = re.sub(rb"(?m)^HDR.*$", b"", text)
    named = read_named_format(text, options)
    return named or read_delimited(text, options.columns.values(), strict=strict)


def kind_of(table: Table) -> str:
    """What a table holds: "mechanisms", "catalog" or "weather"."""
    roles = table.roles.keys()
    if {"strike", "dip", "rake"} <= roles:
        # A catalogue has planes for some of its events, or is in a catalogue's format.
        gaps = table.frame[table.roles["strike"]].isna().any() and "magnitude" in roles
        if not (gaps or table.format in ("QuakeML", "NDK") or "major_km" in table.frame):
            return "mechanisms"
    if "magnitude" not in roles and roles & set(WEATHER_ROLES):
        return "weather"
    others = set(table.headers) - {table.roles[role] for role in roles & {*TIME_ROLES, "id"}}
    times_alone = roles & set(TIME_ROLES) and not (
        table.candidates
        or "station" in roles
        or table.unused_numbers()
        or any(map(hinted_roles, others))
    )
    if roles & {"magnitude", "latitude", "depth"} or len(table.headers) == 1 or times_alone:
        return "catalog"
    role = next(iter(table.candidates), "rain")
    raise table.missing_column("magnitudes, rain or temperature", role)
