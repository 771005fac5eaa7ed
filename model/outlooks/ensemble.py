"""The outlook itself: simulated futures, summed up."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.cores import on_all_cores
from rainquake.model.parameters import Parameters
from rainquake.model.records import Weather
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.seismicity.simulation import simulate_cascades
from rainquake.model.stress.histories import class_stresses
from rainquake.model.stress.recharge import recharge_mm
from rainquake.model.study import Study
from rainquake.model.verdicts.verdict import tested_model

from .posterior import Knowledge, known_before, usual_origin
from .scenarios import HORIZON_DAYS, Storm, possible_weather

HORIZONS = (7, 30, HORIZON_DAYS)
FAN = (0.05, 0.25, 0.5, 0.75, 0.95)
_MEMBERS, _FUTURES, _MOST_EVENTS = 96, 4000, 1.5e6
_MOST_OVER_NORMAL = 1e4
"""Rates are cut here, so that a storm far outside all experience still gives a finite answer."""


@dataclass(frozen=True, kw_only=True)
class Horizon:
    """The count over the next so many days."""

    days: int
    expected: float
    low: int
    high: int
    """The range that holds at least 90 % of the futures."""
    against_normal: float
    """The expected count over that of the mean rate so far."""
    chance: float | None
    """Of at least one event of the chosen magnitude or more; None without a b-value."""
    observed: int | None
    """In a replay."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Outlook:
    origin: date
    magnitude: float | None
    horizons: tuple[Horizon, ...]
    weather_years: int
    normal_per_day: float
    rate_fan: Floats
    """The 5, 25, 50, 75 and 95 % quantiles of each day's expected count."""
    counts_so_far: Integers
    """By simulated future and day."""
    observed: Integers
    """Daily counts, as far as the study and its coverage go on past the origin."""


def prepared(study: Study, parameters: Parameters, origin: date | None = None) -> Knowledge:
    """The slow half of `outlook`, which does not depend on the weather to come."""
    base = parameters if study.catalog is None else tested_model(study, parameters)
    if base.snow == "measured" and not base.uses_measured_level:
        # Another year's snowpack cannot be joined on, but its melt can.
        melt = replace(study.weather, rain_mm=recharge_mm(study.weather, base))
        study, base = replace(study, weather=melt), base.updated(snow="none")
    return known_before(study, base, origin or usual_origin(study))


def outlook(
    study: Study,
    parameters: Parameters | None = None,
    *,
    origin: date | None = None,
    coming: Storm | Weather | None = None,
    magnitude: float | None = None,
) -> Outlook:
    """The next 7, 30 and 90 days from the origin, which is by default the end of the test period.

    Where the catalogue ends sooner, the default is its end; a later origin is refused.

    The model is refitted to the earthquakes before the origin. `coming` is a storm or a weather
    forecast; other days get past years' weather. `magnitude` is by default mc + 2.
    """
    return look_ahead(
        study, prepared(study, parameters or study.parameters, origin), coming, magnitude
    )


def look_ahead(
    study: Study, known: Knowledge, coming: Storm | Weather | None, magnitude: float | None
) -> Outlook:
    past, random = known.past, np.random.default_rng(0)
    origin = past.periods.fit[1]
    years = [
        replace(past, weather=weather) for weather in possible_weather(past.weather, origin, coming)
    ]

    def member(number: int) -> Floats:
        parameters, per_day = known.draws[(number + number // len(years) // 2) % len(known.draws)]
        stresses = class_stresses(years[number % len(years)], parameters)
        relative = rate_response(stresses, parameters, past.periods.days, np.empty(0)).daily
        return per_day * relative[:, -HORIZON_DAYS:].mean(axis=0)

    members = len(years) * min(-(-_MEMBERS // len(years)), len(known.draws))
    direct = np.array(list(on_all_cores(member, range(members)))) + known.lingering
    direct = np.minimum(direct, _MOST_OVER_NORMAL * known.normal_per_day)
    per_future = direct.sum(axis=1).mean() / (1 - known.clustering.aftershock_share) + 1
    rounds = int(np.clip(_MOST_EVENTS / per_future, 1, _FUTURES) // members) + 1
    events = simulate_cascades(np.tile(direct, (rounds, 1)), known.clustering, random)
    cells = events.layers * HORIZON_DAYS + events.days.astype(np.int64)
    so_far = (
        np.bincount(cells, minlength=rounds * direct.size).reshape(-1, HORIZON_DAYS).cumsum(axis=1)
    )

    today = (origin - study.periods.start).days
    observed = study.daily_counts[today : today + (0 if study.catalog is None else HORIZON_DAYS)]
    observed = observed[: int(np.cumprod(study.covered[today:][: len(observed)]).sum())]
    magnitude = round(known.mc + 2, 1) if magnitude is None and known.mc is not None else magnitude
    share = _share_above(known, magnitude, len(so_far), random)
    horizons = []
    for days in HORIZONS:
        counts = so_far[:, days - 1]
        low, high = np.quantile(counts, (FAN[0], FAN[-1]), method="inverted_cdf")
        horizons.append(
            Horizon(
                days=days,
                expected=float(counts.mean()),
                low=int(low),
                high=int(high),
                against_normal=float(counts.mean()) / (days * known.normal_per_day),
                chance=None if share is None else float(1 - ((1 - share) ** counts).mean()),
                observed=int(observed[:days].sum()) if len(observed) >= days else None,
            )
        )
    with_aftershocks = len(events.days) / max(int((~events.is_aftershock).sum()), 1) or 1.0
    return Outlook(
        origin=origin,
        magnitude=magnitude,
        horizons=tuple(horizons),
        weather_years=len(years),
        normal_per_day=known.normal_per_day,
        rate_fan=with_aftershocks * np.quantile(direct, FAN, axis=0),
        counts_so_far=so_far,
        observed=observed,
    )


def _share_above(
    known: Knowledge, magnitude: float | None, futures: int, random: np.random.Generator
) -> Floats | None:
    """In each future, the share of events that reach the magnitude, by Gutenberg-Richter."""
    if known.b is None or known.mc is None or magnitude is None or known.past.catalog is None:
        return None
    slopes = np.abs(random.normal(known.b.value, known.b.error, futures))
    complete = known.b.events / len(known.past.catalog)
    return np.minimum(complete * 10 ** (-slopes * (magnitude - known.mc)), 1.0)
