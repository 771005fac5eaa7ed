"""Each row's time, from one column or from several, in a format that is given or told."""

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from rainquake.model.arrays import Flags, Floats, Times
from rainquake.model.constants import SECONDS_PER_DAY

from .columns import time_unit_of
from .questions import AmbiguousError, Answer, ColumnError, SettingError
from .table import Table
from .time_formats import (
    ANY_CLOCK,
    ANY_DATE,
    COUNTS,
    DATE,
    DAY_ZERO,
    MONTH_FORMATS,
    UNIT_SECONDS,
    compile_pattern,
    formats_for,
    month_number,
    padded_width,
)
from .zones import in_utc, written_offsets

Parts = dict[str, Floats]
"""Some of year, month, day, day_of_year, hour, minute and second, and the zone's offset."""
_WITH_A_DATE = re.compile(r"(?!1899|\d\d\.\d\d\.\d\d$)(.*\d[-/.]\w+[-/.]\d|\d{8}|\d{4} \d+ \d)")
_NOT_A_DATE = "is not a date that can be read"
_YEARS = np.datetime64("1000-01-01"), np.datetime64("2300-01-01")
_SPANS = {"decimal years": (1000, 2200), "spreadsheet days": (3000, 8e4), "matlab": (6.5e5, 7.8e5)}
_CLOCK_PARTS = ("hour", "minute", "second")
_COMPACT = ("YYYYMMDD", "YYYYMMDDhh", "YYYYMMDDhhmm", "YYYYMMDDhhmmss")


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
        clock, offsets = _assemble(table, {}, role, series), np.full(len(table.frame), np.nan)
    else:  # "Minutes" alone counts from the start
        clock, offsets = _from_count(table, role, f"{role}s"), np.full(len(table.frame), np.nan)
    if role == "date" and table.roles.get("day") and table.options.columns.get("day"):
        months = clock.astype("datetime64[M]").astype(float)  # each row of its month has one date
        clock = _calendar_dates(1970 + months // 12, months % 12 + 1, table.numbers("day"))
    unknown = np.isnat(clock) | (clock < _YEARS[0]) | (clock > _YEARS[1])
    table.refuse(unknown, role, _NOT_A_DATE, _other_formats(table, role, unknown))
    if role in ("date", "year") and (clock_role := _clock_role(table)):
        seconds, own = _time_of_day(table, clock_role)
        table.has_hour_24 = bool((seconds == SECONDS_PER_DAY).any())
        clock = clock.astype("datetime64[D]") + _duration(seconds)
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


def _format_setting(role: str) -> str:
    return "date_format" if role in ("date", "year") else "time_format"


def _other_formats(table: Table, role: str, bad: Flags, *, clock: bool = False) -> list[Answer]:
    cell = str(table.frame[table.roles[role]].iloc[int(np.argmax(bad))])
    formats = formats_for(cell, clock=clock) if role != "year" and bad.mean() > 0.3 else []
    return [{_format_setting(role): spelling} for spelling in formats[:6]]


def _duration(seconds: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.timedelta64]]:
    return np.rint(np.clip(seconds, -1e12, 1e12) * 1e6).astype("timedelta64[us]")


