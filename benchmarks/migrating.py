"""Simulated clouds of earthquakes, around a well and under a storm, for the pressure fronts.

Cracks of random strength fail when the pressure first exceeds it. None of the
product's own pressure or rate models is used.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np
from scipy import special

from rainquake.model import (
    Catalog,
    Coverage,
    Flow,
    LocalFrame,
    Periods,
    Site,
    Stimulation,
    Study,
    Weather,
)
from rainquake.model.arrays import Floats
from rainquake.model.constants import M_PER_KM, SECONDS_PER_DAY

Random = np.random.Generator
Pressure = Callable[[Floats, Floats], Floats]
"""Of the distance, in units of the front's last one, and of the time, as a share of the whole."""

WELL_DIFFUSIVITY, WELL_DAYS = 0.05, 6
STORM_DIFFUSIVITY, STORM_DAYS = 0.5, 30
STORM = date(2001, 6, 1)
_WELL = (47.0, 8.0, 4.0)
_PERIODS = Periods(
    start=date(2001, 1, 1),
    fit=(date(2001, 1, 1), date(2001, 10, 1)),
    test=(date(2001, 10, 1), date(2002, 1, 1)),
)
_DISTANCES = np.linspace(0, 3, 901)
_TIMES = np.linspace(0, 1, 601) ** 2


@dataclass(frozen=True)
class Cloud:
    """Times as shares of the whole, and places in units of the front's last distance."""

    times: Floats
    places: Floats
    """East, north and down."""
    error: float = 0.0
    """The location error that the catalogue states."""

    def __add__(self, other: "Cloud") -> "Cloud":
        times, places = np.append(self.times, other.times), np.vstack([self.places, other.places])
        return replace(self, times=times, places=places)


def _scaled(distance: Floats, time: Floats) -> Floats:
    """r / √(4Dt), where the front √(4πDt) reaches 1 at time 1."""
    return distance * np.sqrt(np.pi / np.maximum(time, 1e-12))


def steady_flow(distance: Floats, time: Floats) -> Floats:
    return special.erfc(_scaled(distance, time)) / distance


def rising_flow(distance: Floats, time: Floats) -> Floats:
    """In proportion to the time."""
    x = _scaled(distance, time)
    ramp = (1 + 2 * x**2) * special.erfc(x) - 2 * x * np.exp(-(x**2)) / np.sqrt(np.pi)
    return time * ramp / distance


def raised_water_table(depth: Floats, time: Floats) -> Floats:
    return special.erfc(_scaled(depth, time))


def draining_water_table(depth: Floats, time: Floats) -> Floats:
    """It falls back after a tenth of the time."""
    return raised_water_table(depth, time) - raised_water_table(depth, time - 0.1)


def second_storm(depth: Floats, time: Floats) -> Floats:
    """As large as the first, after a third of the time."""
    return raised_water_table(depth, time) + raised_water_table(depth, time - 1 / 3)


@cache
def _failures(
    pressure: Pressure, point: bool, strengths: tuple[float, float], layer: tuple[float, float]
) -> Floats:
    distances = (_DISTANCES[1:] + _DISTANCES[:-1])[:, None] / 2
    highest = np.maximum.accumulate(pressure(distances, _TIMES), axis=1)
    failed = np.diff(np.clip(highest, *strengths), axis=1) * (distances**2 if point else 1)
    failed = np.where((distances > layer[0]) & (distances < layer[1]), failed, 0)
    return np.asarray(np.cumsum(failed) / failed.sum())


def directions(random: Random, count: int) -> Floats:
    vectors = random.normal(size=(count, 3))
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def diffusing(
    random: Random,
    pressure: Pressure,
    count: int = 500,
    *,
    strengths: tuple[float, float] = (0.0, np.inf),
    layer: tuple[float, float] = (0.0, np.inf),
) -> Cloud:
    """The cracks' strengths are uniform between two pressures, and they lie within a layer."""
    point = pressure in (steady_flow, rising_flow)
    cells = np.searchsorted(_failures(pressure, point, strengths, layer), random.random(count))
    rows, columns = np.divmod(cells, len(_TIMES) - 1)
    distances = random.uniform(_DISTANCES[rows], _DISTANCES[rows + 1])
    times = random.uniform(_TIMES[columns], _TIMES[columns + 1])
    if point:
        return Cloud(times, distances[:, None] * directions(random, count))
    return Cloud(times, np.column_stack([random.normal(0, 0.3, (count, 2)), distances]))


