"""Precipitation in mm a row: missing-value codes, units, rates and accumulated totals."""

import numpy as np
import pandas as pd

from rainquake.data.readers.cells import GAP_CODES
from rainquake.data.readers.columns import unit_of
from rainquake.data.readers.options import CHOICES
from rainquake.data.readers.questions import AmbiguousError
from rainquake.data.readers.roles import RUNNING
from rainquake.data.readers.table import Table, max_bad_rows
from rainquake.data.readers.units import OTHER, fold_text, rate_seconds
from rainquake.model.arrays import Flags, Floats, Times
from rainquake.model.constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from rainquake.model.text.number_formats import format_value

from .gap_codes import numbers_with_gaps

MM_PER_UNIT = {
    "mm": 1.0, "in": 25.4, "cm": 10.0, "m": 1e3, "ft": 304.8, "0.1mm": 0.1, "0.01in": 0.254,
}  # fmt: skip
_WETTEST_DAY_MM = 2000.0
_LONGEST_DROPOUT = 200
_USUAL_MM_A_YEAR = (100.0, 4000.0)
_WETTEST_MM_A_YEAR = 27_000.0
"""Cherrapunji's record is about 26,500."""


def values_with_gaps(table: Table, role: str) -> Floats | None:
    """A column with its gap codes as NaN; None if the table has no values of it."""
    if role not in table.roles:
        return None
    certain = [code for code in GAP_CODES if role != "water_level" or code != 999.9]
    certain += {"snow_water": [-99, -88.8, -9, -9.9], "water_level": [], "water_depth": []}.get(
        role, [-99]
    )
    values = numbers_with_gaps(table, role, certain, reach=0.5 if "temp" in role else 2)
    return None if np.isnan(values).all() else values


def _replace_negatives(table: Table, values: Floats) -> None:
    values[np.isin(values, (-9, -9.9))] = np.nan
    codes = np.unique(values[values < 0])
    comment = table.described.get(table.roles["rain"], "")
    if len(codes) and table.options.negative_rain is None:
        if codes[0] > -1e-6 * np.nanmax(values) or f"{codes[0]:g} for <" in comment:
            table.settle(negative_rain="trace")  # a model's rounding, or as the file explains
        elif len(codes) == 1 and (values < 0).sum() > max(max_bad_rows(len(values)), 1):
            problem = f"The rain is often {codes[0]:g}, which is some code."
            raise AmbiguousError(problem, "negative_rain")
    if table.options.negative_rain:
        values[values < 0] = 0.0 if table.options.negative_rain == "trace" else np.nan
    table.refuse(values < 0, "rain", "is negative rain", [{"negative_rain": "missing"}])


def _increments(totals: Floats, times: Times) -> tuple[Floats, Flags]:
    """Of sorted running totals, and where they start anew. A gauge's small dips are no rain."""
    resets = np.append(False, totals[1:] < 0.9 * totals[:-1])
    hours = times - times.astype("datetime64[D]")
    if resets.sum() > 1 and len(np.unique(hours[resets])) == 1 < len(np.unique(hours)):
        resets = hours == hours[resets][0]  # also on the days when the total does not fall
    highest = pd.Series(totals).groupby(np.cumsum(resets)).cummax().to_numpy()
    return np.where(resets, totals, np.diff(highest, prepend=np.nan)), resets


def _dropouts(totals: Floats) -> Flags:
    """Where a counter falls or leaps, and soon goes on from where it was. It was not reset."""
    out = np.zeros(len(totals), dtype=bool)
    rises = np.diff(totals)
    if not (rises > 0).any():
        return out
    usual = np.quantile(rises[rises > 0], 0.8)
    for start in np.flatnonzero(np.abs(rises) > np.maximum(0.5 * totals[:-1], 10 * usual)):
        after = totals[start + 1 : start + 1 + _LONGEST_DROPOUT]
        back = (after >= totals[start]) & (after < totals[start] + 0.5 * abs(rises[start]))
        length = int(np.argmax(back))
        if totals[start] > 10 * usual and length and not np.ptp(after[:length]) and not out[start]:
            out[start + 1 : start + 1 + length] = True
    return out


