"""Simulated studies with the troubles of real ones, and a link to the rain that is not our model's.

The rate is a plain function of what the faults feel, which is one of `LINKS` or `STORES`. There is
no pore pressure, friction law or exponential store in any.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from scipy import optimize, signal

from rainquake.model import Catalog, Coverage, Parameters, Periods, Site, Study, Weather
from rainquake.model.arrays import Floats, Times
from rainquake.model.stress.tides import tidal_strain

LINKS = {
    "window": "the rain and melt of the last 7 to 90 days",
    "bucket": "what overflows a drying soil, after a log-normal delay",
}
STORES = {
    "dry ground": -1,
    "drought": -1,
    "load": 1,
    "unloading": -1,
}
"""Links to an amount of water, each with its sign. The ground holds a soil's and an aquifer's
water, a drought is a want of the "window", and the load is the ground's water plus the snow."""
TROUBLES = ("upgrade", "trend", "gauge", "season", "detection", "night")
"""Beyond the aftershocks and swarms that every catalogue has."""
PERIODS = Periods(
    start=date(1998, 1, 1),
    fit=(date(2000, 1, 1), date(2006, 1, 1)),
    test=(date(2006, 1, 1), date(2012, 1, 1)),
)
SITE = Site(latitude=44.0, longitude=7.0)
FIRST_DAY = date(1996, 1, 1)
DAYS, _UNSCORED = (PERIODS.end - FIRST_DAY).days, (PERIODS.fit[0] - FIRST_DAY).days
_YEAR = 365.25
_LEAST, _LARGEST = 1.0, 5.0
_PARETO_TAIL, _SMALLEST_SWARM, _LARGEST_SWARM = 1.2, 8, 1500


@dataclass(frozen=True, eq=False)
class Climate:
    """Daily values. `wetness` is what the faults feel."""

    weather: Weather
    snowpack_mm: Floats
    wetness: Floats


def wave(peak_day: float) -> Floats:
    return np.asarray(np.cos(2 * np.pi * (np.arange(DAYS) - peak_day) / _YEAR))


def spells(steps: float, random: np.random.Generator, size: int = DAYS) -> Floats:
    """Red noise of unit variance, which forgets its past in so many steps."""
    kept = math.exp(-1 / steps)
    noise = math.sqrt(1 - kept**2) * random.standard_normal(size)
    return np.asarray(signal.lfilter([1], [1, -kept], noise))


def skies(count: int, random: np.random.Generator) -> list[Weather]:
    """From an even climate to one with a dry season, and from mild to snowy.

    Several share their seasons, their warmth, and most of their storms.
    """
    season = random.uniform(0, 0.6) * wave(random.uniform(0, _YEAR))
    storms, slow = spells(1.5, random), 0.2 * spells(60, random)
    amounts = random.gamma(0.9, 9, DAYS)
    heat = random.uniform(4, 16) + 10 * wave(197) + 3 * spells(4, random)
    local = [storms, *(0.9 * storms + 0.44 * spells(1.5, random) for _ in range(count - 1))]
    return [
        Weather(
            start=FIRST_DAY,
            rain_mm=np.where(stormy > 0, amounts * (0.5 + stormy), 0.0),
            temperature_c=heat,
            simulated=True,
        )
        for stormy in (each + slow + season - 0.4 for each in local)
    ]


def _aquifer_mm(recharge_mm: Floats, random: np.random.Generator) -> Floats:
    """It drains as the square of what it holds, which is 30 to 240 days' recharge."""
    usual = float(recharge_mm.mean()) + 1e-3
    held = full = usual * 30 * 8 ** random.random()
    stored = np.empty(DAYS)
    for day, gain in enumerate(recharge_mm.tolist()):
        stored[day] = held = held + gain - usual * (held / full) ** 2
    return np.asarray(stored - stored.min())


