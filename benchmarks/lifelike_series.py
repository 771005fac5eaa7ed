"""Simulated studies with a series of their own in place of the weather, linked to it or not."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from rainquake.model import DriverSeries, Parameters, Study
from rainquake.model.arrays import Floats

from .lifelike import DAYS, FIRST_DAY, lifelike_study, linked_rate, shortened, spells, wave

_HOURS = np.arange(24 * DAYS)


@dataclass(frozen=True)
class Record:
    days: int
    step_hours: int
    per_year: float
    """Background earthquakes."""
    memory_days: tuple[float, float]
    """The least and the most time in which the series forgets its past."""
    period_days: tuple[float, float] | None = None
    """The same for the period of a steady wave that outweighs the rest."""


RECORDS = {
    "12 years, monthly": Record(4383, 730, 40, (30, 200)),
    "12 years, hourly": Record(4383, 1, 40, (0.1, 10)),
    "3 years, daily": Record(1096, 24, 160, (2, 40)),
    "8 months, hourly": Record(243, 1, 720, (0.1, 5)),
    "8 months of a steady wave": Record(243, 1, 720, (0.1, 5), (3, 35)),
}
"""Each has about 480 background earthquakes."""


def _between(limits: tuple[float, float], random: np.random.Generator) -> float:
    return float(np.exp(random.uniform(*np.log(limits))))


def _hourly_values(record: Record, random: np.random.Generator) -> Floats:
    """Red noise, a yearly cycle and a drift, and a daily cycle if the record can show one."""
    values = spells(24 * _between(record.memory_days, random), random, len(_HOURS))
    values += random.uniform(0, 1.5) * np.repeat(wave(random.uniform(0, 365)), 24)
    values += random.normal() * _HOURS / len(_HOURS)
    if record.step_hours == 1:
        values += random.uniform(0, 1) * np.cos(2 * np.pi * (_HOURS / 24 - 0.6))
    if record.period_days:
        values += 5 * np.cos(2 * np.pi * _HOURS / 24 / _between(record.period_days, random))
    return values


def series_study(
    seed: int,
    record: str,
    effect: float = 0.0,
    troubles: Collection[str] = ("upgrade",),
    *,
    sign: int = 1,
    follows: str = "level",
) -> Study:
    """`effect` is 1 for a background that doubles in the tenth of the time with the highest values.

    With a `sign` of -1 those are the lowest. The rate `follows` the "level" or its "change".
    """
    kind = RECORDS[record]
    random = np.random.default_rng([seed, list(RECORDS).index(record)])
    values = _hourly_values(kind, random)
    felt = values
    if follows == "change":
        felt = values - np.roll(values, round(24 * np.sqrt(np.prod(kind.memory_days)) / 2))
    felt = sign * felt
    by_hour = linked_rate(felt - felt.min(), effect, random)
    study = lifelike_study(seed, troubles=troubles, per_year=kind.per_year, by_hour=by_hour)
    steps = len(values) // kind.step_hours
    means = values[: steps * kind.step_hours].reshape(steps, -1).mean(axis=1)
    minutes = 30 * kind.step_hours * (2 * np.arange(steps) + 1)
    series = DriverSeries(
        means + 0.3 * random.standard_normal(steps),
        "index",
        times=np.datetime64(FIRST_DAY, "m") + minutes,
        name="Gauge",
        simulated=True,
    )
    study = shortened(study, kind.days)
    return replace(study, weather=None, series=(series,), parameters=Parameters(model="TD"))
