"""Which columns hold the date and the time of day, going by their cells."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from rainquake.model import InputError
from rainquake.model.arrays import Times

from .cells import parse_numbers
from .columns import TIME_ROLES, named_role, unit_of
from .stems import hinted_roles
from .table import Table
from .time_formats import DATE, month_number
from .times import dating_role, month_format, read_times
from .units import fold_text, words_of

_CLOCK = (
    r"(?i)(?:\d{1,2}:\d\d(?::\d\d?(?:[.,]\d*)?)? *(?:[a-z]{1,4}|[+-]\d\d:?(?:\d\d)?)?"
    r"|\d{4} ?(?:z|utc|gmt))$"
)
_HAS_CLOCK = r".*\d:\d|\d{8}[ T]?\d|\d{4}( \d\d?){4}"
_ZONED = r"(?i).*\d:\d\d.*(?:z|utc|gmt|[+-]\d\d:?\d\d)$"
_HHMMSS = r"[0-2]?\d[0-5]\d[0-5]\d(?:\.\d*)?$"
_DECIMAL_YEAR = r"[12]\d{3}[.,]\d{3,}$"
_LATER = re.compile(r"updat|modif|creat|\bend|\btill|\bto\b|\bbis\b|stop|load|review")
_PARTS = {"month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 60), "second": (0, 61)}
_SAMPLE_ROWS = 60
_FEWEST_STEPS = 8


def _sample(table: Table, header: str) -> list[str]:
    cells = table.frame[header].head(_SAMPLE_ROWS).dropna()
    return [text for cell in cells if (text := str(cell)[:60].strip().removesuffix(".0"))]


def _most_match(pattern: re.Pattern[str] | str, cells: list[str]) -> bool:
    return sum(bool(re.match(pattern, cell)) for cell in cells) > len(cells) / 2


def _guess_likeliest(table: Table, role: str, headers: list[str]) -> None:
    """An event's own time comes before its revision's, and UTC before local time."""

    def penalties(header: str) -> tuple[bool, ...]:
        unit = unit_of(header)
        hinted = {"time", "date"} & set(hinted_roles(header))
        return bool(_LATER.search(fold_text(header))), unit != "UTC", unit == "local", not hinted

    if headers:
        table.guess(role, min(headers, key=penalties))


def _sample_times(table: Table, roles: dict[str, str]) -> Times:
    """Of the first rows, on the file's own clock. There are none if they cannot be read."""
    options = replace(table.options, date_order=table.options.date_order or "day-first")
    for order in (options.date_order, "month-first"):
        head = Table(table.format, table.frame.head(200), roles, replace(options, date_order=order))
        try:
            return read_times(head, as_written=True, series=True)
        except InputError:
            continue
    return np.array([], "datetime64[us]")


def has_steady_steps(table: Table) -> bool:
    """Whether most steps between the first rows' times are alike. Months count as alike."""
    times = _sample_times(table, table.roles)
    steps = np.diff(np.unique(times)).astype(np.float64)
    if len(steps) < _FEWEST_STEPS:
        return False
    return bool(np.mean(np.abs(steps / np.median(steps) - 1) < 0.11) >= 0.8)


def _guess_parts(table: Table, first: int) -> bool:
    """Month, day and so on, in the columns after that of the years, whatever they are called."""
    headers = table.headers[first : first + 1 + len(_PARTS)]
    head = table.frame[headers].head(_SAMPLE_ROWS)
    numbers = head.apply(pd.to_numeric, errors="coerce")
    parts: dict[str, str] = {}
    for header, (role, (low, high)) in zip(headers[1:], _PARTS.items(), strict=False):
        values = numbers[header]
        if role == "month":
            values = head[header].astype("str").fillna("").str.strip().map(month_number)
        named = named_role(header)
        fitting = values.between(low, high) & ((values % 1 == 0) | (role == "second"))
        elsewhere = table.roles.get(role, header) not in (header, *parts.values())
        if elsewhere or fitting.mean() < 0.9 or (named and named[0] not in TIME_ROLES):
            break
        parts[role] = header
    if len(parts) < len(_PARTS) - 1:
        # Short of a whole clock, a column of small numbers is a part only where one is needed.
        for count, (role, header) in enumerate(list(parts.items()), 1):
            needed = head[headers[:count]].duplicated().any() and header != table.headers[-1]
            if not (
                needed or table.roles.get(role) == header or (role == "day" and table.headless)
            ):
                parts = dict(list(parts.items())[: count - 1])
                break
    for role, header in parts.items():
        if table.roles.get(role) != header:
            table.guess(role, header)
    return bool(parts)


def _guess_split_date(table: Table, cells: dict[str, list[str]]) -> None:
    if "year" in table.roles:
        _guess_parts(table, table.headers.index(table.roles["year"]))
        return
    for at, header in enumerate(table.headers):
        years = header in table.free_headers() and _most_match(r"(1[89]|2[01])\d\d$", cells[header])
        if years and (_guess_parts(table, at) or at == 0):
            table.guess("year", header)
            return