def climate(link: str, random: np.random.Generator, weather: Weather | None = None) -> Climate:
    weather = weather or skies(1, random)[0]
    rain, heat = weather.series["rain_mm"], weather.series["temperature_c"]
    at_site = rain * random.lognormal(-0.045, 0.3, DAYS)  # the gauge stands some way off
    capacity, soil, snow = random.uniform(10, 80), 0.0, 0.0
    water, overflow, pack, moisture = np.zeros((4, DAYS))
    for day, (fallen, warmth) in enumerate(zip(at_site.tolist(), heat.tolist(), strict=True)):
        snow += fallen * (warmth < 1)
        melt = min(snow, 0.5 * max(warmth, 0) ** 1.7)
        snow -= melt
        water[day] = melt + fallen * (warmth >= 1)
        soil = soil * (1 - 0.1 * max(warmth, 0) / capacity) + water[day]
        overflow[day], soil, pack[day] = max(soil - capacity, 0), min(soil, capacity), snow
        moisture[day] = soil
    lags, typical = np.arange(1, 400), math.exp(random.uniform(math.log(3), math.log(60)))
    delay = np.exp(-(np.log(lags / typical) ** 2) / (2 * 0.8**2)) / lags
    wetness = np.convolve(overflow, delay / delay.sum())[:DAYS]
    if link in ("window", "drought"):
        wetness = np.convolve(water, np.ones(round(7 * (90 / 7) ** random.random())))[:DAYS]
    elif link in STORES:
        wetness = moisture + _aquifer_mm(overflow, random) + pack * (link != "dry ground")
    if STORES.get(link) == -1:  # in percentiles, as droughts are measured
        wetness = np.argsort(np.argsort(-wetness + 1e-6 * random.random(DAYS))) / DAYS
    return Climate(weather, pack, wetness)


def linked_rate(wetness: Floats, effect: float, random: np.random.Generator) -> Floats:
    """A rate of mean 1, higher by `effect` on the wettest tenth of days than on the others."""
    scaled = wetness / wetness.std()
    shapes = (np.sqrt(scaled), np.log1p(scaled), np.clip(scaled, *np.quantile(scaled, (0.7, 0.97))))
    shape, wet = shapes[random.integers(3)], wetness > np.quantile(wetness[_UNSCORED:], 0.9)

    def excess(slope: float) -> float:
        rate, scored = np.exp(slope * shape)[_UNSCORED:], wet[_UNSCORED:]
        return float(rate[scored].mean() / rate[~scored].mean()) - 1 - effect

    rate = np.exp(optimize.brentq(excess, -1, 20) * shape)
    return np.asarray(rate / rate.mean())


def _magnitudes(count: int, random: np.random.Generator) -> Floats:
    return _LEAST - np.log10(1 - random.random(count) * (1 - 10 ** (_LEAST - _LARGEST)))


def swarm_starts(random: np.random.Generator) -> Floats:
    """About one a year."""
    return random.uniform(0, DAYS, random.poisson(DAYS / _YEAR))


def _swarms(starts: Floats | None, random: np.random.Generator) -> Floats:
    """Lasting from days to months, of a size with no finite variance."""
    days = [np.empty(0)]
    for start in swarm_starts(random) if starts is None else starts:
        size = min(_SMALLEST_SWARM * (1 + random.pareto(_PARETO_TAIL)), _LARGEST_SWARM)
        days.append(start + random.gamma(2, math.exp(random.uniform(0, 3)), int(size)))
    return np.concatenate(days)


