"""A file's first rows, with a role, a unit and a time format to choose above each column."""

from dataclasses import dataclass
from typing import Any

from dash import html

from rainquake.components.page_parts.messages import spoken
from rainquake.components.page_parts.widgets import table
from rainquake.data.readers import ReadOptions
from rainquake.data.readers.columns import TIME_ROLES, WEATHER_ROLES
from rainquake.data.readers.options import CHOICES
from rainquake.data.readers.time_formats import formats_for
from rainquake.data.readers.times import dating_role
from rainquake.data.records.parsed_file import ParsedFile

from .fields import NO_COLUMN, picker, setting_id

_ROLES = {
    "catalog": (
        *("magnitude", "latitude", "longitude", "depth", "depth_error", "magnitude_type"),
        *("event_type", "status", "id", "latitude_minutes", "longitude_minutes", *TIME_ROLES),
    ),
    "weather": (*WEATHER_ROLES, "min_temperature", *TIME_ROLES, "station"),
    "series": ("value", *TIME_ROLES, "station"),
    "mechanisms": ("strike", "dip", "rake", "dip_direction", "strike2", "dip2", "rake2"),
}
UNITS = {
    "depth_unit": ("depth",),
    "rain_unit": ("rain",),
    "temperature_unit": ("temperature", "max_temperature"),
    "snow_unit": ("snow_water",),
    "level_unit": ("water_level", "water_depth"),
}
MOST_COLUMNS = 30
_MOST_LISTED = 300


@dataclass(frozen=True)
class StudyFile:
    """One of a study's files, as it is set and as it was read."""

    kind: str
    prefix: str
    """Before a reading setting's name, this makes its path in the study."""
    given: ReadOptions
    parsed: ParsedFile


def setting_picker(file: StudyFile, name: str, found: str | None = None) -> Any:
    label, chosen = spoken(name).capitalize(), getattr(file.given, name)
    found = found or getattr(file.parsed.table.options, name)
    unknown = f"{label}?" if name in UNITS and not found else "automatic"
    automatic = f"{found} (as read)" if found and not chosen else unknown
    options = {"": automatic, **{choice: choice for choice in CHOICES[name]}}
    doubted = file.parsed.setting == name
    return picker(label, setting_id(file.prefix + name), options, chosen, doubted=doubted)


def _format_picker(file: StudyFile, role: str) -> Any:
    read, name = file.parsed.table, f"{role}_format"
    cell = next(iter(read.frame[read.roles[role]].dropna()), "")
    chosen = getattr(file.given, name)
    formats = [*formats_for(str(cell), clock=dating_role(read) != role), chosen]
    id, doubted = setting_id(file.prefix + name), file.parsed.setting == name
    options = {"": "Format?" if doubted else "format as read", **{f: f for f in formats if f}}
    return picker(spoken(name).capitalize(), id, options, chosen, doubted=doubted)


def column_head(file: StudyFile, header: str) -> list[Any]:
    """Its name, a menu of roles, and one of units or formats if its role has any."""
    read, roles = file.parsed.table, _ROLES[file.kind]
    role = next((role for role in roles if read.roles.get(role) == header), None)
    answers = file.parsed.question.answers if file.parsed.question else []
    doubted = not role and any(header in each.get("columns", {}).values() for each in answers)
    id = setting_id(f"{file.prefix}columns", "role", header)
    options = {"": "not used", **{each: spoken(each) for each in roles}}
    head = [
        html.Span(header, title=header),
        picker(f"Role of {header}", id, options, role, doubted=doubted),
    ]
    for name, holders in UNITS.items():
        if role and role == next((each for each in holders if each in read.roles), None):
            head.append(setting_picker(file, name))
    return [*head, _format_picker(file, role)] if role in ("date", "time") else head


def first_rows(file: StudyFile, label: str) -> Any:
    """The columns in use come first, so that they are in sight."""
    read = file.parsed.table
    used = {header for role, header in read.roles.items() if role in _ROLES[file.kind]}
    likely = {header for headers in read.candidates.values() for header in headers}
    headers = sorted(read.headers, key=lambda h: (h not in used, h not in likely))[:MOST_COLUMNS]
    places = [read.headers.index(header) for header in headers]
    rows = [[row[at] for at in places] for row in read.preview[:3]]
    return table([column_head(file, header) for header in headers], rows, label)


def pickers_for_hidden(file: StudyFile) -> list[Any]:
    """A menu of columns for each role, where the table is too wide to show."""
    read = file.parsed.table
    if len(read.headers) <= MOST_COLUMNS:
        return []
    names = {header: header for header in read.headers[:_MOST_LISTED]}
    return [
        picker(
            f"{spoken(role).capitalize()} column",
            setting_id(f"{file.prefix}columns.{role}"),
            {"": "automatic", NO_COLUMN: "no column", **names},
            read.roles.get(role),
        )
        for role in _ROLES[file.kind]
    ]
