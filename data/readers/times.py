"""Each row's time, from one column or from several, in a format that is given or told."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from rainquake.model.arrays import Flags, Floats, Times
from rainquake.model.constants import SECONDS_PER_DAY

from .columns import time_unit_of
from .questions import Answer, ColumnError, SettingError
from .table import Table
from .time_counts import NOT_A_DATE, format_of_numbers, format_setting, times_from_counts
from .time_formats import (
    ANY_CLOCK,
    ANY_DATE,
    COUNTS,
    DATE,
    MONTH_FORMATS,
    UNIT_SECONDS,
    compile_pattern,
    formats_for,
    month_number,
)
from .time_parts import assemble_dates, calendar_dates, duration, seconds_of_day, split_cells
from .zones import in_utc

_WITH_A_DATE = re.compile(r"(?!1899|\d\d\.\d\d\.\d\d$)(.*\d[-/.]\w+[-/.]\d|\d{8}|\d{4} \d+ \d)")
_YEARS = np.datetime64("1000-01-01"), np.datetime64("2300-01-01")


def read_times(table: Table, *, as_written: bool = False, series: bool = False) -> Times:
    """Each row's time in UTC, or with `as_written` on the file's own clock.

    A `series` has one row for each time, and its dates may name only a month or a year.
    """
    role = dating_role(table)
    if role is None:
        raise ColumnError("dates", table.headers, time_offers(table))
    if role in ("time", "date"):
        clock, offsets = _from_one_column(table, role, series)
    elif role == "year":
        clock, offsets = assemble_dates(table, {}, role, series), np.full(len(table.frame), np.nan)
    else:  # "Minutes" alone counts from the start
        clock, offsets = (
            times_from_counts(table, role, f"{role}s"),
            np.full(len(table.frame), np.nan),
        )
    if role == "date" and table.roles.get("day") and table.options.columns.get("day"):
        months = clock.astype("datetime64[M]").astype(float)  # each row of its month has one date
        clock = calendar_dates(1970 + months // 12, months % 12 + 1, table.numbers("day"))
    unknown = np.isnat(clock) | (clock < _YEARS[0]) | (clock > _YEARS[1])
    table.refuse(unknown, role, NOT_A_DATE, _other_formats(table, role, unknown))
    if role in ("date", "year") and (clock_role := _clock_role(table)):
        seconds, own = _time_of_day(table, clock_role)
        table.has_hour_24 = bool((seconds == SECONDS_PER_DAY).any())
        clock = clock.astype("datetime64[D]") + duration(seconds)
        offsets = np.where(np.isnan(own), offsets, own)
    return clock if as_written else in_utc(table, clock, offsets, series=series)


def dating_role(table: Table) -> str | None:
    """The role whose column gives the dates."""
    roles = table.roles
    if "time" in roles and roles.keys() & {"date", "year"}:
        if spelling := table.options.time_format:
            dated = spelling not in COUNTS and "year" in compile_pattern(spelling).groupindex
        else:
            cells = (str(cell)[:80] for cell in table.frame[roles["time"]].head(3))
            dated = any(map(_WITH_A_DATE.match, cells))
        if dated:
            return "time"
    order = ("date", "year", "time", "hour", "minute", "second")
    return next((role for role in order if role in roles), None)


def time_offers(table: Table) -> list[dict[str, str]]:
    """The columns that could give the times: text with digits, or numbers that only rise."""
    offers = []
    for header in table.free_headers():
        cells = table.frame[header].head(200).dropna()
        if pd.api.types.is_numeric_dtype(cells):
            fits = cells.is_monotonic_increasing and cells.nunique() > len(cells) / 2
        else:
            fits = bool(cells.astype("str").str.contains(r"\d\d\D.*\d").all())
        offers += [{"time": header}] if fits and len(cells) else []
    return offers


def _clock_role(table: Table) -> str | None:
    return next((r for r in ("time", "hour", "minute", "second") if r in table.roles), None)


def _other_formats(table: Table, role: str, bad: Flags, *, clock: bool = False) -> list[Answer]:
    cell = str(table.frame[table.roles[role]].iloc[int(np.argmax(bad))])
    formats = formats_for(cell, clock=clock) if role != "year" and bad.mean() > 0.5 else []
    return [{format_setting(role): spelling} for spelling in formats[:6]]


def _from_one_column(table: Table, role: str, series: bool) -> tuple[Times, Floats]:
    """Clock times, and their offsets from UTC in seconds; NaN where a time names none."""
    column = table.frame[table.roles[role]]
    unknown = np.full(len(column), np.nan)
    sample = [str(cell).strip() for cell in column.iloc[[0, len(column) // 2, -1]]]
    spelling = getattr(table.options, format_setting(role))
    if spelling is None and series and table.options.time_origin is None:
        spelling = month_format(column)
    numbers = sum(bool(re.fullmatch(r"-?\d+([.,]\d*)?(e[-+]?\d+)?", cell)) for cell in sample) >= 2
    if spelling is None and numbers:
        spelling = format_of_numbers(table, role)
    if spelling in COUNTS:
        return times_from_counts(table, role, spelling), unknown
    if spelling is None and re.match(r"\d{4}-\d\d-\d\d(?:$|[T ]\d\d:)", sample[0]):
        with suppress(ValueError, TypeError):
            # The usual case, at the parser's full speed: ISO 8601 with one offset or none.
            parsed = pd.DatetimeIndex(pd.to_datetime(column, format="ISO8601"))
            offset = parsed[0].utcoffset()
            offsets = unknown if offset is None else np.full(len(column), offset.total_seconds())
            return parsed.tz_localize(None).to_numpy("datetime64[us]"), offsets
    if spelling is None and not DATE.match(sample[1]) and len(only := formats_for(sample[1])) == 1:
        spelling = only[0]
        table.notes.append(f"The times were read as {spelling}.")
    parts = split_cells(table, role, spelling, ANY_DATE)
    seconds = seconds_of_day(parts)
    table.has_hour_24 = bool((seconds == SECONDS_PER_DAY).any())
    return assemble_dates(table, parts, role, series) + duration(seconds), parts["offset"]


def month_format(column: "pd.Series[str]") -> str | None:
    """Of dates that name no day."""
    cells = [str(cell).strip().lower() for cell in column.head(50)]
    for spelling in MONTH_FORMATS:
        found = (compile_pattern(spelling).match(cell) for cell in cells)
        dates = [(match["year"], month_number(match["month"])) for match in found if match]
        months = [re.match(r"(18|19|20|21)?\d\d$", year) and 1 <= m <= 12 for year, m in dates]
        if sum(map(bool, months)) >= 0.9 * len(cells):
            return spelling
    return None


def _time_of_day(table: Table, role: str) -> tuple[Floats, Floats]:
    """Seconds after midnight, and the offsets from UTC that the cells name."""
    column, spelling = table.frame[table.roles[role]], table.options.time_format
    if spelling in COUNTS and spelling not in UNIT_SECONDS:
        raise SettingError(
            f'Beside a date, the column "{table.roles[role]}" cannot be in {spelling}.',
            [{"columns": {"date": "", "year": ""}}],
        )
    later = {"minute", "second"} & table.roles.keys() - {role}
    parts = {name: table.numbers(name) for name in later}
    parts["offset"] = np.full(len(column), np.nan)
    numeric = pd.api.types.is_numeric_dtype(column)
    counted = numeric or role in ("minute", "second")
    bare = counted or table.text(role).head(200).str.fullmatch(r"[\d,]*|\d*\.\d*").all()
    if spelling in UNIT_SECONDS or (bare and spelling is None):
        counts = table.numbers(role)
        unit = spelling or (f"{role}s" if role in ("minute", "second") else None)
        unit = unit or _unit_of_clock(table.roles[role], counts, role, "minute" in later)
        if unit in UNIT_SECONDS:
            seconds = counts * UNIT_SECONDS[unit] + seconds_of_day(parts)
            seconds[(seconds < 0) | (seconds >= SECONDS_PER_DAY + 3600)] = np.nan
        else:
            counts = (
                counts * 100 + np.nan_to_num(parts.get("second", 0)) if unit == "hhmm" else counts
            )
            parts |= {"hour": counts // 1e4, "minute": counts // 100 % 100, "second": counts % 100}
            seconds = seconds_of_day(parts) + 0 * counts
    else:
        cut = split_cells(table, role, spelling, ANY_CLOCK)
        parts |= {name: part for name, part in cut.items() if not np.isnan(part).all()}
        seconds = seconds_of_day(parts) + 0 * cut.get("hour", parts["offset"])
    if (empty := np.asarray(column.isna() if numeric else table.text(role) == "")).any():
        if table.lenient and not empty.all():
            table.notes.append(
                f"Rows with a date but no time of day ({empty.sum():,}) are put at midnight."
            )
        seconds[empty & (table.lenient or bare)] = 0
    bad = np.isnan(seconds)
    table.refuse(bad, role, "is not a time of day", _other_formats(table, role, bad, clock=True))
    return seconds, parts["offset"]


def _unit_of_clock(header: str, counts: Floats, role: str, has_minutes: bool) -> str:
    """Of a time of day that is a number."""
    most = np.nanmax(counts, initial=0)
    if role == "time" and (unit := time_unit_of(header)) in ("minutes", "seconds"):
        return unit
    if role == "time" and most < 1:  # a spreadsheet's fraction of a day
        return "days"
    if has_minutes or most <= 24:
        return "hours"
    return "hhmmss" if most > 2400 else "hhmm"