def _with_aftershocks(days: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
    """ETAS with α = 1.5, p = 1.2, c = 0.01 days, and 0.5 to 0.7 aftershocks an event."""
    usual = float(np.exp(1.5 * (_magnitudes(100_000, random) - _LEAST)).mean())
    productivity = random.uniform(0.5, 0.7) / usual
    generations = [(days, _magnitudes(len(days), random))]
    while len(generations[-1][0]):
        days, sizes = generations[-1]
        parents = np.repeat(days, random.poisson(productivity * np.exp(1.5 * (sizes - _LEAST))))
        days = parents + 0.01 * random.pareto(0.2, len(parents))
        generations.append((days[days < DAYS], _magnitudes(int((days < DAYS).sum()), random)))
    days, sizes = (np.concatenate(part) for part in zip(*generations, strict=True))
    return days[days < DAYS], sizes[days < DAYS]


def _times(days: Floats) -> Times:
    return np.datetime64(FIRST_DAY, "us") + (days * 86_400e6).astype("timedelta64[us]")


def lifelike_study(
    seed: int,
    effect: float = 0.0,
    troubles: Collection[str] = ("upgrade",),
    *,
    link: str = "bucket",
    per_year: float = 40.0,
    tide: float = 0.0,
    tide_lag_hours: float = 0.0,
    cycle: float = 0.0,
    wet_swarms: float = 0.0,
    by_hour: Floats | None = None,
    weather: Weather | None = None,
    swarms: Floats | None = None,
) -> Study:
    """Twelve scored years with about `per_year` recorded background events in each.

    `effect` is 1 for a background that doubles on the wettest tenth of days. `tide` is the
    amplitude with which it follows the areal strain, and `cycle` that of a yearly wave in its
    logarithm. `by_hour` multiplies it in each hour from `FIRST_DAY`. `wet_swarms` more swarms a
    year start on the wettest tenth of days. Neighbours can be given one `weather`, and the same
    days on which `swarms` start.
    """
    random = np.random.default_rng([seed, round(100 * effect), *map(TROUBLES.index, troubles)])
    found, ramp = (
        climate(link, random, weather),
        (np.arange(DAYS) - _UNSCORED) / (DAYS - _UNSCORED),
    )
    rate, rain = linked_rate(found.wetness, effect, random), found.weather.series["rain_mm"]
    complete, changed = np.full(DAYS, _LEAST), random.uniform(0.25, 0.75)
    if "upgrade" in troubles:
        complete += 0.3 * (ramp < changed)
    if "trend" in troubles:
        rate = rate * random.choice([1 / 3, 3]) ** ramp
    if "season" in troubles:
        rate = rate * (1 + 0.4 * wave(random.uniform(0, _YEAR)))
    if cycle:
        rate = rate * np.exp(cycle * wave(random.uniform(0, _YEAR)))
    rate *= per_year / _YEAR / (rate * 10 ** (_LEAST - complete))[_UNSCORED:].mean()
    if "detection" in troubles:
        complete += 0.3 * np.tanh(rain / 15) + 0.3 * np.tanh(found.snowpack_mm / 50)
    if "gauge" in troubles:  # in the same year as the upgrade, which is the worst case
        rain = rain * np.where(ramp < changed, 1.0, random.choice([0.8, 1.25]))

    steps = 1
    if by_hour is not None:
        steps, rate = 24, np.repeat(rate / 24, 24) * by_hour
    whole = np.repeat(np.arange(len(rate)), random.poisson(rate * (1 + tide * 2)))
    days = (whole + random.random(len(whole))) / steps
    if tide:
        felt = _times(days - tide_lag_hours / 24)
        strain = tidal_strain(SITE.latitude, SITE.longitude, felt)[:2].sum(axis=0)
        pull = np.clip((strain - strain.mean()) / strain.std() / math.sqrt(2), -2, 2)
        days = days[random.random(len(days)) * (1 + 2 * tide) < 1 + tide * pull]
    if wet_swarms:
        wettest = np.flatnonzero(found.wetness > np.quantile(found.wetness, 0.9))
        starts = random.choice(wettest, random.poisson(wet_swarms * DAYS / _YEAR))
        days = np.append(days, _swarms(starts.astype(np.float64), random))
    days, sizes = _with_aftershocks(np.append(days, _swarms(swarms, random)), random)
    noise = 0.15 * ("night" in troubles) * (1 + np.cos(2 * np.pi * (days - 0.5)))
    seen = (sizes >= complete[days.astype(int)] + noise) & (days >= _UNSCORED - 365)
    return Study(
        name=f"Lifelike simulation {seed}",
        site=SITE,
        weather=Weather(
            start=FIRST_DAY,
            rain_mm=rain,
            temperature_c=found.weather.temperature_c,
            simulated=True,
        ),
        periods=PERIODS,
        catalog=Catalog(times=_times(days[seen]), magnitudes=sizes[seen].round(2), simulated=True),
        parameters=Parameters(snow="degree_day"),
    )


def shortened(study: Study, days: int) -> Study:
    """With only its middle days scored, which is where its network changes."""
    first = PERIODS.fit[0] + timedelta((DAYS - _UNSCORED - days) // 2)
    end = first + timedelta(days)
    middle = first + timedelta(days // 2)
    periods = Periods(start=first, fit=(first, middle), test=(middle, end))
    return replace(study, periods=periods, coverage=Coverage(first=first, end=end))
