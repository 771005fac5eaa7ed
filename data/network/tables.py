"""Plain tables whose columns a network's files name in their own ways."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...model.arrays import Floats
from ...model.constants import M_PER_KM
from ...model.errors import InputError
from ...model.local_frame import LocalFrame
from ..readers.columns import TIME_ROLES, counts_backwards
from ..readers.opening import open_table
from ..readers.options import ReadOptions
from ..readers.table import Table

STATION = "station stationcode sta stn code name stationid stationname kstnm"
EVENT = "event eventid quakeid evid eventname quake id"
PLACES = {
    "latitude": "latitude lat stla",
    "longitude": "longitude lon long lng stlo",
    "east": "east easting x",
    "north": "north northing y",
    "elevation": "elevation elev height altitude alt stel",
    "depth": "depth z",
}
_UNIT = re.compile(r"km|m|s|sec|ms|deg|degrees|per|utc|asl|masl|ft|n|e|w")
_KM_PER_UNIT = {"km": 1.0, "m": 1 / M_PER_KM, "masl": 1 / M_PER_KM, "ft": 0.3048 / M_PER_KM}
_WIDEST_KM = 700


def _words(header: str) -> list[str]:
    return re.findall(r"[a-z0-9]+", header.lower())


def named_table(path: Path, names: Mapping[str, str], needed: tuple[str, ...] = ()) -> Table:
    """A table with a role for each header that is one of that role's names, best first."""
    table = open_table(path, ReadOptions())
    plain = {}
    for header in table.headers:
        words = _words(re.split(r"[(\[]", header)[0]) or [""]
        plain["".join([words[0], *(word for word in words[1:] if not _UNIT.fullmatch(word))])] = (
            header
        )
    table.roles = {role: header for role, header in table.roles.items() if role in TIME_ROLES}
    for role, known in names.items():
        if header := next((plain[name] for name in known.split() if name in plain), ""):
            table.roles[role] = header
    require(table, needed)
    return table


def require(table: Table, roles: tuple[str, ...]) -> None:
    if missing := [role for role in roles if role not in table.roles]:
        found = ", ".join(table.headers[:20])
        raise InputError(f'It needs a column named "{missing[0]}". Its columns are {found}.')


def unit_words(table: Table, role: str) -> list[str]:
    return _words(table.roles[role])[1:]


def filled(table: Table, role: str) -> Floats:
    values = table.numbers(role)
    table.refuse(np.isnan(values), role, "is not a number")
    return values


def kilometres(table: Table, role: str, usual: str) -> Floats:
    """A length in the unit that its header names, or else in the usual one."""
    unit = next((word for word in unit_words(table, role) if word in _KM_PER_UNIT), None)
    if unit is None and role != "elevation":
        table.notes.append(f'"{table.roles[role]}" names no unit, and was read as {usual}.')
    return _KM_PER_UNIT[unit or usual] * filled(table, role)


def degrees(table: Table) -> Floats | None:
    """Latitude and longitude, one row a place; None if the table has east and north instead."""
    if not {"latitude", "longitude"} <= table.roles.keys():
        return None
    columns = []
    for role, most in (("latitude", 90), ("longitude", 360)):
        columns.append(filled(table, role) * (-1 if counts_backwards(table.roles[role]) else 1))
        table.refuse(np.abs(columns[-1]) > most, role, f"is not a {role} in degrees")
    return np.column_stack(columns)


def across_km(table: Table) -> Floats:
    """East and north, one row a place."""
    require(
        table,
        ("east", "north") if table.roles.keys() & {"east", "north"} else ("latitude", "longitude"),
    )
    usual = (
        "m" if max(np.ptp(filled(table, role)) for role in ("east", "north")) > _WIDEST_KM else "km"
    )
    return np.column_stack([kilometres(table, role, usual) for role in ("east", "north")])


def depths_km(table: Table) -> Floats:
    """Below sea level, from elevations (by default in metres) or else depths (by default in km)."""
    if "elevation" in table.roles or "depth" not in table.roles:
        require(table, ("elevation",))
        return -kilometres(table, "elevation", "m")
    return kilometres(
        table, "depth", "m" if np.abs(filled(table, "depth")).max() > _WIDEST_KM else "km"
    )


def frame_around(places: Floats) -> LocalFrame:
    """Centred on some latitudes and longitudes, which may straddle the date line."""
    longitude = np.angle(np.exp(1j * np.radians(places[:, 1])).mean(), deg=True)
    return LocalFrame(round(float(places[:, 0].mean()), 3), round(float(longitude), 3))
