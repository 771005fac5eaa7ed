"""Times that are written in parts: cut out of cells, and put together as dates."""

import re
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from rainquake.model.arrays import Floats, Times
from rainquake.model.constants import SECONDS_PER_DAY

from .questions import AmbiguousError, SettingError
from .table import Table
from .time_formats import (
    ANY_DATE,
    compile_pattern,
    month_number,
    padded_width,
)
from .zones import written_offsets

Parts = dict[str, Floats]
"""Some of year, month, day, day_of_year, hour, minute and second, and the zone's offset."""
COMPACT = ("YYYYMMDD", "YYYYMMDDhh", "YYYYMMDDhhmm", "YYYYMMDDhhmmss")
_CLOCK_PARTS = ("hour", "minute", "second")


def duration(seconds: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.timedelta64]]:
    return np.rint(np.clip(seconds, -1e12, 1e12) * 1e6).astype("timedelta64[us]")


def calendar_dates(year: Floats, month: Floats, day: Floats) -> Times:
    """Midnight on each date; NaT where the calendar has no such day."""
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (year > 0) & (year < 9999)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + np.where(valid, day - 1, 0).astype("timedelta64[D]")
    valid &= days.astype("datetime64[M]") == months
    return np.where(valid, days.astype("datetime64[us]"), np.datetime64("NaT", "us"))


def from_decimal_years(years: Floats) -> Times:
    one = np.ones_like(years)
    first = calendar_dates(years // 1, one, one)
    following = calendar_dates(years // 1 + 1, one, one)
    return first + duration(years % 1 * ((following - first) / np.timedelta64(1, "s")))


def _numbers_in(cells: "pd.Series[str]", *, months: bool = False) -> Floats:
    """Few of a part's cells differ, so each distinct one is read once."""
    codes, distinct = pd.factorize(cells.fillna(""))
    if months:
        return np.array([month_number(cell) for cell in distinct])[codes]
    numbers = pd.to_numeric(pd.Series(distinct, dtype="str").str.replace(",", "."), errors="coerce")
    return numbers.to_numpy(np.float64)[codes]


def split_cells(table: Table, role: str, spelling: str | None, usual: re.Pattern[str]) -> Parts:
    """The parts of each cell, by its format or else by the `usual` spellings."""
    column = table.frame[table.roles[role]]
    if spelling in COMPACT and pd.api.types.is_numeric_dtype(column):
        digits = table.numbers(role) * 10.0 ** (len(COMPACT[-1]) - len(spelling))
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


def assemble_dates(table: Table, parts: Parts, role: str, series: bool) -> Times:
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
        days = calendar_dates(year, month, day // 1) + duration(day % 1 * SECONDS_PER_DAY)
        if "day" in own:
            table.refuse(np.isnat(days), "day", "is no day of that row's month and year")
        return days
    if "day_of_year" in parts:
        day = np.where((parts["day_of_year"] >= 1) & (parts["day_of_year"] < 367), 0, np.nan)
        if "day_of_year" in own:
            table.refuse(np.isnan(day), "day_of_year", "is no day of a year")
        day += parts["day_of_year"] - 1
        return from_decimal_years(year // 1) + duration(day * SECONDS_PER_DAY)
    if (year % 1 > 0).any():
        return from_decimal_years(year)
    if not series:
        lacking = "day" if "month" in parts else "day_of_year"
        raise SettingError(
            "The file gives years, but no month and day are known.",
            [{"columns": {lacking: header}} for header in table.unused_numbers()],
        )
    monthly, one = "month" in parts, np.ones_like(year)
    middle = "Each month's value is dated the 15th." if monthly else "Each year's is dated 1 July."
    table.notes.append(f"The dates name no day. {middle}")
    return calendar_dates(year, parts.get("month", 7 * one), (15 if monthly else 1) * one)


def seconds_of_day(parts: Parts) -> Floats:
    """Seconds after midnight; NaN where no clock shows that time."""
    hour, minute, second = (np.nan_to_num(parts.get(name, 0.0)) for name in _CLOCK_PARTS)
    valid = (hour <= 24) & (minute <= 60) & (second < 62) & (np.minimum(hour, minute) >= 0)
    return np.where(valid, 3600 * hour + 60 * minute + second, np.nan)
