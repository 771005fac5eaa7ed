"""What was read, checked against what any gauge or network gives.

A doubt names its row and the likely cause. It changes no value and stops no reading, so a stored
study or link opens in spite of it.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rainquake.data.readers.questions import AmbiguousError, SettingError
from rainquake.data.readers.table import Table
from rainquake.data.readers.units import fold_text
from rainquake.model.arrays import Flags, Floats

Doubts = Iterator[SettingError]
_LIMITS = {
    "magnitude": (-8.9, 9.6, "is beyond any magnitude that was measured"),
    "depth": (-9.0, 750.0, "km is above any mountain or below any earthquake"),
    "snow_water": (-50.0, 12_000.0, "is less snow than none, or more than lies anywhere"),
    "flow": (-2.0, 2.0, "is over 2 m³ a second, more than any well takes"),
    "water_level": (-3000.0, 6000.0, "puts water kilometres from any ground"),
}
_UNIT_SETTINGS = {"snow_water": "snow_unit", "water_level": "level_unit", "flow": "flow_unit"}
_STRAY_RANGES = {
    "temperature": 1,
    "snow_water": 3,
    "water_level": 10,
    "water_depth": 10,
    "flow": 20,
    "value": 20,
}
"""How many times the range of all other values one must lie from them to be doubted."""
_FEWEST_ROWS = 10
_GREATEST_JUMP_C = 28


def _doubt(
    table: Table, rows: Flags, role: str, remark: str, cause: str, *fix: Any
) -> SettingError:
    """`fix` is the setting that would mend it, and its values."""
    problem = f"{table.describe_cell(rows, role, remark)} {cause}"
    return AmbiguousError(problem, *fix) if fix else SettingError(problem)


def _gap_code(table: Table, rows: Flags, role: str, remark: str) -> SettingError:
    cell = float(table.numbers(role)[rows][0])
    cause = "It may be a code for a gap, or a slip."
    return _doubt(table, rows, role, remark, cause, "missing_value", [cell], f"{cell:.12g} if so")


def _out_of_range(table: Table, role: str, values: Floats) -> Doubts:
    low, high, remark = _LIMITS.get(role, (-np.inf, np.inf, ""))
    outside = (values < low) | (values > high)
    known = values[~np.isnan(values)]
    if outside.any() and len(np.unique(values[outside])) == 1 < len(np.unique(known)):
        yield _gap_code(table, outside, role, remark)
    elif outside.any():
        fix = [_UNIT_SETTINGS[role]] if role in _UNIT_SETTINGS else []
        yield _doubt(table, outside, role, remark, "Its unit or its column may be wrong.", *fix)
    elif role in _STRAY_RANGES and len(distinct := np.unique(known)) > _FEWEST_ROWS:
        for stray, others in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
            apart = np.abs(others - stray).min() > _STRAY_RANGES[role] * np.ptp(others)
            if apart and not (stray == 0 and role in ("flow", "snow_water")):
                yield _gap_code(table, values == stray, role, "lies far from every other value")


def _magnitudes(table: Table, values: Floats) -> Doubts:
    zeros = values == 0
    alone = 2 < zeros.sum() == (np.abs(values) <= 0.6).sum()
    if alone or zeros.sum() > 3 * (np.abs(values) <= 0.3).sum() / 4 + 2:
        cause = "So many at exactly 0 mostly stand for no magnitude."
        fix = "missing_value", [0], "0 to leave those events out"
        yield _doubt(table, zeros, "magnitude", "is the magnitude", cause, *fix)
    lowest = values == np.nanmin(values)
    gap = np.nanmin(values[~lowest], initial=np.inf) - np.nanmin(values)
    if lowest.sum() > 2 and 1.5 < gap < np.inf and not (zeros & lowest).any():
        yield _gap_code(table, lowest, "magnitude", "lies far below every other magnitude")
    if table.steady and "mag" not in (header := table.roles["magnitude"]).lower():
        yield SettingError(f'The rows come at regular steps, so "{header}" may be no magnitude.')


def _depths(table: Table, km: Floats) -> Doubts:
    """Mines and glaciers do quake within metres, but not over tens of kilometres."""
    if (
        re.search(r"elev|altit|height|hohe", fold_text(table.roles["depth"]))
        and not table.options.depth_positive
    ):
        cause = "Its header speaks of a height, which counts upwards."
        yield _doubt(table, ~np.isnan(km), "depth", "is read as downwards", cause, "depth_positive")
    latitudes = table.values.get("latitude", np.array([np.nan]))
    small = not np.isnan(latitudes).all() and np.nanmax(latitudes) - np.nanmin(latitudes) < 0.02
    typical = np.nanmedian(np.abs(km)) if np.nanmax(np.abs(km)) < 0.7 else np.inf
    if 0 < typical < 0.06 and not small:
        unit = table.options.depth_unit
        cause = f"Half of the events are then within {1000 * typical:.0f} m of sea level: "
        cause += "the depths look like km."
        remark = f"is read in {unit}"
        yield _doubt(table, np.abs(km) > 0, "depth", remark, cause, "depth_unit", ["km"])


def _epicentres(table: Table, latitudes: Floats) -> Doubts:
    for role in {"latitude", "longitude"} & table.roles.keys():
        degrees = table.values[role]
        known = degrees[~np.isnan(degrees)]
        middle = np.median(known[:: len(known) // 2000 + 1]) if len(known) else 0.0
        mirrored = np.abs(degrees + middle) < 2
        if 5 < abs(middle) < 175 and mirrored.any() and np.mean(np.abs(degrees - middle) < 2) > 0.9:
            yield _doubt(table, mirrored, role, "mirrors all others", "Its sign may be wrong.")
    nowhere = (latitudes == 0) & (table.values.get("longitude", np.nan) == 0)
    if nowhere.any():
        cause = "That is in the Atlantic, and mostly stands for an event that was not located."
        yield _doubt(table, nowhere, "latitude", "puts an event at 0° N, 0° E", cause)


def _rain(table: Table, mm: Floats) -> Doubts:
    wettest = np.sort(mm[mm > 0])[-2:]
    if len(wettest) == 2 and wettest[1] > max(300, 4 * wettest[0]):
        remark = f"gives {wettest[1]:,.0f} mm at once, over four times any other row"
        cause = "It may be a counter's whole total, a sum of many days or a code for a gap."
        yield _doubt(table, mm == wettest[1], "rain", remark, cause)
    yield from _rain_by_year(table, mm)
    known = mm[~np.isnan(mm)]
    if len(known) > 2 * _FEWEST_ROWS and _only_rises(known) and table.options.rain_totals is None:
        remark = "begins rain that never falls off"
        cause = "It may be a running total."
        yield _doubt(table, mm == known[0], "rain", remark, cause, "rain_totals")


def _rain_by_year(table: Table, mm: Floats) -> Doubts:
    years = np.asarray(table.times).astype("datetime64[Y]")
    yearly = pd.Series(mm).groupby(years.astype(int)).agg(["sum", "count"])
    totals = yearly["sum"][
        (yearly["count"] > 0.8 * yearly["count"].max()) & (yearly["count"] > 290)
    ]
    if len(totals) > 1 and totals.max() > max(400, 15 * totals.min()):
        remark = f"is in a year of {totals.min():,.0f} mm, where another has {totals.max():,.0f}"
        cause = "The unit may change there, or gaps may be written as 0."
        yield _doubt(table, years.astype(int) == totals.idxmin(), "rain", remark, cause)


def _temperatures(table: Table, celsius: Floats) -> Doubts:
    apart = np.abs(np.diff(np.asarray(table.times))) <= np.timedelta64(1, "D")
    jumps = np.append(False, apart & (np.abs(np.diff(celsius)) > _GREATEST_JUMP_C))
    if jumps.any():
        remark = f"is over {_GREATEST_JUMP_C} °C from the row before"
        yield _doubt(
            table, jumps, "temperature", remark, "The unit may change there, or it is a slip."
        )


def _only_rises(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() and (steps > 0).sum() > 2 * _FEWEST_ROWS)


def _flow(table: Table, rates: Floats) -> Doubts:
    if _only_rises(rates[~np.isnan(rates)]):
        cause = "The column may hold the volume so far, and not the rate."
        yield _doubt(table, rates == np.nanmax(rates), "flow", "ends a flow that only rises", cause)


def _planes(table: Table, dips: Floats) -> Doubts:
    angles = np.array([table.values[role] for role in ("strike", "dip", "rake")])
    blank = (angles == 0).all(axis=0)
    if blank.any():
        cause = "Strike, dip and rake all 0 mostly stand for no mechanism."
        yield _doubt(table, blank, "dip", "is a level plane", cause)
    elif len(dips) > 2 and np.nanmax(np.abs(angles)) <= 2 * np.pi:
        cause = "All angles are under 7, so they may be in radians. Convert them to degrees."
        yield _doubt(table, dips == np.nanmax(dips), "dip", "is the steepest dip", cause)


def _times(table: Table) -> Doubts:
    role = next((r for r in ("time", "hour", "date", "year") if r in table.roles), None)
    if table.times is None or role is None or table.simulated:
        return
    if "magnitude" in table.values:
        ahead = table.times > np.datetime64("today") + np.timedelta64(2, "D")
        if ahead.any():
            cause = "Its year, or the order of its date, may be misread."
            yield _doubt(table, ahead, role, "lies in the future", cause)
        hours = table.times[:: len(table.times) // 2000 + 1].astype("datetime64[h]").astype(int)
        days = len(np.unique(hours // 24))
        if days > 40 and (hours % 24).max() in (11, 12) and table.options.time_zone == "UTC":
            cause = "No event is in the afternoon, so its clock may lack AM and PM."
            first = np.arange(len(table.times)) == 0
            yield _doubt(table, first, role, "may be in either half of the day", cause)


_CHECKS: dict[str, Callable[[Table, Floats], Doubts]] = {
    "magnitude": _magnitudes,
    "depth": _depths,
    "latitude": _epicentres,
    "rain": _rain,
    "temperature": _temperatures,
    "flow": _flow,
    "dip": _planes,
}


def check_plausibility(table: Table) -> None:
    """Add to the table's doubts."""
    doubts: Sequence[SettingError] = list(_times(table))
    for role, values in table.values.items():
        if role in table.roles and not np.isnan(values).all():
            own = _CHECKS[role](table, values) if role in _CHECKS else ()
            doubts = [*doubts, *_out_of_range(table, role, values), *own]
    for doubt in doubts:
        table.doubt(doubt)
