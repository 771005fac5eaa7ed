"""Which weather series a cell gets: the nearest that has rain, and enough of the years."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import compress

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.records.coordinates import distance_km
from rainquake.model.records.periods import anniversaries
from rainquake.model.study import Catalog

from .region import WeatherStation

_MAX_NAMES = 10
_FAR_KM = 1000


def km_from_events(stations: Sequence[WeatherStation], events: Catalog) -> Floats:
    """From each station to its nearest earthquake, to within 8 km."""
    assert events.latitudes is not None
    assert events.longitudes is not None
    places = np.unique(np.round(events.latitudes + 1j * events.longitudes, 1))
    north, east = places.real.astype(np.float64), places.imag.astype(np.float64)
    return np.array([distance_km(north, east, (s.latitude, s.longitude)).min() for s in stations])


def whole_years(station: WeatherStation, end: date) -> set[int]:
    """Counted back from `end`, each by the calendar year in which it begins."""
    weather = station.weather
    days = anniversaries(end, weather.start, weather.end)[:-1] if weather else ()
    return {day.year for day in days}


class StationChooser:
    def __init__(self, stations: Sequence[WeatherStation], end: date, years: set[int]) -> None:
        self.stations = stations
        self._passed_over: set[int] = set()
        self._places = np.array([(s.latitude, s.longitude) for s in stations]).T
        spans = [whole_years(station, end) & years for station in stations]
        gap_free = [span - station.gap_years for span, station in zip(spans, stations, strict=True)]
        self._years = np.array([len(span) for span in gap_free])
        # An unreadable series still claims its cells, so that no other one silently stands in.
        self._unread = np.array([s.weather is None for s in stations])
        self._gappy = 2 * self._years < [len(span) for span in spans]
        self._usable = self._unread | ((self._years > 0) & ~self._gappy)
        self._has_rain = np.array([not s.heat_only for s in stations])

    @property
    def any_usable(self) -> bool:
        return bool((self._usable & ~self._unread).any())

    def nearest(self, place: tuple[float, float], within_km: float) -> tuple[int, float]:
        """Its number and distance, which is past the limit if none is within it."""
        distances = distance_km(self._places[0], self._places[1], place)
        eligible = self._usable & (distances <= within_km)
        if (eligible & self._has_rain).any():
            eligible &= self._has_rain
        eligible &= self._unread | (2 * self._years >= self._years[eligible].max(initial=0))
        number = int(
            np.where(eligible if eligible.any() else self._usable, distances, np.inf).argmin()
        )
        self._passed_over.update(
            np.flatnonzero(distances < min(distances[number], within_km)).tolist()
        )
        return number, float(distances[number])

    def notes(self, events_km: Floats) -> list[str]:
        """On the series that cells did not get, though they were the nearest."""
        passed = np.isin(np.arange(len(self.stations)), list(self._passed_over))
        too_short = passed & ~self._gappy & self._has_rain
        dry = passed & ~self._gappy & ~self._has_rain
        far = events_km > _FAR_KM
        reasons = {
            "These series lack most days of most years, and are not used": self._gappy,
            "These series have too few of the years, and give way to others": too_short,
            "These series have only temperature, so cells get one with rain where they can": dry,
            f"These stations are over {_FAR_KM:,} km from any earthquake; check their places": far,
        }
        return [
            f"{reason}: {_list_names(compress(self.stations, which))}."
            for reason, which in reasons.items()
            if which.any()
        ]


def _list_names(stations: Iterable[WeatherStation]) -> str:
    names = [station.name for station in stations]
    more = f" and {len(names) - _MAX_NAMES:,} more" if len(names) > _MAX_NAMES else ""
    return ", ".join(names[:_MAX_NAMES]) + more
