"""The study's files: where to drop them, and how each was read."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from dash import html

from rainquake.components.figures.readings import what_was_read
from rainquake.components.page_parts.messages import answer_in_words, spoken
from rainquake.components.page_parts.uploads import drop_zone
from rainquake.components.page_parts.widgets import card, chart, grid, notice
from rainquake.data.readers import ReadOptions
from rainquake.data.readers.limits import MAX_FILE_BYTES, MAX_ROWS
from rainquake.data.readers.options import is_pointed
from rainquake.data.readers.questions import TRIED, SettingError, answered
from rainquake.data.records.parsed_file import ParsedFile
from rainquake.data.studies.bundle import Locator
from rainquake.data.studies.schema import MECHANISM_SETTINGS
from rainquake.data.studies.study_file import entry_options, parse_entry
from rainquake.model import InputError

from .columns import UNITS, StudyFile, first_rows, pickers_for_hidden, setting_picker
from .fields import action, entry
from .pointing import lines_grid
from .series import series_choices

_SETTINGS = {
    "depth_positive": ("depth",),
    **dict.fromkeys(("absent_days", "rain_totals", "negative_rain", "stamps"), ("rain",)),
}
"""Each with the roles to which it applies."""
_ENTRIES = {
    "time_zone": "Time zone",
    "time_origin": "Day zero, if times are days",
    "date_format": "Another date format",
    "time_format": "Another time format",
    "encoding": "Encoding",
    "rain_day_starts_utc": "Rain day starts (hour, UTC)",
    "missing_value": "Code for a gap",
}
_NUMBERS = ("rain_day_starts_utc", "missing_value")
_HINTS = {"date_format": "as DD.MM.YYYY", "time_format": "as hh:mm:ss"}
_READING = {"column", *(option.name for option in fields(ReadOptions))}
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
    own = [name for name in given if name.removeprefix("mechanism_") in _READING]
    afresh = action("Read it afresh", set={f"{path}.{name}": None for name in own}) if own else None
    try:
        parsed = parse_entry(kind, given, locate)
    except InputError as error:
        header = html.Header([title, afresh, remove])
        return html.Div([header, notice(str(error), "error")], className="file")
    prefix = f"{path}.mechanism_" if kind == "mechanisms" else f"{path}."
    file = StudyFile(kind, prefix, entry_options(given), parsed)
    read, name = parsed.table, _TITLES[kind].lower()
    facts = [] if read.frame.empty else [f"{read.format}, {parsed.rows:,} rows"]
    facts += [
        f"{spoken(setting)} {value}"
        for setting in (*UNITS, *_SETTINGS, "date_order", "time_zone", "encoding")
        if (value := getattr(read.options, setting)) and _applies(setting, parsed)
    ]
    facts += [answer_in_words({"rows_with": file.given.rows_with})] if file.given.rows_with else []
    buttons = [afresh, remove]
    if kind == "catalog" and {"strike", "dip", "rake"} <= read.roles.keys():
        buttons.insert(0, action("Use its fault planes", planes=True))
    if read.layout and _is_pointed_at(file):
        shown: list[Any] = [lines_grid(file, read.layout, name)]
    else:
        shown = [first_rows(file, f"First rows of the {name}")]
        if read.row_word == "Line":
            buttons.insert(
                0, action("Point out rows and columns", set={f"{prefix}format": "table"})
            )
    if not parsed.problem:
        mark = " (simulated)" if given.get("simulated") or read.simulated else ""
        shown.append(chart(what_was_read(parsed.result), f"As read{mark}", height=140))
    controls = [*_corrections(file), *pickers_for_hidden(file)]
    corrections = html.Details(
        [html.Summary("Correct how it is read"), html.Div(controls, className="entries")],
        open=parsed.setting in ("time_zone", "date_order", *_SETTINGS),
    )
    choices = (
        series_choices(path, given, parsed.result) if kind == "series" and parsed.result else []
    )
    return html.Div(
        [
            html.Header([title, html.Span(" · ".join(facts), className="lead"), *buttons]),
            *_questions(file),
            html.Div(shown, className="as-read"),
            *choices,
            corrections if controls else None,
        ],
        className="file",
    )


def _is_pointed_at(file: StudyFile) -> bool:
    """The grid opens for a file that is not understood, and stays while the user works in it."""
    given = file.given
    lost = file.parsed.problem and file.parsed.setting not in (*UNITS, *_SETTINGS, "time_zone")
    chosen = given.format == "table" or given.columns or given.date_format or given.time_format
    return bool(lost or chosen or is_pointed(given))


def _questions(file: StudyFile) -> list[Any]:
    """Its problem, or else its doubts, each with a button for every answer."""
    parsed = file.parsed
    if parsed.problem:
        problem, tried, _ = parsed.problem.partition(TRIED)
        if tried:
            problem += "Choose what is true, or point it out below."
        return [notice(problem, "error"), parsed.question and _answers(file, parsed.question)]
    doubts = [(notice(str(d), "warning"), _answers(file, d)) for d in parsed.table.doubts]
    return [part for pair in doubts for part in pair]


def _answers(file: StudyFile, question: SettingError) -> html.Div:
    buttons = []
    for answer in question.answers:
        offered = file.kind != "mechanisms" or answer.keys() <= {*MECHANISM_SETTINGS}
        if offered and "time_zone" not in answer:
            options, words = answered(file.given, answer), answer_in_words(answer)
            settings = {file.prefix + name: getattr(options, name) for name in answer}
            label = words[0].upper() + words[1:]
            buttons.append(action(label, set=settings, asked=question.problem[:40]))
    return html.Div(buttons, className="actions answers")


def _applies(setting: str, parsed: ParsedFile) -> bool:
    roles = (UNITS | _SETTINGS).get(setting)
    return roles is None or bool(parsed.table.roles.keys() & set(roles))


def _corrections(file: StudyFile) -> list[Any]:
    if file.kind == "mechanisms":
        return []
    read = file.parsed.table
    menus = [setting_picker(file, "format", read.format)] if file.kind == "catalog" else []
    names = ("date_order", *_SETTINGS, "bad_rows")
    menus += [setting_picker(file, name) for name in names if _applies(name, file.parsed)]
    for name, label in _ENTRIES.items():
        if file.kind == "weather" or name != "rain_day_starts_utc":
            found, number = getattr(read.options, name), name in _NUMBERS
            hint = f"{found:.4g}" if found and number else found or _HINTS.get(name, "automatic")
            sort = "number" if number else "typed" if name in _HINTS else "text"
            menus.append(entry(label, file.prefix + name, getattr(file.given, name), sort, hint))
    return menus
