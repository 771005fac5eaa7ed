"""Times that are numbers: decimal years, a program's days, or a unit counted from some origin."""

from datetime import UTC, datetime

import numpy as np

from rainquake.model.arrays import Times
from rainquake.model.constants import SECONDS_PER_DAY

from .columns import time_unit_of
from .questions import AmbiguousError
from .table import Table
from .time_formats import (
    DAY_ZERO,
    UNIT_SECONDS,
)
from .time_parts import COMPACT, duration, from_decimal_years

NOT_A_DATE = "is not a date that can be read"
_SPANS = {"decimal years": (1000, 2200), "spreadsheet days": (3000, 8e4), "matlab": (6.5e5, 7.8e5)}


def format_setting(role: str) -> str:
    return "date_format" if role in ("date", "year") else "time_format"


def format_of_numbers(table: Table, role: str) -> str:
    """Told by the header, or by the size of the numbers."""
    values = table.numbers(role)
    table.refuse(np.isnan(values), role, NOT_A_DATE)
    # A stray number must not change how the others are read.
    low, high = np.quantile(values, (0.01, 0.99), method="nearest")
    header, counted = table.roles[role], table.options.time_origin is not None
    unit = time_unit_of(header) or time_unit_of(f"time {table.described.get(header, '')}")
    if header.lower() == "mjd" and not counted:
        return "mjd"
    if unit and (counted or (high < 1e8 and unit not in ("days", "years"))):
        return unit
    if not counted:
        for spelling in COMPACT:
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
        table.doubt(AmbiguousError(problem, format_setting(role), usual))
    return unit or "days"


def times_from_counts(table: Table, role: str, unit: str) -> Times:
    values = table.numbers(role)
    if unit == "decimal years":
        return from_decimal_years(values)
    if unit in DAY_ZERO:
        return np.datetime64(DAY_ZERO[unit], "us") + duration((values * SECONDS_PER_DAY).round(3))
    seconds = np.clip(values, -1e21, 1e21) * UNIT_SECONDS[unit]
    if table.options.time_origin is None and np.nanmax(np.abs(values), initial=0) > 1e8:
        table.settle(time_zone="UTC")
    elif table.options.time_origin is None:
        named = time_unit_of(table.roles[role]) or getattr(table.options, format_setting(role))
        table.notes.append(
            f"The times are numbers with no date, and were read as {unit} after 1970-01-01. "
            "Set time_origin to the date of day zero."
            + ("" if named else f" If they are no days, set {format_setting(role)} to their unit.")
        )
    start = datetime.fromisoformat(table.options.time_origin or "1970-01-01")
    start = start.astimezone(UTC).replace(tzinfo=None) if start.tzinfo else start
    return np.datetime64(start, "us") + duration(seconds)