def _drop_false_times(table: Table, cells: dict[str, list[str]], other_clock: bool) -> None:
    """Columns that bear the name of a time and hold something else."""
    roles = table.roles
    dates, clock = (cells.get(roles.get(role, ""), []) for role in ("date", "time"))
    if "time" in roles and not re.search(r"\d", "".join(dates)):
        table.drop_roles("date")  # "data" is a date only in Italian and Portuguese
    if "time" not in roles:
        return
    dated = roles.keys() & {"date", "day", "day_of_year"}
    stamped = _most_match(_HAS_CLOCK, dates)
    if dated and _most_match(_DECIMAL_YEAR, clock):
        # It is never a clock. It stands in only where nothing else gives the time of day.
        other_clock = other_clock or stamped or "hour" in roles
        precise = _most_match(r"\d{4}[.,]\d{6}", clock) and not other_clock
        table.drop_roles(
            *(("date", "year", "month", "day", "day_of_year") if precise else ("time",))
        )
    elif not _most_match(r".*\d:\d", clock):
        elsewhere = dated or any(_most_match(DATE, c) for c in cells.values() if c is not clock)
        if (dated and stamped) or (elsewhere and roles["time"].lower() == "t"):
            table.drop_roles("time")


def _drop_false_minutes(table: Table, *, stamped: bool) -> None:
    """With no hour, minutes count through the day. "Min" may also be the lowest temperature."""
    head = table.frame.head(200)
    days = [
        table.roles[r] for r in ("date", "year", "month", "day", "day_of_year") if r in table.roles
    ]
    for role in {"minute", "second"} & table.roles.keys() if days else ():
        counts = parse_numbers(head[table.roles[role]], role)[0]
        meant = role in fold_text(table.roles[role]) or head[days].duplicated().any()
        if stamped or not meant or not (counts > 60).any() or (counts < 0).any():
            table.drop_roles(role)


def _names_utc(header: str) -> bool:
    return bool({"utc", "gmt"} & set(words_of(header))) or unit_of(header) == "UTC"


def _prefer_stamp_in_utc(table: Table, stamps: list[str]) -> None:
    """A whole time that names its zone wins over parts that name none, if they tell one time."""
    role = dating_role(table)
    if not role or table.options.columns.keys() & {*TIME_ROLES} or _names_utc(table.roles[role]):
        return
    for header in stamps:
        local, stamp = _sample_times(table, table.roles), _sample_times(table, {"time": header})
        timed = len(local) == len(stamp) and (local != local.astype("datetime64[D]")).any()
        if timed and np.abs(local - stamp).max() <= np.timedelta64(15, "h"):
            table.drop_roles(*TIME_ROLES)
            table.guess("time", header)
            return


def choose_time_columns(table: Table) -> None:
    cells = {header: _sample(table, header) for header in table.headers}

    def has(*roles: str) -> bool:
        return bool(table.roles.keys() & set(roles))

    def holds(role: str, pattern: re.Pattern[str] | str) -> bool:
        return _most_match(pattern, cells.get(table.roles.get(role, ""), []))

    def free(pattern: re.Pattern[str] | str, *, named: bool = False) -> list[str]:
        """The columns with no role, and with no role's name, whose cells match."""
        headers = (h for h in table.free_headers() if named or not named_role(h))
        return [header for header in headers if _most_match(pattern, cells[header])]

    for given, rival in (("hour", "time"), ("year", "date")):
        if table.options.columns.get(given):
            table.drop_roles(rival)
    _drop_false_times(table, cells, bool(free(_CLOCK)))
    if not has("date", "year") and (not has("time") or holds("time", _CLOCK)):
        hinted = [h for h in free(r"-?\d") if {"time", "date"} & set(hinted_roles(h))]
        numbers = [header for header in hinted if header not in free(_CLOCK)]
        dates = free(DATE) or free(_DECIMAL_YEAR) or numbers
        months = (h for h in (table.roles.get("month"), table.headers[0]) if h)
        dates = dates or [header for header in months if month_format(table.frame[header])]
        _guess_likeliest(table, "date", dates)
    if not has("date", "day_of_year") and (has("year") or not has("time") or holds("time", _CLOCK)):
        _guess_split_date(table, cells)
    own = [h for h in free(DATE, named=True) if not _LATER.search(fold_text(h))]
    stamped = holds("date" if has("date") else "time", _HAS_CLOCK)
    if not stamped and holds("time", DATE) and not has("date") and (has("hour") or free(_CLOCK)):
        table.roles["date"] = table.roles.pop("time")
    if not stamped and has("date", "year") and not has("time", "hour"):
        compact = [
            h
            for h in free(r"\d{1,6}(?:\.\d*)?$")
            if re.search("hhmm|hrmn|midnight|(?:min|sec)[a-z]*[ _]of[ _](?:the )?day", fold_text(h))
            or ("time" in hinted_roles(h) and has("magnitude") and _most_match(_HHMMSS, cells[h]))
        ]
        stamps = [h for h in own if h in free(_HAS_CLOCK) and has("magnitude")]
        clocks = [h for h in free(_CLOCK) if not re.search(r"sun|max|min|gust|peak", fold_text(h))]
        _guess_likeliest(table, "time", clocks or compact or stamps)
    if not has("time", "hour"):
        _drop_false_minutes(table, stamped=stamped)
    if not (holds("time", _ZONED) or holds("date", _ZONED)):
        zoned = [h for h in own if _names_utc(h) or _most_match(_ZONED, cells[h])]
        epochs = [h for h in free(r"1\d{9}(\d{3})?$") if re.search("time|epoch|unix", h.lower())]
        _prefer_stamp_in_utc(
            table, [h for h in zoned if h in free(_HAS_CLOCK, named=True)] + epochs
        )
    if dating_role(table) == "date":  # KNMI's DD is the wind's direction
        spelled = (table.options.date_format or "yy mm dd").lower()
        parts = {"year": "yy|%y", "month": "mm|%[mb]", "day": "dd|%[dj]"}
        table.drop_roles(*(role for role, mark in parts.items() if re.search(mark, spelled)))
