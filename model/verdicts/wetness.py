"""Antecedent wetness indices: six linear-reservoir filters of recharge, or of temperature."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from rainquake.model.arrays import Floats
from rainquake.model.stress.recharge import recharge_mm
from rainquake.model.study import Parameters, Weather

RESERVOIR_TIMES_DAYS = ((3, 1), (10, 3), (30, 3), (30, 15), (90, 10), (90, 45))
"""Two stores in series. Their sum is the mean delay."""
DELAYS_DAYS = tuple(map(sum, RESERVOIR_TIMES_DAYS))


@dataclass(frozen=True)
class Forcing:
    """The words for what drives a model."""

    name: str
    question: str = "Do wet spells bring earthquakes?"
    most: str = "wettest"
    least: str = "driest"
    subject: str = "wet spells"
    """What the earthquakes follow, if the answer is yes."""
    when: str = "after wet spells"
    """The tenth of the time that the effect is about."""
    either: str = ""
    """Both ends, where either would be a link."""

    def towards(self, direction: int) -> "Forcing":
        """Of the weather's drivers, only heat has words for a link with its low values."""
        return _COLD if direction < 0 and self == _HEAT else self


_HEAT = Forcing(
    "temperature",
    "Do warm or cold spells bring earthquakes?",
    most="warmest",
    least="coldest",
    subject="warm or cold spells",
    when="in warm spells",
    either="in warm or cold spells",
)
_COLD = replace(_HEAT, most="coldest", least="warmest", when="in cold spells")
_WATER_LEVEL = Forcing(
    "water level",
    "Does a rising water level bring earthquakes?",
    most="fastest-rising",
    least="fastest-falling",
    subject="rises of the water level",
    when="after the water rose fastest",
)


def forcing_named(name: str) -> Forcing:
    return next((each for each in (_HEAT, _WATER_LEVEL) if each.name == name), Forcing(name))


def forcing_of(weather: Weather, parameters: Parameters) -> Forcing:
    if parameters.model == "TE":
        return _HEAT
    if parameters.uses_measured_level:
        return _WATER_LEVEL
    if parameters.snow == "none":
        return Forcing("rain")
    return Forcing("snowmelt" if weather.rain_mm is None else "rain and snowmelt")


def daily_input(weather: Weather, parameters: Parameters) -> Floats:
    if parameters.model == "TE":
        return np.asarray(weather.series["temperature_c"])
    if parameters.uses_measured_level:
        level = weather.series["water_level_m"]
        return np.diff(level, prepend=level[0])
    return recharge_mm(weather, parameters)


def through_reservoirs(inflow: Floats, times: Sequence[Sequence[int]]) -> Floats:
    """One row for each chain of linear stores, whose times are in steps.

    The stores start at the mean, and a step's inflow counts from that step.
    """
    size = fft.next_fast_len(len(inflow) + 22 * int(np.max(times)), real=True)
    delay = np.exp(-2j * np.pi * fft.rfftfreq(size))
    retention = np.exp(-1 / np.array(times))[..., None]
    response = np.prod((1 - retention) / (1 - retention * delay), axis=1)
    spectrum = response * fft.rfft(inflow - inflow.mean(), size)
    return np.asarray(fft.irfft(spectrum, size)[:, : len(inflow)])


def wetness_indices(daily: Floats) -> Floats:
    """By index and day."""
    return through_reservoirs(daily, RESERVOIR_TIMES_DAYS)
