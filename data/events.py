"""Every event of a catalogue file, earthquake or not, in known units."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rainquake.model.arrays import Floats
from rainquake.model.constants import M_PER_KM
from rainquake.model.errors import InputError

from .readers.columns import counts_backwards, recognise, unit_of
from .readers.opening import WEATHER_ROLES
from .readers.options import AmbiguousError
from .readers.table import Table
from .readers.times import read_times

_KM_PER_UNIT = {"km": 1.0, "m": 1 / M_PER_KM, "ft": 0.3048e-3, "mi": 1.609344}
_HIGHEST_KM = 4.0
_DEEPEST_KM = 800.0
_SELDOM_DEEPER_KM = 100.0
_NO_MAGNITUDE_TYPES = ("unk", "un", "n")


@dataclass(frozen=True, eq=False)
class Events:
    """Columns time, latitude, longitude, depth_km, depth_error_km, magnitude and their labels."""

    frame: pd.DataFrame
    notes: tuple[str, ...]


def events_from(table: Table) -> Events:
    if table.roles.keys() & set(WEATHER_ROLES) and "magnitude" not in table.roles:
        raise InputError("This file holds weather, not earthquakes.")
    times = read_times(table)
    roles, nothing = table.roles, np.full(len(times), np.nan)

    def column(role: str) -> Floats:
        return table.numbers(role) if role in roles else nothing.copy()

    def labels(role: str) -> Any:
        unlabelled = pd.Categorical.from_codes(np.zeros(len(times), int), pd.Index([""]))
        return table.labels(role) if role in roles else unlabelled

    def coordinate(role: str) -> Floats:
        return np.negative(column(role)) if counts_backwards(roles.get(role, "")) else column(role)

    _prefer_a_full_magnitude_column(table)
    latitude, longitude, magnitude = (
        coordinate("latitude"),
        coordinate("longitude"),
        column("magnitude"),
    )
    table.refuse(np.abs(latitude) > 90, "latitude", "is not a latitude in degrees")
    table.refuse(np.abs(longitude) > 360, "longitude", "is not a longitude in degrees")
    magnitude_type = labels("magnitude_type")
    magnitude[(magnitude <= -9) | np.isin(magnitude, (99, 99.9, 99.99, 999, 9999, 9.9, 9.99))] = (
        np.nan
    )
    magnitude[(magnitude == 0) & magnitude_type.isin(_NO_MAGNITUDE_TYPES)] = np.nan
    table.refuse(magnitude > 10, "magnitude", "is not a magnitude")
    if (zeros := int((magnitude == 0).sum())) > 3 * (np.abs(magnitude) <= 0.3).sum() / 4 + 2:
        table.notes.append(f"{zeros:,} events have magnitude 0 exactly, which may stand for none.")

    depth, error = column("depth"), column("depth_error")
    depth[np.isin(depth, (-999, -9999))] = np.nan
    if not np.isnan(depth).all():
        unit = _depth_unit(table, depth)
        error_unit = unit_of(roles.get("depth_error", "")) or unit
        depth *= _KM_PER_UNIT[unit]
        error *= _KM_PER_UNIT.get(error_unit, 1.0)
        depth *= _downwards(table, depth)
        table.refuse(
            np.abs(depth) > _DEEPEST_KM, "depth", f"is not a depth in {unit}; see depth_unit"
        )
    frame = pd.DataFrame(
        {
            "time": times,
            "latitude": latitude,
            "longitude": np.where(longitude > 180, longitude - 360, longitude),
            "depth_km": depth,
            "depth_error_km": np.where(error > 0, error, np.nan),
            "magnitude": magnitude,
            "magnitude_type": magnitude_type,
            "event_type": labels("event_type"),
        }
    )
    # Small events can share a second and a place, so a repeat must match in every cell.
    ordered = np.sort(times, kind="stable")
    tied = np.isin(times, ordered[1:][ordered[1:] == ordered[:-1]])
    repeats = np.zeros(len(frame), dtype=bool)
    if roles.keys() & {"latitude", "id"}:
        named = [header for header in table.headers if not header.startswith("(column")]
        repeats[tied] = table.frame.loc[tied, named].duplicated().to_numpy()
    frame["repeat"] = repeats
    return Events(frame, tuple(table.notes))


def _depth_unit(table: Table, depth: Floats) -> str:
    unit = table.stated_unit("depth", "depth_unit")
    if unit is None:
        typical, deepest = float(np.nanmedian(np.abs(depth))), float(np.nanmax(np.abs(depth)))
        if typical <= _SELDOM_DEEPER_KM and deepest <= _DEEPEST_KM:
            unit = "km"
        elif typical > _SELDOM_DEEPER_KM and deepest > _DEEPEST_KM:
            unit = "m"
            table.notes.append(f"The depths name no unit and reach {deepest:,.0f}: read as metres.")
        else:
            doubt = (
                f"The depths (typically {typical:,.0f}, up to {deepest:,.0f}) can be metres or km."
            )
            raise AmbiguousError(doubt, "depth_unit", '"m" or "km"')
    table.settle(depth_unit=unit)
    return unit


def _downwards(table: Table, depth_km: Floats) -> int:
    """Events inside a mountain have negative depths, but seldom all of them, or by much."""
    known = depth_km[np.isfinite(depth_km)]
    negative = (known < 0).any() and not (known > 0).any()
    if table.options.depth_positive is None and negative:
        if known.min() < -_HIGHEST_KM:
            raise AmbiguousError(
                f"The depths are all negative, to {known.min():.1f} km.", "depth_positive"
            )
        table.notes.append("The depths are all negative, and were read as above sea level.")
    return -1 if table.options.depth_positive == "up" else 1


def _prefer_a_full_magnitude_column(table: Table) -> None:
    if "magnitude" not in table.roles or "magnitude" in table.options.columns:
        return
    filled = {
        h: int(table.frame[h].count()) for h in table.headers if "magnitude" in recognise([h])
    }
    usual, fullest = table.roles["magnitude"], max(filled, key=lambda header: filled[header])
    if filled[fullest] > 2 * filled[usual]:
        table.roles["magnitude"] = fullest
        table.notes.append(f'The magnitudes are from "{fullest}", since "{usual}" is mostly empty.')
