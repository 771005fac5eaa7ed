"""A list of weather stations, and the files that it names."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from rainquake.data.atomic_writes import safe_name
from rainquake.data.readers import ReadOptions, open_table
from rainquake.data.readers.in_memory import as_file
from rainquake.data.records.measurements import measurements_from
from rainquake.data.records.weather import gap_years, weather_from
from rainquake.data.studies.bundle import Locator
from rainquake.data.surveys.tables import PLACES, STATION, latitudes_longitudes, named_table
from rainquake.model import InputError, WeatherStation

MOST_STATIONS = 5000
_NAMES = {
    "name": f"name stationname stationsname nom nome nombre {STATION} stazione estacion id site",
    **{role: PLACES[role] for role in ("latitude", "longitude")},
    "file": "file filename path filepath weather weatherfile datei dateiname fichier archivo",
    "credit": "credit",
}


@dataclass(frozen=True)
class StationEntry:
    name: str
    latitude: float
    longitude: float
    files: tuple[str, ...]
    credit: str = ""


def read_station_list(path: Path) -> list[StationEntry]:
    """Any bad row is refused, with its line: a wrong place would give cells the wrong weather.

    Rows of one place are one station, whose files are joined.
    """
    table = named_table(path, _NAMES, ("latitude", "longitude", "file"), strict=True)
    if len(table.frame) > MOST_STATIONS:
        raise InputError(f"A list may have {MOST_STATIONS:,} stations.")
    places = latitudes_longitudes(table)
    files = table.text("file")
    assert places is not None
    table.refuse(np.asarray(files == ""), "file", "names no weather file")
    blank = [""] * len(files)
    names, credits = (table.text(r) if r in table.roles else blank for r in ("name", "credit"))
    rows: dict[tuple[float, float], StationEntry] = {}
    for name, place, file, credit in zip(names, places.tolist(), files, credits, strict=True):
        north, east = place
        row = rows.get((north, east)) or StationEntry(
            name or safe_name(file), north, east, (), credit
        )
        own = dict.fromkeys((*row.files, file.replace("\\", "/")))
        rows[north, east] = replace(row, files=tuple(own))
    return list(rows.values())


def locator_in_uploads(listed: Sequence[StationEntry], uploads: Sequence[Path]) -> Locator:
    """A name is only ever looked up among the uploads, so a list can reach no other file.

    Browsers send no folders, so the last part of a name must tell its file.
    """
    files = {file for row in listed for file in row.files}

    def locate(name: str) -> Path:
        last = safe_name(name)
        matches = {path for path in uploads if path.name == last}
        if not matches:
            raise InputError(f"{last} was not uploaded with the list.")
        if len(matches) > 1 or sum(safe_name(file) == last for file in files) > 1:
            raise InputError(f"Several files are called {last}. Give each a name of its own.")
        return matches.pop()

    return locate


def locator_in_folder(folder: Path) -> Locator:
    def locate(name: str) -> Path:
        with suppress(OSError):
            if (folder / name).is_file():
                return folder / name
        raise InputError(f"There is no file {folder / name}.")

    return locate


def load_station(row: StationEntry, locate: Locator, options: ReadOptions) -> WeatherStation:
    station = partial(WeatherStation, name=row.name, latitude=row.latitude, longitude=row.longitude)
    days = []
    notes: list[str] = []
    simulated = False
    try:
        for name in row.files:
            with as_file(locate(name)) as file:
                table = open_table(file, options, "weather")
                measured = measurements_from(table)
            days.append(measured.daily)
            notes += measured.notes
            simulated |= table.simulated
        weather = weather_from(days, list(dict.fromkeys(notes)), simulated=simulated)
    except InputError as error:
        return station(weather=None, problem=str(error))
    return station(weather=weather, gap_years=gap_years(days))
