"""An outlook's component rates: ETAS forecasts and mean past rates, in earthquakes a day."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from rainquake.model.aftershocks.cascades import expected_with_aftershocks
from rainquake.model.aftershocks.etas import Etas
from rainquake.model.aftershocks.omori import OmoriSums
from rainquake.model.arrays import Floats
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.study import Parameters, Study, Weather
from rainquake.model.study.stresses import class_stresses

from .past_fits import PastFit, series_before
from .scenarios import HORIZON_DAYS

MODEL, ETAS, LAST_YEAR, SIX_YEARS, FOUR_MONTHS = COMPONENT_RATES = range(5)
"""The model, ETAS on last year's background, and three mean rates."""
_YEAR_DAYS = 365
_WEEK_DAYS = 7
_MOST_OFFSPRING = 0.8
"""Within the horizon, on average, so that no chain runs away."""
_MOST_OVER_RATE = 1.5
"""ETAS may expect this many times the higher of two plain rates, plus last week's count again."""
_MOST_OVER_NORMAL = 1e4
"""Rates are cut here, so that a storm far outside all experience still gives a finite answer."""


@dataclass(frozen=True, eq=False)
class EtasForecast:
    """An ETAS fit on a given day."""

    etas: Etas
    ceiling: Floats
    """On the count up to each day."""
    direct_aftershocks: Floats
    """Of past events, on each day to come."""
    cascade: Floats
    """The events that follow from one on the first day, itself included."""
    background_share: float
    """Of the last year's events."""

    def with_aftershocks(self, events: Floats) -> Floats:
        return np.convolve(events, self.cascade)[:HORIZON_DAYS]

    def daily_rates(self, background_per_day: float) -> Floats:
        cumulative = np.cumsum(self.with_aftershocks(background_per_day + self.direct_aftershocks))
        return np.diff(np.minimum(cumulative, self.ceiling), prepend=0.0)


def etas_forecast(study: Study, etas: Etas, origin: date, rate_per_day: float) -> EtasForecast:
    assert study.catalog is not None
    days = study.catalog.days_since(origin)
    magnitudes = study.catalog.magnitudes
    excess = np.zeros(len(days)) if magnitudes is None else magnitudes - etas.reference_magnitude
    excess = np.nan_to_num(excess[days < 0])
    days = days[days < 0]
    sums = OmoriSums(days, excess)
    triggered = etas.k * sums.at_events(etas.c, etas.alpha, etas.p)[0, days >= -_YEAR_DAYS]
    offspring = etas.k * float(np.exp(etas.alpha * excess).mean())
    ahead = np.arange(1, HORIZON_DAYS + 1)
    last_week = (days >= -_WEEK_DAYS).sum()
    return EtasForecast(
        etas,
        _MOST_OVER_RATE * rate_per_day * np.sqrt(HORIZON_DAYS * ahead) + last_week,
        etas.k * sums.in_cells(etas.c, etas.alpha, etas.p, 0.0, 1.0, HORIZON_DAYS),
        expected_with_aftershocks(
            np.eye(1, HORIZON_DAYS)[0], 1.0, offspring, etas.c, etas.p, _MOST_OFFSPRING
        ),
        float(((etas.mu / (etas.mu + triggered)).sum() + 0.5) / (len(triggered) + 1)),
    )


def past_rate(study: Study, origin: date, latest_days: int) -> float:
    """Earthquakes a day over the latest covered days, as if half an earthquake more had come."""
    assert study.catalog is not None
    first = study.periods.fit[0]
    covered = study.known_coverage.reaching(first, origin).mask(first, (origin - first).days)
    recent = np.flatnonzero(covered)[-latest_days:]
    events = np.isin(np.floor(study.catalog.days_since(first)), recent).sum()
    return float((events + 0.5) / len(recent))


def weather_rates(
    study: Study, parameters: Parameters, origin: date, weathers: Sequence[Weather]
) -> Floats:
    """R / r by weather record and day to come."""
    end = origin + timedelta(HORIZON_DAYS)
    periods = replace(study.periods, fit=(study.periods.fit[0], origin), test=(origin, end))
    series = series_before(study, origin)
    rates = []
    for weather in weathers:
        continued = replace(study, weather=weather, series=series, periods=periods)
        stresses = class_stresses(continued, parameters)
        relative = rate_response(stresses, parameters, periods.days, np.empty(0)).daily
        rates.append(relative[:, -HORIZON_DAYS:].mean(axis=0))
    return np.array(rates)


@dataclass(frozen=True, eq=False)
class ComponentRates:
    """All that an outlook from one day needs, bar the weather to come."""

    study: Study
    origin: date
    fit: PastFit
    without_weather: Floats
    """By component rate and day. A fit that lost its background gives way to a plain rate."""
    joint: EtasForecast | None

    def model_rates(self, weathers: Sequence[Weather]) -> Floats:
        """The first component rate, by weather record and day."""
        if self.joint is None or self.fit.parameters is None:
            return self.without_weather[:1]
        relative = weather_rates(self.study, self.fit.parameters, self.origin, weathers)
        most = _MOST_OVER_NORMAL * self.without_weather[SIX_YEARS, 0]
        driven = np.minimum(self.joint.etas.mu * relative, most)
        rates = np.array([self.joint.with_aftershocks(background) for background in driven])
        return rates + self.joint.daily_rates(0.0)

    def averaged_over(self, weathers: Sequence[Weather]) -> Floats:
        """By component rate and day, with the model's averaged over the weather records."""
        return np.vstack([self.model_rates(weathers).mean(axis=0), self.without_weather[1:]])


def component_rates(study: Study, fit: PastFit, origin: date) -> ComponentRates:
    """Nothing from the origin on is used."""
    year = past_rate(study, origin, _YEAR_DAYS)
    six_years = past_rate(study, origin, 6 * _YEAR_DAYS)
    four_months = 0.8 * past_rate(study, origin, 120) + 0.2 * year
    rates = np.outer([six_years, year, year, six_years, four_months], np.ones(HORIZON_DAYS))
    if fit.plain:
        plain = etas_forecast(study, fit.plain, origin, max(year, six_years))
        rates[MODEL] = plain.daily_rates(fit.plain.mu)
        rates[ETAS] = plain.daily_rates(year * plain.background_share)
    joint = etas_forecast(study, fit.joint, origin, max(year, six_years)) if fit.joint else None
    return ComponentRates(study, origin, fit, rates, joint)
