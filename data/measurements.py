"""The rows of a weather file in known units, and their sums and means by UTC day."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rainquake.model.arrays import Floats, Times
from rainquake.model.constants import DAYS_PER_YEAR, HOURS_PER_DAY
from rainquake.model.errors import InputError

from .readers.limits import MAX_WEATHER_YEARS
from .readers.opening import WEATHER_ROLES
from .readers.options import AmbiguousError, ColumnError
from .readers.table import Table
from .readers.times import read_times
from .readers.weather_formats import apply_provider

_MM_PER_UNIT = {"mm": 1.0, "in": 25.4, "cm": 10.0, "m": 1e3, "ft": 304.8, "0.1mm": 0.1}
_GAP_CODES = (-99999, -9999, -9999.9, -999, -999.9, -99.9, -99.99, 999.9, 9999, 9999.9, 99999)
_WETTEST_DAY_MM = 2000.0
_DAY = np.timedelta64(1, "D")
_ENOUGH_OF_A_DAY = 0.9


@dataclass(frozen=True, eq=False)
class Measurements:
    """Columns rain_mm, temperature_c, snow_water_mm and water_level_m, where a file has them."""

    rows: pd.DataFrame
    """As the file gives them, indexed by time."""
    daily: pd.DataFrame
    """Indexed by UTC day, with NaN for gaps."""
    notes: tuple[str, ...]


def measurements_from(table: Table) -> Measurements:
    if not table.roles.keys() & set(WEATHER_ROLES):
        if "magnitude" in table.roles:
            raise InputError("This file holds earthquakes, not weather.")
        raise ColumnError("rain or temperature", "rain", table.headers)
    apply_provider(table)
    written = read_times(table, as_written=True)
    steps = np.diff(np.unique(written))
    step = np.median(steps.astype(np.int64)) * np.timedelta64(1, "us") if len(steps) else _DAY
    daily = bool(step > 0.75 * _DAY.astype("timedelta64[us]"))
    if len(steps) > 2 and np.quantile(steps / _DAY, 0.2) > 1.5 and "rain" in table.roles:
        raise InputError(f"The rows are {step / _DAY:.0f} days apart. Rain must be daily or finer.")
    if (written.max() - written.min()) / _DAY > MAX_WEATHER_YEARS * DAYS_PER_YEAR:
        span = " to ".join(str(day) for day in np.sort(written)[[0, -1]].astype("datetime64[D]"))
        raise InputError(f"The dates run from {span}; the limit is {MAX_WEATHER_YEARS} years.")
    times = written.astype("datetime64[D]").astype(written.dtype) if daily else read_times(table)

    per_day = 1.0 if daily else float(_DAY / step)
    series = {
        "rain_mm": _rain(table, per_day),
        "temperature_c": _temperature(table),
        "snow_water_mm": _length(table, "snow_water", "snow_unit"),
        "water_level_m": _water_level(table),
    }
    rows = pd.DataFrame({k: v for k, v in series.items() if v is not None}, index=times)
    if rows.columns.empty:
        raise InputError("Its columns of rain and temperature hold no values.")
    if "rain" not in table.roles and (
        unread := [h for h in table.headers if re.search("(?i)rain|prec", h)]
    ):
        table.notes.append(
            f'"{unread[0]}" is not read as daily rain. If it is, name it in columns.'
        )
    rows = _without_repeats(table, rows, times, daily).sort_index()
    by_day = _collected(table, _every_day(table, rows)) if daily else _by_day(table, rows, per_day)
    return Measurements(rows, by_day, tuple(dict.fromkeys(table.notes)))


def _values(table: Table, role: str) -> Floats | None:
    """A column with its gap codes as NaN; None if the table has no values of it."""
    if role not in table.roles:
        return None
    values = table.numbers(role)
    codes = _GAP_CODES if role != "water_level" else [code for code in _GAP_CODES if code != 999.9]
    values[np.isin(values, codes)] = np.nan
    return None if np.isnan(values).all() else values


def _rain(table: Table, per_day: float) -> Floats | None:
    values = _values(table, "rain")
    if values is None:
        return None
    if table.format in ("GeoSphere", "ECA&D"):
        values[values == -1] = 0.0  # their code for a dry day, or for a trace
    values[np.isin(values, (-9, -9.9, -99))] = np.nan
    table.refuse(values < 0, "rain", "is negative rain; leave the cell empty if it is missing")
    unit = table.stated_unit("rain", "rain_unit")
    if unit is None:
        yearly = np.nanmean(values) * per_day * DAYS_PER_YEAR
        if 0 < yearly < 150 and np.nanmax(values) < 15:
            doubt = f"The rain names no unit, and adds up to {yearly:.0f} a year: inches or mm?"
            raise AmbiguousError(doubt, "rain_unit", '"in" or "mm"')
        unit = "mm"
        table.notes.append(f"The rain names no unit and was read as mm ({yearly:,.0f} a year).")
    table.settle(rain_unit=unit)
    values *= _MM_PER_UNIT[unit]
    table.refuse(values > _WETTEST_DAY_MM, "rain", f"{unit} is more rain than ever fell in a day")
    return values


def _temperature(table: Table) -> Floats | None:
    mean = _celsius(table, "temperature")
    if mean is not None and not np.isnan(mean).any():
        return mean
    high, low = _celsius(table, "max_temperature"), _celsius(table, "min_temperature")
    if high is None or low is None:
        return mean
    mean = np.full(len(high), np.nan) if mean is None else mean
    derived = np.isnan(mean) & ~np.isnan(high + low)
    if derived.any():
        table.notes.append(
            f"On {int(derived.sum()):,} days the mean temperature is taken halfway between the "
            "maximum and the minimum."
        )
    return np.where(derived, (high + low) / 2, mean)


def _celsius(table: Table, role: str) -> Floats | None:
    values = _values(table, role)
    if values is None:
        return None
    unit = table.stated_unit(role, "temperature_unit")
    if unit is None:
        mean, most = float(np.nanmean(values)), float(np.nanquantile(values, 0.99))
        unit = "K" if mean > 200 and np.nanmin(values) > 150 else "C"
        if unit == "C" and (mean > 35 or most > 50 or table.options.rain_unit == "in"):
            doubt = f"The temperature names no unit, and averages {mean:.0f}: °F or °C?"
            raise AmbiguousError(doubt, "temperature_unit", '"F" or "C"')
    table.settle(temperature_unit=unit)
    offset, scale = {"C": (0, 1), "0.1C": (0, 0.1), "K": (273.15, 1), "F": (32, 5 / 9)}[unit]
    values = np.where(values == -99, np.nan, (values - offset) * scale)
    table.refuse((values < -95) | (values > 65), role, f"is no air temperature in {unit}")
    return values


def _length(table: Table, role: str, setting: str) -> Floats | None:
    """A column of lengths in mm."""
    values = _values(table, role)
    if values is None:
        return None
    unit = table.stated_unit(role, setting)
    if unit is None:
        raise AmbiguousError(f'The column "{table.roles[role]}" names no unit.', setting)
    table.settle(**{setting: unit})
    return values * _MM_PER_UNIT[unit]


def _water_level(table: Table) -> Floats | None:
    for role, upward in (("water_level", 1), ("water_depth", -1)):
        if (millimetres := _length(table, role, "level_unit")) is not None:
            return upward * millimetres / _MM_PER_UNIT["m"]
    return None


def _without_repeats(table: Table, rows: pd.DataFrame, times: Times, daily: bool) -> pd.DataFrame:
    repeats = rows.reset_index().duplicated().to_numpy()
    clashes = rows.index.duplicated() & ~repeats
    if clashes.any():
        if "station" in table.roles and (stations := table.text("station").nunique()) > 1:
            raise InputError(f"The file holds {stations} stations. Keep the rows of one.")
        first = int(np.argmax(clashes))
        when = times[first].astype("datetime64[D]" if daily else "datetime64[m]")
        # A clock that is put back repeats an hour a year; anything more is a fault.
        if daily or clashes.sum() > 0.002 * len(rows) + 1:
            place = f"{table.row_word} {table.frame.index[first]}"
            raise InputError(f"{place} gives {when} a second time, with other values.")
    if repeats.any():
        table.notes.append(f"{int(repeats.sum()):,} rows repeat others and are left out.")
    return rows[~repeats]


def _every_day(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    days = rows.asfreq("D")
    if "rain_mm" not in rows:
        return days
    if (
        table.options.absent_days is None
        and len(days) > max(1.25 * len(rows), 20)
        and (rows["rain_mm"] > 0).all()
    ):
        raise AmbiguousError(
            "The file lists only wet days, so the others may be dry.", "absent_days"
        )
    if table.options.absent_days == "dry":
        table.notes.append(f"The {len(days) - len(rows):,} days without a row count as dry.")
        days.loc[days.index.difference(rows.index), "rain_mm"] = 0.0
    return days


def _collected(table: Table, daily: pd.DataFrame) -> pd.DataFrame:
    """Share rain that was collected from some hour to the same hour between the two UTC days."""
    late = (table.options.rain_day_starts_utc or 0) / HOURS_PER_DAY
    if not late or "rain_mm" not in daily:
        return daily
    hours, minutes = divmod(round(late * HOURS_PER_DAY * 60), 60)
    table.notes.append(
        f"A day's rain is collected from {hours:02}:{minutes:02} UTC on, so {late:.0%} of it is "
        "counted on the next day."
    )
    rain = daily["rain_mm"]
    return daily.assign(rain_mm=(1 - late) * rain + late * rain.shift(1).fillna(rain))


def _by_day(table: Table, rows: pd.DataFrame, per_day: float) -> pd.DataFrame:
    """Means by day, and sums of rain. A day that lacks more than a tenth of its rows is a gap."""
    columns = {}
    for name in rows.columns:
        series = rows[name]
        if name == "rain_mm" and table.rain_precedes_stamp:
            series = series.set_axis(pd.DatetimeIndex(series.index) - pd.Timedelta(seconds=1))
        days = series.resample("D")
        if name == "rain_mm":
            total = days.sum() * np.maximum(per_day / days.count().clip(lower=1), 1)
            columns[name] = total.where(days.count() >= _ENOUGH_OF_A_DAY * per_day)
        else:
            columns[name] = days.mean().where(days.count() >= _ENOUGH_OF_A_DAY * per_day)
    table.notes.append(f"Its {per_day:.0f} rows a day were gathered into UTC days.")
    daily = pd.DataFrame(columns)
    # A first or last day that the rows only touch is outside the record, not a gap in it.
    return daily.loc[daily.first_valid_index() : daily.last_valid_index()]
