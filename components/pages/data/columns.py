"""A file's first rows, with a role and a unit to choose above each column."""

from collections.abc import Mapping
from typing import Any

from dash import html

from rainquake.components.page_parts.widgets import table
from rainquake.data.readers.columns import TIME_ROLES, WEATHER_ROLES
from rainquake.data.readers.options import CHOICES
from rainquake.data.records.parsed_file import ParsedFile

from .fields import NO_COLUMN, picker, setting_id

_ROLES = {
    "catalog": (
        *("magnitude", "latitude", "longitude", "depth", "depth_error", "magnitude_type"),
        *("event_type", "status", "id", "latitude_minutes", "longitude_minutes", *TIME_ROLES),
    ),
    "weather": (*WEATHER_ROLES, "min_temperature", *TIME_ROLES),
    "series": ("value", *TIME_ROLES),
    "mechanisms": ("strike", "dip", "rake", "strike2", "dip2", "rake2"),
}
UNITS = {
    "depth_unit": ("depth",),
    "rain_unit": ("rain",),
    "temperature_unit": ("temperature", "max_temperature"),
    "snow_unit": ("snow_water",),
    "level_unit": ("water_level", "water_depth"),
}
_MOST_COLUMNS = 30
_MOST_LISTED = 300


def spoken(name: str) -> str:
    return name.replace("_", " ")


def setting_picker(
    path: str, name: str, found: str | None, given: Mapping[str, Any], parsed: ParsedFile
) -> Any:
    label = spoken(name).capitalize()
    unknown = f"{label}?" if name in UNITS and not found else "automatic"
    automatic = f"{found} (as read)" if found and name not in given else unknown
    options = {"": automatic, **{choice: choice for choice in CHOICES[name]}}
    id = setting_id(f"{path}.{name}")
    return picker(label, id, options, given.get(name), doubted=parsed.setting == name)


def _columns_path(kind: str, path: str) -> str:
    return f"{path}.{'mechanism_columns' if kind == 'mechanisms' else 'columns'}"


def first_rows(
    kind: str, path: str, given: Mapping[str, Any], parsed: ParsedFile, label: str
) -> Any:
    """The columns in use come first, so that they are in sight."""
    read = parsed.table
    roles = {header: role for role, header in read.roles.items() if role in _ROLES[kind]}
    likely = {header for headers in read.candidates.values() for header in headers}
    headers = sorted(read.headers, key=lambda h: (h not in roles, h not in likely))[:_MOST_COLUMNS]
    units = {
        next((read.roles[role] for role in holders if role in read.roles), None): setting
        for setting, holders in UNITS.items()
    }
    options = {"": "not used", **{role: spoken(role) for role in _ROLES[kind]}}
    heads = []
    for header in headers:
        doubted = parsed.setting == "columns" and header in likely
        id = setting_id(_columns_path(kind, path), "role", header)
        role = picker(f"Role of {header}", id, options, roles.get(header), doubted=doubted)
        unit = None
        if header in roles and (name := units.get(header)):
            unit = setting_picker(path, name, getattr(read.options, name), given, parsed)
        heads.append([html.Span(header, title=header), role, unit])
    places = [read.headers.index(header) for header in headers]
    return table(heads, [[row[at] for at in places] for row in read.preview[:3]], label)


def pickers_for_hidden(kind: str, path: str, parsed: ParsedFile) -> list[Any]:
    """A menu of columns for each role, where the table is too wide to show."""
    read = parsed.table
    if len(read.headers) <= _MOST_COLUMNS:
        return []
    names = {header: header for header in read.headers[:_MOST_LISTED]}
    return [
        picker(
            f"{spoken(role).capitalize()} column",
            setting_id(f"{_columns_path(kind, path)}.{role}"),
            {"": "automatic", NO_COLUMN: "no column", **names},
            read.roles.get(role),
        )
        for role in _ROLES[kind]
    ]
