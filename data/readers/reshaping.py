"""Tables in other shapes, turned into one row for each time and one column for each quantity."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from .cells import GAP_CODES, parse_numbers
from .columns import TIME_ROLES, WEATHER_ROLES, recognise, suggested_roles
from .questions import SettingError, answered
from .table import Table, numeric_share
from .time_formats import month_number
from .units import fold_text

_VALUE = re.compile(r"(?:data ?_?|obs ?_?|mess)?(?:value|val|wert|valeur|valore?|waarde|result)$")
_UNIT = re.compile(r"(?:units?|einheit|unite|unidad|unit_?of_?measure|uom)$")
_NUMBERED = re.compile(r"(\D*)(\d{1,4})(?:st|nd|rd|th|\.0)?")
_YEAR = re.compile(r"\b(?:1[89]|20)\d\d\b")
_GHCN_ELEMENTS = {"PRCP", "TMAX", "TMIN", "TAVG"}
_MOST_QUANTITIES = 200


def reshaped(table: Table) -> Table | None:
    """None if it has the usual shape, or if the user has named one of its columns of values."""
    named = (h for role, h in table.options.columns.items() if role not in TIME_ROLES)
    if any(header.casefold() in map(str.casefold, table.headers) for header in named):
        return None
    return _stack_calendar_columns(table) or _pivot_long_form(table)


def _calendar_columns(headers: list[str]) -> tuple[str, dict[str, float]]:
    """A yearbook's twelve months, a month's 31 days, or several years; and each one's number."""
    named = {h: month_number(h) for h in headers if h.rstrip(".").isalpha()}
    groups = {"": {header: number for header, number in named.items() if number > 0}}
    for match in filter(None, map(_NUMBERED.fullmatch, headers)):
        groups.setdefault(f"{match[1]}#", {})[match[0]] = int(match[2])
    for stem, columns in groups.items():
        numbers = sorted(columns.values())
        if numbers == list(range(1, 32)):
            return "day", columns
        if stem in "#" and numbers == list(range(1, 13)):
            return "month", columns
        if stem == "#" and len(numbers) > 1 and 1800 < numbers[0] == numbers[-1] - len(numbers) + 1:
            return "year", columns
    return "", {}


def _stack_calendar_columns(table: Table) -> Table | None:
    part, columns = _calendar_columns(table.headers)
    chosen = {table.roles.get(role) for role in table.options.columns}
    if not part or table.headless or "time" in table.roles or chosen & columns.keys():
        return None
    frame = table.frame.drop(columns=list(columns))
    stem = re.sub(r"[\W\d_]+$", "", next(iter(columns))) if part == "day" else ""
    value = stem if stem not in frame and _is_weather(stem) else "value"
    stacked = pd.concat([frame] * len(columns))
    stacked[part] = np.repeat(list(columns.values()), len(frame)).astype(int)
    stacked[value] = pd.concat([table.frame[header] for header in columns]).to_numpy()
    numbers, words, _ = parse_numbers(stacked[value], "rain")
    # Gaps are dropped, since 30 February is one.
    stacked = stacked[~np.isin(numbers, (*GAP_CODES, -99)) & (~np.isnan(numbers) | words)]
    if stacked.empty:
        return None
    times = {role: h for role, h in table.roles.items() if role in TIME_ROLES and h in frame}
    roles = times | {part: part}
    if part == "month" and "day" not in roles:
        days = (
            str(h) for h in frame if h != roles.get("year") and frame[h].isin(range(1, 32)).all()
        )
        day = next((header for header in days if frame[header].nunique() > 27), None)
        roles = {r: h for r, h in roles.items() if h != day} | ({"day": day} if day else {})
    note = f'It has a column for each {part}, and their cells are read as one column, "{value}".'
    if not roles.keys() & {"year", "date"}:
        years = set(_YEAR.findall(table.options.time_origin or table.preamble))
        if len(years) != 1:
            raise SettingError(
                f"It has a column for each {part}, but does not say of which year. Set time_origin "
                "(--time-origin on the command line) to that year's first day, as 2015-01-01."
            )
        stacked["year"], roles["year"] = int(years.pop()), "year"
        note += f" The year is taken as {stacked['year'].iloc[0]}."
    # Totals and means go, but a station's name stays.
    kept = [
        h for h in stacked if h in (*roles.values(), value) or stacked[h].dtype.kind not in "fi"
    ]
    return replace(
        table,
        format=f"table with a column for each {part}",
        frame=stacked[kept].sort_index(kind="stable") if part == "day" else stacked[kept],
        roles=recognise([value]) | roles,
        options=answered(table.options, {"columns": {part: part}}),
        notes=[*table.notes, note],
        guessed=set(),
    )


def _is_weather(label: str) -> bool:
    return bool(suggested_roles(label) & {*WEATHER_ROLES, "min_temperature"})


def _pivot_long_form(table: Table) -> Table | None:
    """Long form has a row for each time and quantity."""
    frame = table.frame
    headers = table.headers
    keys = [table.roles[role] for role in (*TIME_ROLES, "station") if role in table.roles]
    if not keys or table.roles.keys() & {"magnitude", *WEATHER_ROLES}:
        return None
    words = [h for h in headers if h not in keys and numeric_share(frame[h].dropna()) < 0.5]
    kinds = {header: frame[header].dropna().astype("str").unique() for header in words}
    named = [h for h, k in kinds.items() if len(k) <= _MOST_QUANTITIES and any(map(_is_weather, k))]
    if not named:
        return None
    values = [h for h in headers if _VALUE.match(fold_text(h))]
    if not values and (len(kinds[named[0]]) > 1 or table.headless):
        values = headers[headers.index(named[0]) + 1 :]
    if not values or values[0] in keys or numeric_share(frame[values[0]].dropna()) < 0.5:
        return None
    labels = frame[named[0]].astype("str").fillna("").str.normalize("NFKC").str.strip(" .")
    labels = labels.groupby(labels.str.casefold()).transform("first")  # one spelling for each
    if unit := next((header for header in headers if _UNIT.match(fold_text(header))), None):
        labels += " (" + frame[unit].astype("str").fillna("").str.strip() + ")"
    groups = frame[keys].astype("str").fillna("").apply(lambda cells: cells.str.normalize("NFKC"))
    groups["label"] = labels
    # A repeat gets a row of its own, where it is judged like any other.
    groups["turn"] = groups.groupby([*keys, "label"]).cumcount()
    wide_row = [groups[key] for key in (*keys, "turn")]
    lines = frame.index.to_series().groupby(wide_row).transform("min")
    wide = frame.loc[lines.unique(), keys]
    for label in [label for label in labels.unique() if label not in keys][:_MOST_QUANTITIES]:
        chosen = (labels == label).to_numpy()
        wide[label] = frame[values[0]][chosen].set_axis(pd.Index(lines[chosen]))
    result = replace(table, format="long form", frame=wide, roles={})
    result.roles |= {role: header for role, header in table.roles.items() if header in keys}
    result.notes.append(f'It has one row for each "{named[0]}", with the value in "{values[0]}".')
    numbers = pd.to_numeric(frame[values[0]], errors="coerce").dropna()
    if _GHCN_ELEMENTS & set(labels.str.upper()) and numbers.eq(numbers.round()).all():
        result.format = "GHCN-Daily, long form"
    return result
