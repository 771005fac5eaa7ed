"""Which columns hold the date and the time of day, going by their cells."""

import re

import numpy as np
import pandas as pd

from .columns import named_role, unit_of
from .stems import hinted_roles
from .table import Table
from .units import folded

DATE = re.compile(
    r"(?i)(?:[a-z]{3,9},? +)?(?:\d{1,4}[-./ 年]+(?:\d{1,2}|[^\W\d]{3,9}\.?)[-./ ,月]+\d{1,4}"
    r"|[a-z]{3,9}\.? \d{1,2}\w{0,2},? \d{4}|(?:1[89]|20)\d\d[01]\d[0-3]\d(?:\d\d){0,3}(?!\d))"
)
_CLOCK = re.compile(r"(?i)\d{1,2}:\d\d(?::\d\d?(?:[.,]\d*)?)? *(?:[ap]m|z|utc|gmt)?$")
_HHMMSS = re.compile(r"[0-2]?\d[0-5]\d[0-5]\d(?:\.\d*)?$")
_LATER = re.compile(r"updat|modif|creat|\bend|\btill|\bto\b|\bbis\b|stop|load|review")
_PARTS = (
    ("year", 1800, 2100),
    ("month", 1, 12),
    ("day", 1, 31),
    ("hour", 0, 24),
    ("minute", 0, 59),
    ("second", 0, 61),
)
_SAMPLE_ROWS = 60


def _sample(table: Table, header: str) -> list[str]:
    cells = table.frame[header].head(_SAMPLE_ROWS).dropna()
    return [text for cell in cells if (text := str(cell)[:60].strip().removesuffix(".0"))]


def _mostly(pattern: re.Pattern[str] | str, cells: list[str]) -> bool:
    return sum(bool(re.match(pattern, cell)) for cell in cells) > len(cells) / 2


def _is_decimal_year(cells: list[str]) -> bool:
    return _mostly(r"[12]\d{3}[.,]\d{3,}$", cells)


def _has_clock(cells: list[str]) -> bool:
    return _mostly(r".*(?:\d:\d|^\d{8}[ T]?\d)", cells)


def _take(table: Table, role: str, headers: list[str]) -> bool:
    """The likeliest: an event's own time before its revision's, and UTC before local time."""

    def doubts(header: str) -> tuple[bool, ...]:
        unit = unit_of(header)
        hinted = {"time", "date"} & set(hinted_roles(header))
        return bool(_LATER.search(folded(header))), unit != "UTC", unit == "local", not hinted

    if headers:
        table.roles[role] = min(headers, key=doubts)
        table.guessed.add(role)
    return bool(headers)


def _take_parts(table: Table) -> None:
    """Year, month, day and so on, in neighbouring columns with no names."""
    headers = table.headers
    numbers = table.frame.head(_SAMPLE_ROWS).apply(pd.to_numeric, errors="coerce")
    for first in range(len(headers) - 2):
        found = {}
        for header, (role, low, high) in zip(headers[first:], _PARTS, strict=False):
            values = numbers[header].to_numpy(dtype=np.float64)
            whole = role == "second" or np.array_equal(values, np.round(values))
            if not (whole and ((values >= low) & (values <= high)).all()):
                break
            found[role] = header
        if len(found) >= 3:
            table.roles |= found
            table.guessed |= found.keys()
            return


def choose_time_columns(table: Table) -> None:
    roles = table.roles
    cells = {header: _sample(table, header) for header in table.headers}

    def free(test: re.Pattern[str]) -> list[str]:
        return [
            h
            for h in cells
            if h not in roles.values() and not named_role(h) and _mostly(test, cells[h])
        ]

    if "date" in roles and "time" in roles and not re.search(r"\d", "".join(cells[roles["date"]])):
        del roles["date"]  # "data" is a date only in Italian and Portuguese
    if "time" in roles and roles.keys() & {"date", "day", "day_of_year"}:
        clock, dated = cells[roles["time"]], cells.get(roles.get("date", ""), [])
        if _is_decimal_year(clock):
            # It is never a clock. It stands in only where nothing else gives the time of day.
            precise = _mostly(r"\d{4}[.,]\d{6}", clock) and not (
                _has_clock(dated) or "hour" in roles or free(_CLOCK)
            )
            for role in ("date", "year", "month", "day", "day_of_year") if precise else ("time",):
                roles.pop(role, None)
        elif not _mostly(r".*\d:\d", clock) and (_has_clock(dated) or roles["time"].lower() == "t"):
            del roles["time"]
    if (
        "time" in roles
        and roles["time"].lower() == "t"
        and not _mostly(DATE, cells[roles["time"]])
        and free(DATE)
    ):
        del roles["time"]
    only_clock = "time" in roles and _mostly(_CLOCK, cells[roles["time"]])
    if not roles.keys() & {"date", "year"} and ("time" not in roles or only_clock):
        hinted = [
            h for h in cells if h not in roles.values() and {"time", "date"} & set(hinted_roles(h))
        ]
        years = [h for h in cells if h not in roles.values() and _is_decimal_year(cells[h])]
        numbers = [
            h for h in hinted if _mostly(r"-?\d", cells[h]) and not _mostly(_CLOCK, cells[h])
        ]
        if not _take(table, "date", free(DATE) or years or numbers) and table.headless:
            _take_parts(table)
    dated = cells.get(roles.get("date") or roles.get("time", ""), [])
    if (
        "time" in roles
        and "date" not in roles
        and _mostly(DATE, dated)
        and not _has_clock(dated)
        and ("hour" in roles or free(_CLOCK))
    ):
        roles["date"] = roles.pop("time")
    if (
        roles.keys() & {"date", "year"}
        and not roles.keys() & {"time", "hour"}
        and not _has_clock(dated)
    ):
        compact = [
            h
            for h in free(re.compile(r"\d{1,6}(?:\.\d*)?$"))
            if re.search("hhmm|hrmn", folded(h))
            or ("time" in hinted_roles(h) and "magnitude" in roles and _mostly(_HHMMSS, cells[h]))
        ]
        stamps = [
            h
            for h in free(DATE)
            if _has_clock(cells[h]) and not _LATER.search(folded(h)) and "magnitude" in roles
        ]
        clocks = [h for h in free(_CLOCK) if not re.search(r"sun|max|min|gust|peak", folded(h))]
        _take(table, "time", clocks or compact or stamps)
