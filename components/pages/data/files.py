"""The study's files: where to drop them, and how each was read."""

from collections.abc import Mapping
from typing import Any

from dash import html

from rainquake.components.figures.readings import what_was_read
from rainquake.components.page_parts.uploads import drop_zone
from rainquake.components.page_parts.widgets import card, chart, grid, notice
from rainquake.data.readers.limits import MAX_FILE_BYTES, MAX_ROWS
from rainquake.data.readers.options import CHOICES
from rainquake.data.records.parsed_file import ParsedFile
from rainquake.data.studies.bundle import Locator
from rainquake.data.studies.study_file import parse_entry
from rainquake.model import InputError

from .columns import UNITS, first_rows, pickers_for_hidden, setting_picker, spoken
from .fields import action, entry
from .series import series_choices

_SETTINGS = {
    "depth_positive": ("depth",),
    **dict.fromkeys(("absent_days", "rain_totals", "negative_rain", "stamps"), ("rain",)),
}
"""Each with the roles to which it applies."""
_ENTRIES = {
    "time_zone": "Time zone",
    "time_origin": "Day zero, if times are days",
    "encoding": "Encoding",
    "rain_day_starts_utc": "Rain day starts (hour, UTC)",
    "missing_value": "Code for a gap",
}
_WEATHER_NUMBERS = ("rain_day_starts_utc", "missing_value")
_TITLES = {
    "catalog": "Catalogue",
    "weather": "Weather",
    "series": "Series",
    "mechanisms": "Focal mechanisms",
}


def files_card(settings: Mapping[str, Any], locate: Locator) -> Any:
    formats = "CSV, xlsx, QuakeML, GeoJSON, ZMAP, Nordic, Hypoinverse and more"
    own = "Optional: a load, a stress or a pressure, from hourly to monthly. It needs no weather"
    weather = (
        "Daily or hourly rain; also temperature, snow or a water level, in one file or several"
    )
    zones = grid(
        drop_zone("catalog", "Catalogue", formats),
        drop_zone("weather", "Weather", weather, several=True),
        drop_zone("series", "A series of your own", own, several=True),
        drop_zone("mechanisms", "Focal mechanisms", "Optional: strike, dip and rake"),
        narrow=True,
    )
    listed = [("catalog", "catalog", settings["catalog"])] if "catalog" in settings else []
    for kind in ("weather", "series"):
        listed += [(kind, f"{kind}.{n}", each) for n, each in enumerate(settings.get(kind, []))]
    if "mechanisms" in settings.get("site", {}):
        listed.append(("mechanisms", "site", settings["site"]))
    most = f"{MAX_FILE_BYTES / 1e6:.0f} MB and {MAX_ROWS:,} rows"
    lead = f"Drop a file on a box, or click it. Each may have up to {most}."
    return card("Your files", zones, *(_file(*each, locate) for each in listed), lead=lead)


def _file(kind: str, path: str, given: Mapping[str, Any], locate: Locator) -> html.Div:
    key = "mechanisms" if kind == "mechanisms" else "file"
    remove = action("Remove", set={"site.mechanisms" if kind == "mechanisms" else path: None})
    title = html.H3(f"{_TITLES[kind]}: {locate(given[key]).name}")
    try:
        parsed = parse_entry(kind, given, locate)
    except InputError as error:
        options = ("column", "columns", "mechanism_columns", "encoding", *CHOICES)
        cleared = {f"{path}.{name}": None for name in given if name in options}
        header = html.Header([title, action("Read it afresh", set=cleared), remove])
        return html.Div([header, notice(str(error), "error")], className="file")
    read = parsed.table
    name = _TITLES[kind].lower()
    facts = [f"{read.format}, {parsed.rows:,} rows"]
    facts += [
        f"{spoken(setting)} {value}"
        for setting in (*UNITS, *_SETTINGS, "date_order", "time_zone", "encoding")
        if (value := getattr(read.options, setting)) and _applies(setting, parsed)
    ]
    planes = None
    if kind == "catalog" and {"strike", "dip", "rake"} <= read.roles.keys():
        planes = action("Use its fault planes", planes=True)
    fields = [*_corrections(kind, path, given, parsed), *pickers_for_hidden(kind, path, parsed)]
    corrections = html.Details(
        [html.Summary("Correct how it is read"), html.Div(fields, className="entries")],
        open=bool(parsed.problem) and parsed.setting not in (*UNITS, "columns"),
    )
    shown = [first_rows(kind, path, given, parsed, f"First rows of the {name}")]
    if not parsed.problem:
        mark = " (simulated)" if given.get("simulated") or read.simulated else ""
        shown.append(chart(what_was_read(parsed.result), f"As read{mark}", height=140))
    choices = (
        series_choices(path, given, parsed.result) if kind == "series" and parsed.result else []
    )
    return html.Div(
        [
            html.Header([title, html.Span(" · ".join(facts), className="lead"), planes, remove]),
            notice(parsed.problem, "error") if parsed.problem else None,
            html.Div(shown, className="as-read"),
            *choices,
            corrections if fields else None,
        ],
        className="file",
    )


def _applies(setting: str, parsed: ParsedFile) -> bool:
    roles = (UNITS | _SETTINGS).get(setting)
    return roles is None or bool(parsed.table.roles.keys() & set(roles))


def _corrections(kind: str, path: str, given: Mapping[str, Any], parsed: ParsedFile) -> list[Any]:
    if kind == "mechanisms":
        return []
    found = vars(parsed.table.options) | {"format": parsed.table.format}
    fields = [
        setting_picker(path, name, found[name], given, parsed)
        for name in ("format", "date_order", *_SETTINGS)
        if _applies(name, parsed) and (name != "format" or kind == "catalog")
    ]
    for name, label in _ENTRIES.items():
        number = name in _WEATHER_NUMBERS
        if kind == "weather" or not number or (kind, name) == ("series", "missing_value"):
            hint = f"{found[name]:.4g}" if found[name] and number else found[name] or "automatic"
            sort = "number" if number else "text"
            fields.append(entry(label, f"{path}.{name}", given.get(name), sort, hint))
    return fields
