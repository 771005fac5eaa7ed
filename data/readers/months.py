"""Dates that name only a month or a year. Their values are put in the middle of it."""

import re
from dataclasses import replace

import pandas as pd

from .table import Table

_YEAR = r"(?P<year>(?:1[89]|2[01])\d\d)"
_MONTH = r"(?P<month>0?[1-9]|1[0-2]|[^\W\d]{3,9})\.?"
_SPELLINGS = (
    re.compile(rf"^{_YEAR}[-/ M]{_MONTH}$"),
    re.compile(rf"^{_MONTH}[-./ ]{_YEAR}$"),
    re.compile(r"^(?P<month>[^\W\d]{3,9})[- ](?P<year>\d\d)$"),
    re.compile(rf"^{_YEAR}(?P<month>0[1-9]|1[0-2])$"),
    re.compile(rf"^{_YEAR}\.(?P<month>0[1-9]|1[0-2])$"),
)
_ENOUGH = 0.9


def _split_year_and_month(table: Table, header: str) -> bool:
    """Whether a column is of months, and now has a column for each part."""
    cells = table.frame[header].astype("str").fillna("").str.strip()
    for spelling in _SPELLINGS:
        if cells.head(50).str.match(spelling).mean() >= _ENOUGH:
            parts = cells.str.extract(spelling)
            table.frame = table.frame.assign(
                **{header: parts["year"].fillna(cells), f"{header} (month)": parts["month"]}
            )
            kept = {role: name for role, name in table.roles.items() if name != header}
            table.roles = kept | {"year": header, "month": f"{header} (month)"}
            return True
    return False


def _assign_leading_times(table: Table) -> None:
    """Where no header names a time: modified Julian days, or years and perhaps months."""
    first, *others = table.headers
    numbers = table.frame[table.headers[:2]].apply(pd.to_numeric, errors="coerce")
    if first.lower() == "mjd":
        table.roles["time"] = first
    elif numbers[first].between(1800, 2200).mean() >= _ENOUGH:
        table.roles["year"] = first
        if (
            len(others) > 1
            and numbers[first].duplicated().any()
            and numbers[others[0]].isin(range(1, 13)).all()
        ):
            table.roles["month"] = others[0]


def with_whole_dates(table: Table) -> Table:
    """A table for `read_times`, with a day for each row. The notes are shared."""
    dated = replace(table, roles=dict(table.roles))
    if dated.roles.keys() & {"day", "day_of_year"}:
        return dated
    role = next((role for role in ("date", "time", "year", "month") if role in dated.roles), None)
    _split_year_and_month(dated, dated.roles[role] if role else dated.headers[0])
    if not dated.roles.keys() & {"date", "time", "year"}:
        _assign_leading_times(dated)
    if "year" not in dated.roles or dated.roles.keys() & {"date", "time"}:
        return dated
    if (pd.to_numeric(dated.frame[dated.roles["year"]], errors="coerce") % 1 > 0).any():
        return dated  # decimal years
    monthly = "month" in dated.roles
    parts = {"day": 15} if monthly else {"month": 7, "day": 1}
    dated.frame = dated.frame.assign(**{f"({part})": value for part, value in parts.items()})
    dated.roles |= {part: f"({part})" for part in parts}
    middle = "Each month's value is dated the 15th." if monthly else "Each year's is dated 1 July."
    table.notes.append(f"The dates name no day. {middle}")
    return dated
