"""The one way in for every data file: tell its format, and hand back its table."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rainquake.model import InputError
from rainquake.model.arguments import check_types

from .catalog_formats import read_named_format
from .content import is_markup, read_decoded
from .json_formats import read_json
from .layout import find_layout
from .limits import check_lines, check_rows, count_line_ends
from .options import ReadOptions, is_pointed
from .quakeml import read_quakeml
from .questions import SettingError, format_list
from .reshaping import reshaped
from .roles import choose_roles
from .rows import read_delimited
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
    path: Path,
    options: ReadOptions,
    kind: str | None = None,
    *,
    guessing: bool = True,
    strict: bool = False,
) -> Table:
    """The file's rows, with the user's settings applied. It has at least one row.

    `kind` is what the file was given as, if anything. Without `guessing`, a role needs a header
    that is its very name. If `strict`, a row with too many cells is refused, where a few would be
    left out.
    """
    check_types(open_table, {"options": options})
    text, code_page = read_decoded(path, options.encoding)
    start = text[:2000].lstrip()
    if options.format is None and is_markup(start):
        table = read_quakeml(text) if start.startswith(b"<") else read_json(text)
    else:
        check_lines(text)
        check_rows(count_line_ends(text) - 1)
        table = _from_lines(text, start, options, strict)
    if table.frame.empty:
        raise InputError("The file has no rows of data.")
    if table.simulated and table.roles.get("date") == "data":
        del table.roles["date"]
    format_zone = table.options.time_zone
    table.options = options
    _keep_chosen_rows(table)
    if guessing and table.format in _PLAIN_FORMATS:
        name_meteostat_columns(table)
        table = _with_roles(table, kind)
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


def _keep_chosen_rows(table: Table) -> None:
    for name, wanted in table.options.rows_with.items():
        header = table.header_for(name, "rows_with")
        cells = table.cells_as_text(header)
        kept = cells.str.casefold() == str(wanted).strip().casefold()
        if not kept.any():
            known = format_list(list(cells.unique()), "and", 10)
            raise SettingError(f'No row has "{wanted}" in "{header}", which holds {known}.')
        table.frame = table.frame[kept]


def _with_roles(table: Table, kind: str | None) -> Table:
    """The user's columns come first, so that nothing is guessed against them."""
    columns = table.options.columns
    table.assign(
        {role: name for role, name in columns.items() if not name or table.find_header(name)}
    )
    choose_roles(table, kind)
    if kind != "catalog" and (turned := reshaped(table)):
        turned.candidates = {}
        turned.assign(columns)
        choose_roles(turned, kind or "weather")
        return turned
    return table


def _from_lines(text: bytes, start: bytes, options: ReadOptions, strict: bool) -> Table:
    if options.format is None and not is_pointed(options) and GHCN_LINE.match(start):
        return read_ghcn(text)
    if start.startswith(b"HDR"):  # the prose above NASA's series
        text = re.sub(rb"(?m)^HDR.*$", b"", text)
    named = None if is_pointed(options) else read_named_format(text, options)
    return named or read_delimited(
        text, find_layout(text, options, strict=strict), options, strict=strict
    )
