"""Every event of a catalogue file, earthquake or not, in known units."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rainquake.data.readers.columns import WEATHER_ROLES, counts_backwards, unit_of
from rainquake.data.readers.kinds import missing_column
from rainquake.data.readers.questions import AmbiguousError
from rainquake.data.readers.table import Table
from rainquake.data.readers.times import read_times
from rainquake.model import InputError
from rainquake.model.arrays import Flags, Floats, Times
from rainquake.model.constants import M_PER_KM
from rainquake.model.statistics.magnitudes import steps_change

from .blasts import with_named_blasts
from .reading import record_reader

_KM_PER_UNIT = {"km": 1.0, "m": 1 / M_PER_KM, "ft": 0.3048e-3, "mi": 1.609344}
_HIGHEST_KM = 4.0
_DEEPEST_KM = 800.0
_SELDOM_DEEPER_KM = 100.0
_LEAST_PROJECTED = 1000
_SAME_EVENT = np.timedelta64(10, "m")
_WITHDRAWN = ("rejected", "deleted", "duplicate", "false", "fake")
_NO_MAGNITUDE_CODES = (99, 99.9, 99.99, 999, 9999, 9.9, 9.99)
_NO_MAGNITUDE_TYPES = ("unk", "un", "n")


@dataclass(frozen=True, eq=False)
class Events:
    """Columns time, latitude, longitude, depth_km, depth_error_km, magnitude and their labels."""

    frame: pd.DataFrame
    notes: tuple[str, ...] = ()


@record_reader
def events_from(table: Table) -> Events:
    if table.roles.keys() & set(WEATHER_ROLES) and "magnitude" not in table.roles:
        if table.steady or not table.unused_numbers():
            raise InputError("This file holds weather, not earthquakes.")
        raise missing_column(table, "magnitudes, and some seem to hold weather", ("magnitude",))
    listing = "magnitude" not in table.roles and table.find_header("sitename")
    if listing and not table.in_study:
        raise InputError("This file lists stations, not earthquakes.")
    if table.headless and not table.options.columns and table.unused_numbers():
        raise missing_column(table, "magnitudes", ("magnitude",))
    times = table.times = read_times(table)
    roles = table.roles

    def column(role: str) -> Floats:
        return table.numbers(role) if role in roles else np.full(len(times), np.nan)

    def labels(role: str) -> Any:
        unlabelled = pd.Categorical.from_codes(np.zeros(len(times), int), pd.Index([""]))
        return table.labels(role) if role in roles else unlabelled

    def coordinate(role: str) -> Floats:
        degrees = column(role)
        degrees += np.copysign(np.nan_to_num(column(f"{role}_minutes")) / 60, degrees)
        return np.negative(degrees) if counts_backwards(roles.get(role, "")) else degrees

    latitude, longitude = coordinate("latitude"), coordinate("longitude")
    magnitude = column("magnitude")
    if (np.abs(np.append(latitude, longitude)) > _LEAST_PROJECTED).mean() > 0.5:
        table.notes.append(
            "The latitudes and longitudes are not degrees but a map's grid, and are not used. "
            "Convert them to select or map the earthquakes."
        )
        latitude = longitude = np.full(len(times), np.nan)
    swapped = {"latitude": roles.get("longitude", ""), "longitude": roles.get("latitude", "")}
    swapping = [{"columns": swapped}] if all(swapped.values()) else []
    complaint = "is not a latitude in degrees"
    table.refuse(np.abs(latitude) > 90, "latitude", complaint, swapping)
    table.refuse(np.abs(longitude) > 360, "longitude", "is not a longitude in degrees")
    magnitude_type = labels("magnitude_type")
    magnitude[(magnitude <= -9) | np.isin(magnitude, _NO_MAGNITUDE_CODES)] = np.nan
    magnitude[magnitude == table.options.missing_value] = np.nan
    magnitude[(magnitude == 0) & magnitude_type.isin(_NO_MAGNITUDE_TYPES)] = np.nan
    table.refuse(magnitude > 10, "magnitude", "is not a magnitude")

    depth, error = column("depth"), column("depth_error")
    depth[np.isin(depth, (-999, -9999, table.options.missing_value or np.nan))] = np.nan
    if not np.isnan(depth).all():
        unit = _depth_unit(table, depth)
        error_unit = unit_of(roles.get("depth_error", "")) or unit
        depth[np.isin(depth, (-99, -99.9, -99.99)) & (unit == "km")] = np.nan
        depth *= _KM_PER_UNIT[unit]
        error *= _KM_PER_UNIT.get(error_unit, 1.0)
        depth *= _depth_sign(table, depth)
        too_deep = np.abs(depth) > _DEEPEST_KM
        table.refuse(too_deep, "depth", f"is not a depth in {unit}", [{"depth_unit": "m"}])
    table.values = {"magnitude": magnitude, "depth": depth}
    table.values |= {"latitude": latitude, "longitude": longitude}
    frame = pd.DataFrame(
        {
            "time": times,
            "latitude": latitude,
            "longitude": np.where(longitude > 180, longitude - 360, longitude),
            "depth_km": depth,
            "depth_error_km": np.where(error > 0, error, np.nan),
            "magnitude": magnitude,
            "magnitude_type": magnitude_type,
            "event_type": _mark_withdrawn(labels("event_type"), labels("status")),
        },
        copy=False,
    )
    # Small events can share a second and a place, so a repeat must match in every cell.
    ordered = np.sort(times.view(np.int64), kind="stable")
    tied = np.isin(times.view(np.int64), ordered[1:][ordered[1:] == ordered[:-1]])
    repeats = np.zeros(len(frame), dtype=bool)
    if roles.keys() & {"latitude", "id"}:
        named = [header for header in table.headers if not header.startswith("(column")]
        repeats[tied] = table.frame.loc[tied, named].duplicated().to_numpy()
    repeats[~repeats] = _repeated_ids(table, times, ~repeats)
    frame["repeat"] = repeats
    if len(times) > 10 and (times == times.astype("datetime64[D]")).all():
        table.notes.append("The events have no time of day, so all are at midnight.")
    if steps_change(magnitude[np.isfinite(magnitude)]):
        table.notes.append(
            "Some magnitudes are in steps of 0.1 and others in finer ones. For b-values, all are "
            "put on steps of 0.1."
        )
    if "magnitude" not in {*roles, *table.options.columns} and table.unused_numbers():
        question = missing_column(table, "magnitudes", ("magnitude",))
        if question.answers and not table.headless:
            table.doubt(question)
    table.note_choices()
    return Events(with_named_blasts(frame, table))


def _mark_withdrawn(types: pd.Categorical, status: pd.Categorical) -> Any:
    """An event that its agency has withdrawn gets a type that says so."""
    withdrawn = np.asarray(status.isin(_WITHDRAWN))
    if not withdrawn.any():
        return types
    return pd.Categorical(np.where(withdrawn, "not existing", np.asarray(types)))


def _repeated_ids(table: Table, times: Times, rows: Flags) -> Flags:
    """All but the last row of an id. Ids that recur at other times name something else."""
    times = times[rows]
    repeats = np.zeros(len(times), dtype=bool)
    if "id" in table.roles:
        codes, ids = pd.factorize(table.frame[table.roles["id"]][rows])
        order = np.argsort(codes, kind="stable")
        same = (np.diff(codes[order]) == 0) & (codes[order][1:] >= 0)
        close = np.abs(np.diff(times[order])) <= _SAME_EVENT
        if len(ids) > 1 and (same & close).sum() >= 0.9 * same.sum():
            repeats[order[:-1][same & close]] = True
    return repeats


def _depth_unit(table: Table, depth: Floats) -> str:
    unit = table.stated_unit("depth", "depth_unit")
    if unit is None:
        typical = float(np.nanmedian(np.abs(depth)))
        deepest = float(np.nanmax(np.abs(depth)))
        if typical <= _SELDOM_DEEPER_KM and deepest <= _DEEPEST_KM:
            unit = "km"
        elif typical > _SELDOM_DEEPER_KM and deepest > _DEEPEST_KM:
            unit = "m"
            table.notes.append(f"The depths name no unit and reach {deepest:,.0f}: read as metres.")
        else:
            depths = f"The depths (typically {typical:,.0f}, up to {deepest:,.0f})"
            raise AmbiguousError(f"{depths} can be metres or km.", "depth_unit", ("m", "km"))
    table.settle(depth_unit=unit)
    return unit


def _depth_sign(table: Table, depth_km: Floats) -> int:
    """Events inside a mountain have negative depths, but seldom all of them, or by much."""
    depths = depth_km[np.isfinite(depth_km)]
    negative = (depths < 0).any() and not (depths > 0).any()
    if table.options.depth_positive is None and negative:
        if depths.min() < -_HIGHEST_KM:
            problem = f"The depths are all negative, to {depths.min():.1f} km."
            raise AmbiguousError(problem, "depth_positive")
        table.notes.append("The depths are all negative, and were read as above sea level.")
    return -1 if table.options.depth_positive == "up" else 1
