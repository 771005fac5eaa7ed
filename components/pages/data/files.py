"""The study's files: where to drop them, and how each was read."""

from collections.abc import Mapping
from typing import Any

from dash import html

from rainquake.components.frame.controls import drop_zone
from rainquake.components.frame.widgets import card, grid, notice, table
from rainquake.data.bundle import Locator
from rainquake.data.parsed import Parsed
from rainquake.data.readers.columns import TIME_ROLES
from rainquake.data.readers.limits import MAX_FILE_BYTES, MAX_ROWS
from rainquake.data.readers.opening import WEATHER_ROLES
from rainquake.data.readers.options import CHOICES
from rainquake.data.study_file import parse_entry
from rainquake.model.errors import InputError

from .fields import action, entry, picker

_ROLES = {
    "catalog": (
        "latitude",
        "longitude",
        "depth",
        "depth_error",
        "magnitude",
        "magnitude_type",
        "event_type",
    ),
    "weather": (*WEATHER_ROLES, "min_temperature"),
    "mechanisms": ("strike", "dip", "rake", "strike2", "dip2", "rake2"),
}
_UNITS = {
    "depth_unit": ("depth",),
    "depth_positive": ("depth",),
    "absent_days": ("rain",),
    "rain_unit": ("rain",),
    "temperature_unit": ("temperature", "max_temperature"),
    "snow_unit": ("snow_water",),
    "level_unit": ("water_level", "water_depth"),
}
_TITLES = {"catalog": "Catalogue", "weather": "Weather", "mechanisms": "Focal mechanisms"}
_MOST_COLUMNS = 40


def files_card(settings: Mapping[str, Any], locate: Locator) -> Any:
    zones = grid(
        drop_zone(
            "catalog", "Catalogue", "CSV, xlsx, QuakeML, FDSN text, ZMAP, ISC, hypoDD, GrowClust"
        ),
        drop_zone(
            "weather",
            "Weather",
            "Daily or hourly rain; also temperature, snow or a water level, in one file or several",
        ),
        drop_zone("mechanisms", "Focal mechanisms", "Optional: strike, dip and rake"),
        narrow=True,
    )
    listed = [("catalog", "catalog", settings["catalog"])] if "catalog" in settings else []
    listed += [
        ("weather", f"weather.{i}", each) for i, each in enumerate(settings.get("weather", []))
    ]
    listed += (
        [("mechanisms", "site", settings["site"])]
        if "mechanisms" in settings.get("site", {})
        else []
    )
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
        reset = action(
            "Read it afresh",
            set={
                f"{path}.{name}": None
                for name in given
                if name in ("columns", "mechanism_columns", *CHOICES)
            },
        )
        return html.Div(
            [html.Header([title, reset, remove]), notice(str(error), "error")], className="file"
        )
    read, roles = parsed.table, {header: role for role, header in parsed.table.roles.items()}
    used = {name: getattr(read.options, name) for name in (*_UNITS, "date_order", "time_zone")}
    facts = [f"{read.format}, {parsed.rows:,} rows"]
    facts += [
        f"{name.replace('_', ' ')} {value}"
        for name, value in used.items()
        if value and _applies(name, parsed)
    ]
    heads = [
        [header, html.Small(roles.get(header, "").replace("_", " ") or "not used")]
        for header in read.headers[:_MOST_COLUMNS]
    ]
    corrections = html.Details(
        [
            html.Summary("Correct how it is read"),
            html.Div(_corrections(kind, path, given, parsed), className="entries"),
        ],
        open=bool(parsed.problem),
        id=f"corrections-{path.replace('.', '-')}",
    )
    return html.Div(
        [
            html.Header([title, html.Span(" · ".join(facts), className="lead"), remove]),
            notice(parsed.problem, "error") if parsed.problem else None,
            table(
                heads,
                [row[:_MOST_COLUMNS] for row in read.preview[:3]],
                f"First rows of the {_TITLES[kind].lower()}",
            ),
            corrections,
        ],
        className="file",
    )


def _applies(setting: str, parsed: Parsed) -> bool:
    return setting not in _UNITS or bool(parsed.table.roles.keys() & set(_UNITS[setting]))


def _corrections(kind: str, path: str, given: Mapping[str, Any], parsed: Parsed) -> list[Any]:
    read = parsed.table
    key = "mechanism_columns" if kind == "mechanisms" else "columns"
    chosen, fields = given.get(key, {}), list[Any]()
    if kind != "mechanisms":
        for name in ("format", "date_order", *_UNITS):
            if _applies(name, parsed) and (name != "format" or kind == "catalog"):
                found = read.format if name == "format" else getattr(read.options, name)
                automatic = f"as read: {found}" if found and name not in given else "automatic"
                options = {"": automatic, **{choice: choice for choice in CHOICES[name]}}
                label = name.replace("_", " ").capitalize()
                fields.append(
                    picker(
                        label,
                        f"{path}.{name}",
                        options,
                        given.get(name),
                        doubted=parsed.setting == name,
                    )
                )
        zone = read.options.time_zone or "as each time says"
        fields.append(entry("Time zone", f"{path}.time_zone", given.get("time_zone"), "text", zone))
        fields.append(
            entry(
                "Day zero, if times are days",
                f"{path}.time_origin",
                given.get("time_origin"),
                "text",
            )
        )
    if kind == "weather":
        name = "rain_day_starts_utc"
        fields.append(
            entry(
                "Rain day starts (hour, UTC)",
                f"{path}.{name}",
                given.get(name),
                hint=f"{read.options.rain_day_starts_utc or 0:.3g}",
            )
        )
    clock = () if kind == "mechanisms" else TIME_ROLES
    for role in (*_ROLES[kind], *clock):
        automatic = (
            f"as read: {read.roles[role]}"
            if role in read.roles and role not in chosen
            else "automatic"
        )
        options = {
            "": automatic,
            " ": "no column",
            **{header: header for header in read.headers[:200]},
        }
        value = chosen[role] or " " if role in chosen else None
        fields.append(
            picker(
                f"{role.replace('_', ' ').capitalize()} column",
                f"{path}.{key}.{role}",
                options,
                value,
            )
        )
    return fields