def _deaccumulate(table: Table, values: Floats, times: Times, per_day: float) -> Floats:
    """A running total rises far more often than it falls, and stands far above its steps."""
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[np.argsort(times[rows], kind="stable")]
    dropped = np.zeros(len(values), dtype=bool)
    dropped[rows] = _dropouts(values[rows])
    rows = rows[~dropped[rows]]
    totals = values[rows]
    steps, _ = _increments(totals, times[rows])
    changes = np.diff(totals)
    rises = (changes > 0).sum()
    resets = (totals[1:] < 0.9 * totals[:-1]).sum()
    rising = rises >= 5 and resets <= 0.4 * rises and (changes < 0).sum() <= 0.6 * rises
    header = table.roles["rain"]
    named = RUNNING.search(fold_text(header)) and (changes < 0).sum() <= 0.4 * rises
    running = totals.sum() > 3 * np.nansum(steps) and (named or (rising and (changes == 0).any()))
    if (table.options.rain_totals or ("running" if running else "each")) == "each":
        return values
    table.settle(rain_totals="running", stamps="end" if per_day > 1 else None)
    table.notes.append(f'"{header}" is read as accumulated, so its rises are the rain.')
    if dropped.any():
        remark = "breaks off the count, which then goes on, so it is taken for a gap"
        table.notes.append(table.describe_cell(dropped, "rain", remark))
    values[rows] = steps
    values[dropped] = np.nan
    return values


def _spread_over_periods(table: Table, values: Floats) -> None:
    """The Bureau of Meteorology gives the rain of several days on the last, and their number."""
    header = next(
        (h for h in table.headers if h.lower().startswith("period over which rain")), None
    )
    if header is None:
        return
    periods = pd.to_numeric(table.frame[header], errors="coerce").to_numpy()
    for row in np.flatnonzero(periods > 1):
        days = slice(max(row + 1 - int(periods[row]), 0), row + 1)
        if np.isnan(values[days][:-1]).all():
            values[days] = values[row] / len(values[days])
    if (periods > 1).any():
        table.notes.append("Rain that was collected over several days is shared among them.")


def _rain_unit(table: Table, values: Floats, per_year: float) -> str:
    """`per_year` turns the mean value into a yearly total."""
    unit = table.stated_unit("rain", "rain_unit")
    yearly = float(np.nanmean(values)) * per_year
    low, high = _USUAL_MM_A_YEAR
    likely = [u for u in CHOICES["rain_unit"] if low <= yearly * MM_PER_UNIT[u] <= high]
    long = len(values) >= per_year / 2
    integers = len(values) >= 30 and not np.nansum(values % 1)
    too_dry = 0 < yearly < 150 and np.nanmax(values) < 15
    too_wet = yearly > _WETTEST_MM_A_YEAR * (1 if long else 3) or (integers and yearly > high)
    if unit is None and (too_dry or too_wet or unit_of(table.roles["rain"]) == OTHER):
        choices = [*likely, "mm"] if "mm" not in likely else likely
        offers = [f'"{u}" ({yearly * MM_PER_UNIT[u]:,.0f} mm a year)' for u in choices]
        total = format_value(yearly)
        problem = f"The rain names no unit that is known, and adds up to {total} a year."
        ambiguity = AmbiguousError(problem, "rain_unit", choices, " or ".join(offers))
        if too_dry:
            raise ambiguity
        table.raise_or_note(ambiguity, "it is read as mm")
    elif unit is None:
        table.notes.append(f"The rain names no unit and was read as mm ({yearly:,.0f} a year).")
    elif long and not 10 <= (mm := yearly * MM_PER_UNIT[unit]) <= 12_000 and mm:
        problem = f"In {unit} the rain makes {format_value(mm)} mm a year, as almost nowhere does."
        table.doubt(AmbiguousError(f"{problem} Check its unit.", "rain_unit", likely))
    return unit or "mm"


def rain_mm(table: Table, times: Times, per_day: float) -> Floats | None:
    values = values_with_gaps(table, "rain")
    if values is None:
        return None
    _replace_negatives(table, values)
    _spread_over_periods(table, values)
    if np.isnan(values).all():
        return None
    header = table.roles["rain"]
    seconds = rate_seconds(header) or rate_seconds(table.described.get(header, ""))
    if seconds and (factor := SECONDS_PER_DAY / per_day / seconds) != 1:
        table.notes.append(
            f'"{header}" is a rate, so it is multiplied by {format_value(factor)} for each row.'
        )
        values *= factor
    elif np.isnan(values := _deaccumulate(table, values, times, per_day)).all():
        return None
    unit = _rain_unit(table, values, per_day * DAYS_PER_YEAR)
    table.settle(rain_unit=unit)
    values *= MM_PER_UNIT[unit]
    answers = [{"rain_totals": "running"}, {"rain_unit": "0.1mm"}]
    complaint = f"{unit} is more rain than ever fell in a day"
    table.refuse(values > _WETTEST_DAY_MM, "rain", complaint, answers)
    return values
