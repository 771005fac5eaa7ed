"""A list of weather stations, and the files that it names."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rainquake.data.atomic import safe_name
from rainquake.data.bundle import Locator
from rainquake.data.readers.options import ReadOptions
from rainquake.data.surveys.tables import PLACES, STATION, degrees, named_table
from rainquake.data.weather import read_weather
from rainquake.model.errors import InputError
from rainquake.model.progress import Progress, counted, silent
from rainquake.model.scans.region import WeatherStation

MOST_STATIONS = 5000
_NAMES = {
    "name": f"name {STATION} id site",
    **{role: PLACES[role] for role in ("latitude", "longitude")},
    "file": "file filename path filepath weather weatherfile",
    "credit": "credit",
}


@dataclass(frozen=True)
class Listed:
    name: str
    latitude: float
    longitude: float
    file: str
    credit: str = ""


def read_list(path: Path) -> list[Listed]:
    """Any bad row is refused, with its line: a wrong place would give cells the wrong weather."""
    table = named_table(path, _NAMES, ("latitude", "longitude", "file"), strict=True)
    if len(table.frame) > MOST_STATIONS:
        raise InputError(f"A list may have {MOST_STATIONS:,} stations.")
    places, files = degrees(table), table.text("file")
    assert places is not None
    table.refuse(np.asarray(files == ""), "file", "names no weather file")
    names, credits = (
        table.text(role) if role in table.roles else files.str[:0] for role in ("name", "credit")
    )
    return [
        Listed(name or safe_name(file), north, east, file.replace("\\", "/"), credit)
        for name, (north, east), file, credit in zip(
            names, places.tolist(), files, credits, strict=True
        )
    ]


def among_uploads(listed: Sequence[Listed], uploads: Sequence[Path]) -> Locator:
    """A name is only ever looked up among the uploads, so a list can reach no other file.

    Browsers send no folders, so the last part of a name must tell its file.
    """
    files = {row.file for row in listed}

    def locate(name: str) -> Path:
        last = safe_name(name)
        found = {path for path in uploads if path.name == last}
        if not found:
            raise InputError(f"{last} was not uploaded with the list.")
        if len(found) > 1 or sum(safe_name(file) == last for file in files) > 1:
            raise InputError(f"Several files are called {last}. Give each a name of its own.")
        return found.pop()

    return locate


def with_weather(
    listed: Sequence[Listed], locate: Locator, options: ReadOptions, progress: Progress = silent
) -> tuple[WeatherStation, ...]:
    def station(row: Listed) -> WeatherStation:
        try:
            weather, problem = read_weather(locate(row.file), options), ""
        except InputError as error:
            weather, problem = None, str(error)
        return WeatherStation(
            name=row.name,
            latitude=row.latitude,
            longitude=row.longitude,
            weather=weather,
            problem=problem,
        )

    return tuple(map(station, counted(listed, progress)))
