"""Date and time parsing: ISO 8601, written dates, decimal years, epochs and split columns."""

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from rainquake.model import InputError
from rainquake.model.arrays import Flags, Floats, Times
from rainquake.model.constants import DAYS_PER_YEAR, SECONDS_PER_DAY

from .options import AmbiguousError, ColumnError
from .table import Table
from .zones import ZONE_HOURS, in_utc

_MONTHS = (
    "jan|jän", "feb|fév", "mar|mär|mrz", "apr|avr", "may|mai", "jun|juin",
    "jul|juil", "aug|aoû", "sep", "oct|okt", "nov", "dec|dez|déc",
)  # fmt: skip
_SPELLING = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
    r"(?P<a>\d{1,4}|[^\W\d]{3,})(?:st|nd|rd|th)?(?P<mark>[-./ ,年]+)"
    r"(?P<b>\d{1,2}|[^\W\d]{3,})(?:st|nd|rd|th)?[-./ ,月]+(?P<c>\d{1,4})日?"
    r"(?:[t_ ,]+(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d{1,2})(?::(?P<second>\d{1,3}(?:[.,]\d*)?))?)?)?"
    r" *(?P<half>[ap]m)? *(?P<zone>[a-z]{1,4})? *(?:(?P<sign>[+-])(?P<zh>\d{1,2}):?(?P<zm>\d\d)?)?$"
)
_CLOCK_REWRITES = (
    (r" - (?=\d\d?:\d\d)", " "),
    (r"^(\d{8}|\S{10})[ t_](\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),
    (r"^(\d{8}|\S{10})[ t_](\d\d)(\d\d)(?=$|[ z+-])", r"\1 \2:\3"),
    (r" ?(\d+)[時时](\d+)分(?:([\d.]+)秒)?$", r" \1:\2:0\3"),
)
"""These turn other spellings of the time of day into hh:mm:ss."""
_COMPACT = r"^(\d{4})(\d\d)(\d\d)(?=$|[ t])"
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")
_MJD_EPOCH = np.datetime64("1858-11-17", "us")
_UNIX_EPOCH = np.datetime64("1970-01-01", "us")
_ELAPSED = re.compile(
    r"^(?:t|time|elapsed.*?)[ _/(\[]+(h|hrs?|hours|min|minutes|s|sec|seconds)[)\]]?$"
)
_ELAPSED_S = {
    "years": DAYS_PER_YEAR * SECONDS_PER_DAY,
    "days": SECONDS_PER_DAY,
    "hours": 3600.0,
    "minutes": 60.0,
    "seconds": 1.0,
}
_PER_SECOND = {"seconds": 1.0, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_NOT_A_DATE = "is not a date that can be read"


def read_times(table: Table, *, as_written: bool = False) -> Times:
    """Each row's time in UTC, or with `as_written` on the file's own clock.

    Rows of totals or remarks below the data are taken out of the table.
    """
    roles = table.roles
    if "time" in roles and (not roles.keys() & {"date", "year"} or _has_dates(table, "time")):
        _drop_footer(table, role := "time")
        clock, offsets = _from_one_column(table, role)
    elif "date" in roles:
        _drop_footer(table, role := "date")
        clock, offsets = _from_one_column(table, role)
        if roles.keys() & {"time", "hour"}:
            clock = clock.astype("datetime64[D]") + _duration(_time_of_day(table))
    elif "year" in roles:
        _drop_footer(table, role := "year")
        clock = _from_split_columns(table)
        offsets = np.full(len(clock), np.nan)
    else:
        raise ColumnError("dates", "time", table.headers)
    years = np.datetime64("1000-01-01"), np.datetime64("2300-01-01")
    table.refuse(np.isnat(clock) | (clock < years[0]) | (clock > years[1]), role, _NOT_A_DATE)
    return clock if as_written else in_utc(table, clock, offsets)


def _drop_footer(table: Table, role: str) -> None:
    cells = table.frame[table.roles[role]]
    rows = len(cells)
    fewest = max(1, len(cells) - 20)
    while rows > fewest and not re.match(r"\s*-?\d|.*\d{4}", str(cells.iloc[rows - 1])):
        rows -= 1
    if rows < len(cells):
        table.notes.append(
            f"{table.row_word} {cells.index[rows]} and those below it have no date, "
            "and were taken for totals or remarks."
        )
        table.frame = table.frame.iloc[:rows]


def _has_dates(table: Table, role: str) -> bool:
    cells = [str(cell)[:80] for cell in table.frame[table.roles[role]].head(3)]
    dated = (cell for cell in cells if re.search(r"\d[-/.]\w+[-/.]\d|^\d{8}", cell))
    return any(not cell.startswith("1899") for cell in dated)  # a spreadsheet's bare time of day


def _duration(seconds: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.timedelta64]]:
    return np.rint(np.clip(seconds, -1e12, 1e12) * 1e6).astype("timedelta64[us]")


def _from_one_column(table: Table, role: str) -> tuple[Times, Floats]:
    """Clock times, and their offsets from UTC in seconds; NaN where a time names none."""
    column = table.frame[table.roles[role]]
    unknown = np.full(len(column), np.nan)
    sample = [str(cell).strip() for cell in column.iloc[[0, len(column) // 2, -1]]]
    if sum(bool(re.fullmatch(r"-?\d+([.,]\d*)?(e[-+]?\d+)?", cell)) for cell in sample) >= 2:
        return _from_numbers(table, role), unknown
    if re.match(r"\d{4}-\d\d-\d\d", sample[0]):
        with suppress(ValueError, TypeError):
            # The usual case, at the parser's full speed: ISO 8601 with one offset or none.
            parsed = pd.DatetimeIndex(pd.to_datetime(column, format="ISO8601"))
            offset = parsed[0].utcoffset()
            offsets = unknown if offset is None else np.full(len(column), offset.total_seconds())
            return parsed.tz_localize(None).to_numpy("datetime64[us]"), offsets
    return _from_text(table, role)


def _from_numbers(table: Table, role: str) -> Times:
    values = table.numbers(role)
    table.refuse(np.isnan(values), role, _NOT_A_DATE)
    # A stray number must not change how the others are read.
    low, high = np.quantile(values, (0.01, 0.99), method="nearest")
    origin = table.options.time_origin
    named = _ELAPSED.search(table.roles[role].lower())
    elapsed = {"h": "hours", "m": "minutes", "s": "seconds"}[named[1][0]] if named else "days"
    if re.search(r"[ _/(\[](yrs?|years)[)\]]?$", table.roles[role].lower()):
        elapsed = "years"
    if origin is None and table.roles[role].lower() == "mjd":
        return _MJD_EPOCH + _duration(np.round(values * SECONDS_PER_DAY, 3))
    if origin is None and named and high < 1e8:
        origin = _default_origin(table, elapsed)
    if origin is None:
        for digits in (0, 2, 4, 6):
            if low >= 1800e4 * 10**digits and high < 2100e4 * 10**digits:
                day, clock = np.divmod(values * 10 ** (6 - digits), 1e6)
                seconds = clock // 1e4 * 3600 + clock // 100 % 100 * 60 + clock % 100
                days = _calendar_dates(day // 1e4, day // 100 % 100, day % 100)
                if digits != 2 or np.isnat(days).mean() < 0.1:  # else seconds since 1970
                    return days + _duration(seconds)
        if low >= 1000 and high < 2200:
            table.notes.append("The times are numbers near 2000, and were read as decimal years.")
            return _from_decimal_years(values)
        if low >= 3000 and high < 80_000:
            table.notes.append("The dates are numbers, and were read as a spreadsheet's days.")
            return _SPREADSHEET_EPOCH + _duration(np.round(values * SECONDS_PER_DAY, 3))
        if low >= 650_000 and high < 780_000:
            table.notes.append("The dates are numbers, and were read as MATLAB's datenum.")
            return _UNIX_EPOCH + _duration(np.round((values - 719_529) * SECONDS_PER_DAY, 3))
        if np.abs(values).max() > 1e8:
            # The coarsest unit that puts the times between 1650 and 2100.
            fitting = (u for u, n in _PER_SECOND.items() if low / n > -1e10 and high / n < 4.1e9)
            unit = next(fitting, "nanoseconds")
            table.notes.append(f"The times are numbers, and were read as {unit} since 1970.")
            table.settle(time_zone="UTC")
            return _UNIX_EPOCH + _duration(values / _PER_SECOND[unit])
        origin = _default_origin(table, elapsed)
    start = datetime.fromisoformat(origin)
    start = start.astimezone(UTC).replace(tzinfo=None) if start.tzinfo else start
    return np.datetime64(start, "us") + _duration(values * _ELAPSED_S[elapsed])


def _default_origin(table: Table, unit: str) -> str:
    table.notes.append(
        f"The times are numbers with no date, and were read as {unit} after 1970-01-01. "
        "Set time_origin to the date of day zero."
    )
    return "1970-01-01"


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


def _with_century(table: Table, year: Floats) -> Floats:
    short: Flags = year < 100
    if not short.any():
        return year
    latest = datetime.now(UTC).year + 1
    table.notes.append(f"Years of two digits were read as {latest - 99} to {latest}.")
    return np.where(short, latest - (latest - year) % 100, year)


def _seconds(
    hour: Floats, minute: Floats, second: Floats, am_pm: "pd.Series[str] | None"
) -> Floats:
    """Seconds after midnight; NaN where no clock shows that time."""
    hour, minute, second = (np.nan_to_num(part) for part in (hour, minute, second))
    if am_pm is not None:
        hour = np.where(am_pm.notna(), hour % 12 + 12 * (am_pm == "pm"), hour)
    valid = (hour <= 24) & (minute <= 60) & (second < 62) & (np.minimum(hour, minute) >= 0)
    return np.where(valid, 3600 * hour + 60 * minute + second, np.nan)


def _floats(cells: "pd.Series[str]") -> Floats:
    numbers = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
    return numbers.to_numpy(np.float64, copy=True)


def _months(table: Table) -> Floats:
    """By number or by name."""
    if pd.api.types.is_numeric_dtype(table.frame[table.roles["month"]]):
        return table.numbers("month")
    cells = table.text("month").str.lower()
    months = _floats(cells)
    for number, names in enumerate(_MONTHS, 1):
        months[cells.str.match(names, na=False)] = number
    table.refuse(np.isnan(months) & np.asarray(cells != ""), "month", "is not a month")
    return months


def _from_text(table: Table, role: str) -> tuple[Times, Floats]:
    cells = table.text(role).str.normalize("NFKC").str.lower().str[:80]
    for pattern, replacement in _CLOCK_REWRITES:
        cells = cells.str.replace(pattern, replacement, regex=True)
    parts = cells.str.replace(_COMPACT, r"\1-\2-\3", regex=True).str.extract(_SPELLING)
    a, b, c = (_floats(parts[name]) for name in "abc")
    named_first, named_second = np.isnan(a), np.isnan(b)
    for number, names in enumerate(_MONTHS, 1):
        a[parts["a"].str.match(names, na=False)] = number
        b[parts["b"].str.match(names, na=False)] = number
    table.refuse(np.isnan(a + b + c), role, _NOT_A_DATE)

    year_first = (parts["a"].str.len() == 4).to_numpy() & ~named_first
    open_order = ~(year_first | named_first | named_second)
    month_first = named_first.copy()
    if open_order.any():
        dotted = bool(parts["mark"][open_order].str.startswith(".").all())
        order = _date_order(table, a[open_order], b[open_order], dotted, cells[open_order].iloc[0])
        month_first |= open_order & (order == "month-first")
    year = _with_century(table, np.where(year_first, a, c))
    day = np.where(year_first, c, np.where(month_first, b, a))
    hour, minute, second = (_floats(parts[name]) for name in ("hour", "minute", "second"))
    clock = _calendar_dates(year, np.where(month_first, a, b), day)

    named_zone = parts["zone"].map(ZONE_HOURS).to_numpy(np.float64)
    unknown_zone = parts["zone"].notna().to_numpy() & np.isnan(named_zone)
    if table.options.time_zone is None:
        table.refuse(unknown_zone, role, "names a time zone that is not known; set time_zone")
    shift = 3600 * _floats(parts["zh"]) + 60 * np.nan_to_num(_floats(parts["zm"]))
    shift = np.where(parts["sign"] == "-", -shift, shift)
    offsets = np.where(np.isnan(shift), 3600 * named_zone, shift)
    return clock + _duration(_seconds(hour, minute, second, parts["half"])), offsets


def _date_order(table: Table, first: Floats, second: Floats, dotted: bool, example: str) -> str:
    if table.options.date_order is None:
        if (first > 12).any() or (second > 12).any():
            day_first = (first > 12).sum() >= (second > 12).sum()
            table.settle(date_order="day-first" if day_first else "month-first")
        elif dotted or (first == second).all():
            table.settle(date_order="day-first")
        else:
            problem = f'Dates such as "{example}" can have the day or the month first.'
            raise AmbiguousError(problem, "date_order")
    return str(table.options.date_order)


def _from_split_columns(table: Table) -> Times:
    year = table.numbers("year")
    if "month" in table.roles and "day" in table.roles:
        month, day = _months(table), table.numbers("day")
        # ZMAP's decimal year may have been rounded across New Year's midnight.
        year = np.where((year % 1 > 0.99) & (month == 1), year + 1, year) // 1
        midnight = _calendar_dates(_with_century(table, year), month, day // 1)
        days = midnight + _duration(day % 1 * SECONDS_PER_DAY)
        table.refuse(np.isnat(days), "day", "is no day of that row's month and year")
    elif "day_of_year" in table.roles:
        day = table.numbers("day_of_year")
        table.refuse(~((day >= 1) & (day < 367)), "day_of_year", "is no day of a year")
        new_year = _from_decimal_years(_with_century(table, year) // 1)
        days = new_year + _duration((day - 1) * SECONDS_PER_DAY)
    elif (year % 1 > 0).any():
        return _from_decimal_years(year)
    else:
        raise InputError("The file gives years, but no month and day. Daily values are needed.")
    return days + _duration(_time_of_day(table))


def _time_of_day(table: Table) -> Floats:
    """Seconds after midnight, from a column of clock times or from separate columns."""
    roles = table.roles
    zero = np.zeros(len(table.frame))
    role = "time" if "time" in roles else "hour"
    if role not in roles:
        return zero
    cells = table.text(role).str.lower()
    if cells.str.contains(":").any():
        clock = r"(\d{1,2}):(\d{1,2})(?::(\d{1,2}(?:[.,]\d*)?))? *([ap]m)? *(?:z|utc|gmt)?$"
        parts = cells.str.extract(r"^(?:1899-\S+ )?" + clock)
        seconds = _seconds(_floats(parts[0]), _floats(parts[1]), _floats(parts[2]), parts[3])
        seconds[parts[0].isna().to_numpy()] = np.nan
    else:
        hour = table.numbers(role)
        if np.isnan(hour).all():
            return zero
        minute, second = (table.numbers(n) if n in roles else zero for n in ("minute", "second"))
        if role == "time" and (hour < 1).all():  # a spreadsheet's fraction of a day
            hour = hour * 24
        elif "minute" not in roles and np.nanmax(hour) > 2400:
            hour, minute, second = hour // 1e4, hour // 100 % 100, hour % 100
        elif "minute" not in roles and np.nanmax(hour) > 24:
            hour, minute = hour // 100, hour % 100
        seconds = _seconds(hour, minute, second, None)
    if table.lenient and (empty := (cells == "").to_numpy()).any():
        table.notes.append(
            f"Rows with a date but no time of day ({empty.sum():,}) are put at midnight."
        )
        seconds[empty] = 0
    table.refuse(np.isnan(seconds), role, "is not a time of day")
    return seconds