def _from_one_column(table: Table, role: str, series: bool) -> tuple[Times, Floats]:
    """Clock times, and their offsets from UTC in seconds; NaN where a time names none."""
    column = table.frame[table.roles[role]]
    unknown = np.full(len(column), np.nan)
    sample = [str(cell).strip() for cell in column.iloc[[0, len(column) // 2, -1]]]
    spelling = getattr(table.options, _format_setting(role))
    if spelling is None and series and table.options.time_origin is None:
        spelling = month_format(column)
    numbers = sum(bool(re.fullmatch(r"-?\d+([.,]\d*)?(e[-+]?\d+)?", cell)) for cell in sample) >= 2
    if spelling is None and numbers:
        spelling = _format_of_numbers(table, role)
    if spelling in COUNTS:
        return _from_count(table, role, spelling), unknown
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
    parts = _split_cells(table, role, spelling, ANY_DATE)
    seconds = _seconds(parts)
    table.has_hour_24 = bool((seconds == SECONDS_PER_DAY).any())
    return _assemble(table, parts, role, series) + _duration(seconds), parts["offset"]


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


def _format_of_numbers(table: Table, role: str) -> str:
    """Told by the header, or by the size of the numbers."""
    values = table.numbers(role)
    table.refuse(np.isnan(values), role, _NOT_A_DATE)
    # A stray number must not change how the others are read.
    low, high = np.quantile(values, (0.01, 0.99), method="nearest")
    header, counted = table.roles[role], table.options.time_origin is not None
    unit = time_unit_of(header) or time_unit_of(f"time {table.described.get(header, '')}")
    if header.lower() == "mjd" and not counted:
        return "mjd"
    if unit and (counted or (high < 1e8 and unit not in ("days", "years"))):
        return unit
    if not counted:
        for spelling in _COMPACT:
            first_digits = np.array([low, high]) / 10 ** (len(spelling) - 4)
            month = values // 10 ** (len(spelling) - 6) % 100
            dates = len(spelling) != 10 or np.mean((month >= 1) & (month <= 12)) > 0.9
            if dates and first_digits[0] >= 1800 and first_digits[1] < 2100:
                return spelling
        for spelling, (least, most) in _SPANS.items():
            if least <= low and high < most:
                name = spelling.replace("matlab", "MATLAB's datenum")
                table.notes.append(f"The times are numbers, and were read as {name}.")
                return spelling
        if np.abs(values).max() > 1e8:
            # The coarsest unit that puts the times between 1650 and 2100.
            units = list(UNIT_SECONDS.items())[-4:]
            unit = next((u for u, s in units if low * s > -1e10 and high * s < 4.1e9), units[-1][0])
            table.notes.append(f"The times are numbers, and were read as {unit} since 1970.")
            return unit
    if counted and not unit:
        problem = f'The times in "{header}" name no unit, and were read as days.'
        usual = ("days", "hours", "minutes", "seconds")
        table.doubt(AmbiguousError(problem, _format_setting(role), usual))
    return unit or "days"


def _from_count(table: Table, role: str, unit: str) -> Times:
    values = table.numbers(role)
    if unit == "decimal years":
        return _from_decimal_years(values)
    if unit in DAY_ZERO:
        return np.datetime64(DAY_ZERO[unit], "us") + _duration((values * SECONDS_PER_DAY).round(3))
    seconds = values * UNIT_SECONDS[unit]
    if table.options.time_origin is None and np.nanmax(np.abs(values), initial=0) > 1e8:
        table.settle(time_zone="UTC")
    elif table.options.time_origin is None:
        named = time_unit_of(table.roles[role]) or getattr(table.options, _format_setting(role))
        table.notes.append(
            f"The times are numbers with no date, and were read as {unit} after 1970-01-01. "
            "Set time_origin to the date of day zero."
            + ("" if named else f" If they are no days, set {_format_setting(role)} to their unit.")
        )
    start = datetime.fromisoformat(table.options.time_origin or "1970-01-01")
    start = start.astimezone(UTC).replace(tzinfo=None) if start.tzinfo else start
    return np.datetime64(start, "us") + _duration(seconds)


def _from_decimal_years(years: Floats) -> Times:
    one = np.ones_like(years)
    first = _calendar_dates(years // 1, one, one)
    following = _calendar_dates(years // 1 + 1, one, one)
    return first + _duration(years % 1 * ((following - first) / np.timedelta64(1, "s")))


def _calendar_dates(year: Floats, month: Floats, day: Floats) -> Times:
    """Midnight on each date; NaT where the calendar has no such day."""
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (year > 0) & (year < 9999)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + np.where(valid, day - 1, 0).astype("timedelta64[D]")
    valid &= days.astype("datetime64[M]") == months
    return np.where(valid, days.astype("datetime64[us]"), np.datetime64("NaT", "us"))


def _numbers_in(cells: "pd.Series[str]", *, months: bool = False) -> Floats:
    """Few of a part's cells differ, so each distinct one is read once."""
    codes, distinct = pd.factorize(cells.fillna(""))
    if months:
        return np.array([month_number(cell) for cell in distinct])[codes]
    numbers = pd.to_numeric(pd.Series(distinct, dtype="str").str.replace(",", "."), errors="coerce")
    return numbers.to_numpy(np.float64)[codes]


def _split_cells(table: Table, role: str, spelling: str | None, usual: re.Pattern[str]) -> Parts:
    """The parts of each cell, by its format or else by the `usual` spellings."""
    column = table.frame[table.roles[role]]
    if spelling in _COMPACT and pd.api.types.is_numeric_dtype(column):
        digits = table.numbers(role) * 10.0 ** (len(_COMPACT[-1]) - len(spelling))
        places = {"month": 1e8, "day": 1e6, "hour": 1e4, "minute": 100}
        parts = {name: digits // place % 100 for name, place in places.items()}
        return parts | {"year": digits // 1e10, "second": digits % 100, "offset": digits * np.nan}
    cells = table.text(role).str.normalize("NFKC").str.lower().str[:80]
    if width := padded_width(spelling or ""):
        whole = cells.str.replace(r"\.0$", "", regex=True).str.extract(r"^(\d*)(.*)")
        cells = whole[0].str.zfill(width).where(whole[0] != "", "") + whole[1]
    elif spelling is None and usual is ANY_DATE:
        cells = cells.str.replace(r"^(\d{4})(\d\d)(\d\d)[ t_]?(?![-./])", r"\1-\2-\3 ", regex=True)
    found = cells.str.extract(compile_pattern(spelling) if spelling else usual)
    if "a" in found:
        found = _in_date_order(table, found, cells)
    names = found.columns.intersection(["year", "month", "day", "day_of_year", *_CLOCK_PARTS])
    parts = {name: _numbers_in(found[name], months=name == "month") for name in names}
    if "hour" in parts:
        half = found["half"].str[0]
        parts["hour"] = np.where(
            half.isna(), parts["hour"], parts["hour"] % 12 + 12 * (half == "p")
        )
    if "zone" not in found:
        return parts | {"offset": np.full(len(cells), np.nan)}
    return parts | {"offset": written_offsets(table, role, found)}


def _in_date_order(table: Table, found: pd.DataFrame, cells: "pd.Series[str]") -> pd.DataFrame:
    """Name the three parts of written dates."""
    a, b, c = (found[name] for name in "abc")
    first, second = _numbers_in(a), _numbers_in(b)
    year_first = (a.str.len() == 4) & ~np.isnan(first)
    month_first = a.notna() & np.isnan(first)
    if (open_order := ~(year_first | np.isnan(first + second))).any():
        first, second = first[open_order], second[open_order]
        if (first > 12).any() or (second > 12).any():
            day_first = (first > 12).sum() >= (second > 12).sum()
            table.settle(date_order="day-first" if day_first else "month-first")
        elif found["mark"][open_order].str.startswith(".").all() or (first == second).all():
            table.settle(date_order="day-first")
        elif table.options.date_order is None:
            problem = (
                f'Dates such as "{cells[open_order].iloc[0]}" can have the day or the month first.'
            )
            raise AmbiguousError(problem, "date_order")
        month_first |= open_order & (table.options.date_order == "month-first")
    day = c.where(year_first, b.where(month_first, a))
    return found.assign(year=a.where(year_first, c), month=a.where(month_first, b), day=day)


def _assemble(table: Table, parts: Parts, role: str, series: bool) -> Times:
    """The dates, from these parts and from columns for those that they lack."""
    own = {"year", "month", "day", "day_of_year"} & table.roles.keys() - parts.keys()
    parts = parts | {name: table.numbers(name) for name in own - {"month"}}
    if "month" in own:
        parts["month"] = _numbers_in(table.text("month"), months=True)
        table.refuse(np.isnan(parts["month"]), "month", "is not a month")
    year = parts.get("year", np.full(len(table.frame), np.nan))
    if (year < 100).any():
        latest = datetime.now(UTC).year + 1
        table.notes.append(f"Years of two digits were read as {latest - 99} to {latest}.")
        year = np.where(year < 100, latest - (latest - year) % 100, year)
    if {"month", "day"} <= parts.keys():
        month, day = parts["month"], parts["day"]
        # ZMAP's decimal year may have been rounded across New Year's midnight.
        year = np.where((year % 1 > 0.99) & (month == 1), year + 1, year) // 1
        days = _calendar_dates(year, month, day // 1) + _duration(day % 1 * SECONDS_PER_DAY)
        if "day" in own:
            table.refuse(np.isnat(days), "day", "is no day of that row's month and year")
        return days
    if "day_of_year" in parts:
        day = np.where((parts["day_of_year"] >= 1) & (parts["day_of_year"] < 367), 0, np.nan)
        if "day_of_year" in own:
            table.refuse(np.isnan(day), "day_of_year", "is no day of a year")
        day += parts["day_of_year"] - 1
        return _from_decimal_years(year // 1) + _duration(day * SECONDS_PER_DAY)
    if (year % 1 > 0).any():
        return _from_decimal_years(year)
    if not series:
        lacking = "day" if "month" in parts else "day_of_year"
        raise SettingError(
            "The file gives years, but no month and day are known.",
            [{"columns": {lacking: header}} for header in table.unused_numbers()],
        )
    monthly, one = "month" in parts, np.ones_like(year)
    middle = "Each month's value is dated the 15th." if monthly else "Each year's is dated 1 July."
    table.notes.append(f"The dates name no day. {middle}")
    return _calendar_dates(year, parts.get("month", 7 * one), (15 if monthly else 1) * one)


def _seconds(parts: Parts) -> Floats:
    """Seconds after midnight; NaN where no clock shows that time."""
    hour, minute, second = (np.nan_to_num(parts.get(name, 0.0)) for name in _CLOCK_PARTS)
    valid = (hour <= 24) & (minute <= 60) & (second < 62) & (np.minimum(hour, minute) >= 0)
    return np.where(valid, 3600 * hour + 60 * minute + second, np.nan)


def _time_of_day(table: Table, role: str) -> tuple[Floats, Floats]:
    """Seconds after midnight, and the offsets from UTC that the cells name."""
    column, spelling = table.frame[table.roles[role]], table.options.time_format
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
            seconds = counts * UNIT_SECONDS[unit] + _seconds(parts)
            seconds[(seconds < 0) | (seconds >= SECONDS_PER_DAY + 3600)] = np.nan
        else:
            counts = (
                counts * 100 + np.nan_to_num(parts.get("second", 0)) if unit == "hhmm" else counts
            )
            parts |= {"hour": counts // 1e4, "minute": counts // 100 % 100, "second": counts % 100}
            seconds = _seconds(parts) + 0 * counts
    else:
        cut = _split_cells(table, role, spelling, ANY_CLOCK)
        parts |= {name: part for name, part in cut.items() if not np.isnan(part).all()}
        seconds = _seconds(parts) + 0 * cut.get("hour", parts["offset"])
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
