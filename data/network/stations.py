"""Stations from StationXML or a table."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...model.arrays import Floats
from ...model.constants import M_PER_KM
from ...model.errors import InputError
from ...model.local_frame import LocalFrame
from ...model.location.survey import Place
from ..readers.content import read_text
from ..readers.opening import naming
from ..readers.quakeml import plain_xml
from . import tables
from .seismic_formats import parsed

_SAME_PLACE_KM = 0.01
_HIGHEST_KM, _DEEPEST_KM = 9, 15


@dataclass(frozen=True, eq=False)
class StationFile:
    places: dict[str, Place]
    frame: LocalFrame | None
    reversed_channels: frozenset[tuple[str, str]]
    """Stations and channels that count the opposite way to their name."""
    notes: tuple[str, ...]


def station_code(name: str) -> str:
    """
    >>> station_code("NZ.GCSZ.10.EHZ"), station_code(" stau")
    ('GCSZ', 'STAU')
    """
    return name.strip().upper().split(".")[:2][-1]


def read_stations(path: Path, frame: LocalFrame | None = None) -> StationFile:
    """Kilometres count from `frame`, which by default lies amid the stations."""
    with naming(path):
        text, flipped = read_text(path), set[tuple[str, str]]()
        across: Floats | None = None
        if text.lstrip().startswith(b"<"):
            names, rows = _from_xml(text, flipped)
            degrees, depths, notes = rows[:, :2], rows[:, 2], list[str]()
        else:
            table = tables.named_table(
                path, {"station": tables.STATION, **tables.PLACES}, ("station",)
            )
            names, found, notes = list(table.text("station")), tables.degrees(table), table.notes
            degrees = np.empty(0) if found is None else found
            across = tables.across_km(table) if found is None else None
            if table.roles.keys() & {"elevation", "depth"}:
                depths = tables.depths_km(table)
            else:
                depths = np.zeros(len(names))
                notes.append("The stations have no elevations, and are put at sea level.")
            if {"elevation", "depth"} <= table.roles.keys():
                depths = depths + np.nan_to_num(table.numbers("depth")) / (
                    1 if "km" in tables.unit_words(table, "depth") else M_PER_KM
                )
                notes.append("Each sensor lies its depth below its elevation.")
        if across is None:
            frame = frame or tables.frame_around(degrees)
            across = frame.to_km(*degrees.T)
        if not ((depths > -_HIGHEST_KM) & (depths < _DEEPEST_KM)).all():
            raise InputError(
                "A station lies over 9 km up or 15 km down. Name the unit in the header, as in "
                "depth_m."
            )
    places: dict[str, Place] = {}
    for name, (east, north), down in zip(
        map(station_code, names), across.tolist(), depths.tolist(), strict=True
    ):
        if (
            name in places
            and np.linalg.norm(np.subtract(places[name], (east, north, down))) > _SAME_PLACE_KM
        ):
            notes.append(f"{name} is listed at more than one place. The first is used.")
        places.setdefault(name, (east, north, down))
    return StationFile(
        places, frame, frozenset(flipped), tuple(f"{path.name}: {n}" for n in dict.fromkeys(notes))
    )


def _from_xml(text: bytes, flipped: set[tuple[str, str]]) -> tuple[list[str], Floats]:
    names, rows = [], []
    for network in parsed("read_inventory", plain_xml(text), "STATIONXML"):
        for station in network:
            # Not a channel's elevation: it should be the sensor's, but is often the surface's.
            buried = max((channel.depth or 0 for channel in station), default=0)
            names.append(station.code)
            rows.append(
                (station.latitude, station.longitude, (buried - station.elevation) / M_PER_KM)
            )
            for channel in station:
                named = {"N": 0, "E": 90}.get(channel.code[-1:])
                turned = (
                    named is not None
                    and channel.azimuth is not None
                    and abs(channel.azimuth - named - 180) < 45
                )
                if turned or (channel.dip or 0) > 45:
                    flipped.add((station_code(station.code), channel.code))
    if not rows:
        raise InputError("It lists no station.")
    return names, np.array(rows, dtype=np.float64)
