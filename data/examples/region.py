"""The built-in region: simulated clusters under simulated weather, a few of them linked to it."""

from datetime import date

import numpy as np

from rainquake.model import Catalog, Weather
from rainquake.model.arrays import Floats
from rainquake.model.constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from rainquake.model.records.coordinates import LocalFrame, distance_km
from rainquake.model.scans.region import Region, WeatherStation
from rainquake.model.seismicity.simulation import Clustering, simulate_cascades

from .hochstaufen import red_noise

_FRAME = LocalFrame(46.0, 12.2)
_FIRST_DAY = date(2006, 1, 1)
_DAYS = (date(2022, 1, 1) - _FIRST_DAY).days
_UNRECORDED_DAYS = 1461
_PLANTED_KM = ((-38.0, 16.0), (8.0, -14.0), (43.0, 33.0), (-8.0, 38.0))
PLANTED = [tuple(map(float, _FRAME.to_degrees(km))) for km in _PLANTED_KM]
"""The latitudes and longitudes of the clusters that follow the rain."""
_CLUSTERS = 44
_SCATTERED = 250
_WET_DAYS = 20
_WET_RATIO = 3.0
NAME = "A simulated region"
ABOUT = f"{len(PLANTED)} of its {_CLUSTERS} clusters were made to triple their rate in wet spells."
_CLUSTERING = Clustering(aftershock_share=0.4, min_magnitude=1.0, max_magnitude=4.5)


def _simulate_stations(random: np.random.Generator) -> list[WeatherStation]:
    summer = np.cos(2 * np.pi * (np.arange(_DAYS) - 197) / DAYS_PER_YEAR)
    storms = red_noise(0.5, _DAYS, random)
    warmth = red_noise(0.75, _DAYS, random)
    stations = []
    for number, km in enumerate(((e, n) for n in (-25, 25) for e in (-50, 0, 50)), 1):
        wet = np.maximum(0.85 * storms + 0.5 * red_noise(0.5, _DAYS, random) - 0.3, 0)
        weather = Weather(
            start=_FIRST_DAY,
            rain_mm=(14 * wet**1.35 * (1 + 0.3 * summer)).round(1),
            temperature_c=(15 + 9 * summer + 2.5 * warmth).round(1),
            simulated=True,
        )
        north, east = map(float, _FRAME.to_degrees(km))
        name = f"Simulated gauge {number}"
        stations.append(WeatherStation(name=name, latitude=north, longitude=east, weather=weather))
    return stations


def _rain_driven_rate(place: tuple[float, ...], stations: list[WeatherStation]) -> Floats:
    """A rate of mean 1 that rises after a wet few weeks."""
    north, east = np.array([(s.latitude, s.longitude) for s in stations]).T
    weather = stations[distance_km(north, east, (place[0], place[1])).argmin()].weather
    assert weather is not None
    recent = np.convolve(weather.series["rain_mm"], np.ones(_WET_DAYS))[_UNRECORDED_DAYS:_DAYS]
    rate = np.where(recent > np.quantile(recent, 0.85), _WET_RATIO, 1.0)
    return np.asarray(rate / rate.mean())


def region_example(seed: int = 0) -> Region:
    """Twelve years of clusters, of which those at `PLANTED` triple their rate in wet spells."""
    random = np.random.default_rng(seed)
    stations = _simulate_stations(random)
    centres = np.array(_PLANTED_KM)
    while len(centres) < _CLUSTERS:
        km = random.uniform((-70, -45), (70, 45))
        if np.hypot(*(centres - km).T).min() > 13:
            centres = np.vstack((centres, km))
    unlinked = 4 * 40 ** random.random(_CLUSTERS - len(PLANTED))
    yearly = np.append(np.full(len(PLANTED), 25.0), unlinked)
    rates = yearly[:, None] / DAYS_PER_YEAR * np.ones(_DAYS - _UNRECORDED_DAYS)
    rates[: len(PLANTED)] *= [_rain_driven_rate(place, stations) for place in PLANTED]
    events = simulate_cascades(rates, _CLUSTERING, random)
    places = centres[events.layers] + random.normal(0, 1.2, (len(events.days), 2))
    scattered = random.uniform((-75, -50), (75, 50), (_SCATTERED, 2))
    places[random.choice(len(places), _SCATTERED)] = scattered
    latitudes, longitudes = _FRAME.to_degrees(places)
    microseconds = (events.days + _UNRECORDED_DAYS) * SECONDS_PER_DAY * 1e6
    catalog = Catalog(
        times=np.datetime64(_FIRST_DAY, "us") + microseconds.astype("timedelta64[us]"),
        magnitudes=events.magnitudes.round(2),
        latitudes=latitudes.round(4),
        longitudes=longitudes.round(4),
        depths_km=random.uniform(0.5, 4, len(places)).round(2),
        simulated=True,
    )
    planted = "; ".join(f"{north:.2f}, {east:.2f}" for north, east in PLANTED)
    note = (
        "It is all simulated, and says nothing of the real place. The planted clusters lie at "
        f"{planted}."
    )
    return Region(name=NAME, catalog=catalog, stations=tuple(stations), notes=(note,))