def growing(random: Random, power: float, count: int = 500) -> Cloud:
    """A ball that is filled evenly, and whose radius grows as a power of the time."""
    times = random.random(count)
    distances = times**power * random.random(count) ** (1 / 3)
    return Cloud(times, distances[:, None] * directions(random, count))


def standing(random: Random, count: int = 500, *, first: float = 0, power: float = 1) -> Cloud:
    """A cloud that does not move. With a `power` above 1, its rate falls with time."""
    places = random.normal(0, 0.3, (count, 3))
    places[:, 2] = random.uniform(0.05, 1, count)
    return Cloud(first + (1 - first) * random.random(count) ** power, places)


def with_aftershocks(random: Random, cloud: Cloud, branching: float, spread: float = 0.03) -> Cloud:
    """ETAS with b = 1, α = 0.8, p = 1.2, four units of magnitude, and Gaussian offsets."""
    parents = cloud
    mean_productivity = (1 - 10**-0.8) / 0.2 / (1 - 1e-4)
    while len(parents.times):
        magnitudes = -np.log10(random.uniform(1e-4, 1, len(parents.times)))
        counts = random.poisson(branching * 10 ** (0.8 * magnitudes) / mean_productivity)
        rows = np.repeat(np.arange(len(counts)), counts)
        times = parents.times[rows] + 3e-4 * (random.random(len(rows)) ** -5 - 1)
        places = parents.places[rows] + random.normal(0, spread, (len(rows), 3))
        parents = Cloud(times[times < 1], places[times < 1])
        cloud += parents
    return cloud


def mislocated(random: Random, cloud: Cloud, error: float) -> Cloud:
    return Cloud(cloud.times, random.normal(cloud.places, error), error)


def _catalog(cloud: Cloud, diffusivity: float, days: float, source_km: float) -> Catalog:
    reach_km = np.sqrt(4 * np.pi * diffusivity * days * SECONDS_PER_DAY) / M_PER_KM
    latitudes, longitudes = LocalFrame(*_WELL[:2]).to_degrees(reach_km * cloud.places)
    ones = np.ones(len(cloud.times))
    return Catalog(
        times=_moments(days * cloud.times),
        magnitudes=ones,
        latitudes=latitudes,
        longitudes=longitudes,
        depths_km=source_km + reach_km * cloud.places[:, 2],
        depth_errors_km=reach_km * cloud.error * ones if cloud.error else None,
        simulated=True,
    )


def _moments(days: Floats) -> np.ndarray:
    return np.datetime64(STORM, "us") + (days * SECONDS_PER_DAY * 1e6).astype("timedelta64[us]")


def at_a_well(cloud: Cloud, *, rising: bool = False) -> Stimulation:
    shares = np.linspace(0, 1, 61)
    rates = 0.03 * (shares + 0.01 if rising else np.ones(len(shares)))
    rates[-1] = 0
    return Stimulation(
        catalog=_catalog(cloud, WELL_DIFFUSIVITY, WELL_DAYS, _WELL[2]),
        flow=Flow(times=_moments(WELL_DAYS * shares), rates_m3_per_s=rates, simulated=True),
        mc=1.0,
        days=WELL_DAYS,
        well=_WELL,
    )


def under_a_storm(cloud: Cloud, *, again: bool = False) -> Study:
    rain = np.ones(_PERIODS.days)
    first = (STORM - _PERIODS.start).days
    rain[first] = 150
    if again:
        rain[first + STORM_DAYS // 3] = 140
    return Study(
        name="A storm (simulated)",
        site=Site(latitude=_WELL[0], longitude=_WELL[1], elevation_m=0),
        weather=Weather(start=_PERIODS.start, rain_mm=rain, simulated=True),
        periods=_PERIODS,
        coverage=Coverage(first=_PERIODS.start, end=_PERIODS.end),
        catalog=_catalog(cloud, STORM_DIFFUSIVITY, STORM_DAYS, 0),
    )
