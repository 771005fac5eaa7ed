"""Made-up weather that shows one piece of the physics each, for the model's own code to run on."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import DAYS_PER_YEAR
from rainquake.model.records.periods import Periods
from rainquake.model.records.site import Planes, Site
from rainquake.model.records.weather import Weather
from rainquake.model.study import Study

THRUST = Planes(strike=np.array([90.0]), dip=np.array([30.0]), rake=np.array([90.0]), assumed=True)
USUAL_RAIN_MM = 5.0
"""A day's rain that keeps the water table steady."""
SEASONAL_SWING_K = 12.0
WARMEST_DAY = 197
WINTER_YEAR_BEGINS = date(2001, 10, 1)
_SPIN_UP_DAYS = 3652
_SETTLING_DAYS = 2922
"""The faults feel this many days of the seasons before the year on show."""
_MEAN_C, _SNOWY_MEAN_C = 8.0, 3.0


@dataclass(frozen=True, eq=False)
class Case:
    """A study, and its days on show."""

    study: Study
    days: slice


def _case(first: date, shown: int, settling: int, **daily: Any) -> Case:
    """The daily arrays end with the days on show, which begin on `first`."""
    length = len(next(iter(daily.values())))
    middle, end = first + timedelta(1), first + timedelta(shown)
    study = Study(
        name="A made-up case",
        site=Site(latitude=47.0, longitude=12.0, planes=THRUST),
        weather=Weather(start=end - timedelta(length), simulated=True, **daily),
        periods=Periods(start=first - timedelta(settling), fit=(first, middle), test=(middle, end)),
    )
    return Case(study, slice(settling, settling + shown))


def storm_case(extra_mm: Mapping[int, float], days: int) -> Case:
    """Rain on top of the usual, by the day on which it falls, after a year of the usual alone."""
    rain_mm = np.full(365 + days, USUAL_RAIN_MM)
    for day, amount in extra_mm.items():
        rain_mm[365 + day] += amount
    return _case(date(2001, 1, 1), days, 0, rain_mm=rain_mm)


def _summer(first: date, days_before: int) -> Floats:
    """1 in mid-July and -1 in mid-January, for a year from `first` and so many days before it."""
    days = first.timetuple().tm_yday + np.arange(-days_before, 365)
    return np.cos(2 * np.pi * (days - WARMEST_DAY) / DAYS_PER_YEAR)


def seasons_case() -> Case:
    """A calendar year whose temperature is a plain wave."""
    first = date(2001, 1, 1)
    temperature = _MEAN_C + SEASONAL_SWING_K * _summer(first, _SPIN_UP_DAYS + _SETTLING_DAYS)
    return _case(first, 365, _SETTLING_DAYS, temperature_c=temperature)


def winter_case(snow_mm: float) -> Case:
    """A year from October, in which so much water falls as snow, after a year without any."""
    first = WINTER_YEAR_BEGINS
    temperature = _SNOWY_MEAN_C + SEASONAL_SWING_K * _summer(first, 365)
    snowing = (temperature <= 0) & (np.arange(len(temperature)) >= 365)
    fallen = np.where(snowing, snow_mm / snowing.sum(), 0.0)
    return _case(first, 365, 0, rain_mm=fallen, temperature_c=temperature)
