"""What the earthquakes before a given day say about the model: an outlook's fitted part."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from rainquake.model.aftershocks.background import study_sequence
from rainquake.model.aftershocks.etas import MIN_ETAS_EVENTS, Etas
from rainquake.model.aftershocks.joint import BesideAftershocks, fit_jointly
from rainquake.model.arrays import Floats
from rainquake.model.constants import DAYS_PER_YEAR
from rainquake.model.errors import InputError
from rainquake.model.forecasting import forecast
from rainquake.model.inference.ascent import event_gradients
from rainquake.model.inference.fitting import free_parameters
from rainquake.model.inference.likelihood import Likelihood
from rainquake.model.inference.search import moved_to, position_of, search_box
from rainquake.model.parameters import Parameters
from rainquake.model.records import Catalog
from rainquake.model.seismicity.simulation import Clustering
from rainquake.model.statistics.magnitudes import BValue, magnitude_statistics
from rainquake.model.study import Periods, Study

from .scenarios import HORIZON_DAYS, possible_weather

_DRAWS, _STEPS_PER_DRAW = 24, 10
_MOST_BRANCHING = 0.95
_SHORTEST_PAST_DAYS = 30


@dataclass(frozen=True, eq=False, kw_only=True)
class Knowledge:
    past: Study
    """Its fit period ends at the origin, and it holds nothing from later."""
    draws: tuple[tuple[Parameters, float], ...]
    """Parameters that fit the past, each with its background rate per day."""
    clustering: Clustering
    lingering: Floats
    """Direct aftershocks of past events, on each day to come."""
    normal_per_day: float
    mc: float | None
    b: BValue | None


def usual_origin(study: Study) -> date:
    """The end of the test period, or of the last days before it that the catalogue covers."""
    covered = np.flatnonzero(study.covered)
    return study.periods.day(covered[-1] + 1) if len(covered) else study.periods.end


def known_before(study: Study, parameters: Parameters, origin: date) -> Knowledge:
    """Fit weather and aftershocks together from the fit period's start to the origin."""
    first, earliest = study.periods.fit[0], study.periods.fit[0] + timedelta(_SHORTEST_PAST_DAYS)
    if not earliest <= origin <= study.weather.end:
        raise InputError(
            f"An outlook can start from {earliest} to {study.weather.end}, not on {origin}."
        )
    coverage = study.known_coverage.reaching(first, origin)
    if not coverage.mask(origin - timedelta(1), 1).all():
        raise InputError(
            f"The catalogue does not cover the day before {origin}, so what came last is unknown. "
            f"Start the outlook on a day that it covers, such as {usual_origin(study)}, or set "
            "catalog.coverage."
        )
    catalog = (
        None
        if study.catalog is None
        else study.catalog.select(study.catalog.days_since(origin) < 0)
    )
    periods = Periods(
        start=study.periods.start,
        fit=(first, origin),
        test=(origin, origin + timedelta(HORIZON_DAYS)),
    )
    weather = possible_weather(study.weather, origin, None)[-1]
    past = replace(
        study,
        weather=weather,
        periods=periods,
        catalog=catalog,
        uncut_catalog=None,
        coverage=coverage,
    )
    days = periods.span(periods.fit)
    if catalog is None:
        normal = float(forecast(past, parameters).expected[days].mean())
        draws = ((parameters, parameters.background_rate_per_year / DAYS_PER_YEAR),)
        return Knowledge(
            past=past,
            draws=draws,
            clustering=Clustering(aftershock_share=0),
            lingering=np.zeros(HORIZON_DAYS),
            normal_per_day=normal,
            mc=None,
            b=None,
        )
    if (events := int(past.daily_counts[days].sum())) < MIN_ETAS_EVENTS:
        raise InputError(
            f"An outlook needs {MIN_ETAS_EVENTS} earthquakes from {first} to {origin}, and has "
            f"{events}."
        )

    driven, etas = fit_jointly(past, parameters)[2:]
    sequence = study_sequence(past, days)
    objective = BesideAftershocks(Likelihood(past), sequence.triggered(etas)[0])
    shape, ahead = (etas.c, etas.alpha, etas.p), days.stop + np.arange(HORIZON_DAYS)
    mc, b = _magnitudes(catalog, study.min_magnitude)
    return Knowledge(
        past=past,
        draws=_draws(objective, driven.parameters),
        clustering=_clustering(etas, catalog, b),
        lingering=etas.k
        * np.array([sequence.sums.integral(*shape, day, day + 1)[0] for day in ahead]),
        normal_per_day=past.mean_rate(days),
        mc=mc,
        b=b,
    )


def _magnitudes(catalog: Catalog, threshold: float | None) -> tuple[float | None, BValue | None]:
    try:
        found = magnitude_statistics(catalog, mc=threshold)
    except InputError:
        return None, None
    return found.mc, found.b


def _clustering(etas: Etas, catalog: Catalog, b: BValue | None) -> Clustering:
    """The fitted law over the horizon, kept short of a chain reaction."""
    sizes = (
        np.zeros(1)
        if catalog.magnitudes is None
        else np.nan_to_num(catalog.magnitudes - etas.reference_magnitude)
    )
    p = etas.p if abs(etas.p - 1) > 1e-6 else 1 + 1e-6
    reach = ((HORIZON_DAYS + etas.c) ** (1 - p) - etas.c ** (1 - p)) / (1 - p)
    return Clustering(
        aftershock_share=min(
            etas.k * float(np.exp(etas.alpha * sizes).mean()) * reach, _MOST_BRANCHING
        ),
        min_magnitude=0.0,
        max_magnitude=float(sizes.max()) + 0.3,
        b_value=b.value if b else 1.0,
        alpha=etas.alpha,
        omori_c_days=etas.c,
        omori_p=p,
    )


def _draws(objective: BesideAftershocks, best: Parameters) -> tuple[tuple[Parameters, float], ...]:
    """A Metropolis walk over the likelihood, with an even prior on each parameter's scale."""
    free, random = free_parameters(best), np.random.default_rng(0)
    position, box = position_of(best, free), search_box(free)

    def densities(at: Floats) -> Floats:
        return objective.densities(moved_to(best, free, at))

    here = densities(position)
    gradients, height = event_gradients(densities, position, here, box), here.sum()
    # A decade's spread stands in along any direction that the data leave flat.
    stride = np.linalg.cholesky(np.linalg.inv(gradients.T @ gradients + np.eye(len(free))))
    draws = []
    for _ in range(_DRAWS):
        for _ in range(_STEPS_PER_DRAW):
            trial = position + 2 / math.sqrt(len(free)) * stride @ random.standard_normal(len(free))
            inside = ((trial >= box[:, 0]) & (trial <= box[:, 1])).all()
            if inside and (reached := densities(trial).sum()) > height - random.exponential():
                position, height = trial, reached
        drawn = moved_to(best, free, position)
        count, per_day = objective.background(drawn)
        draws.append((drawn, per_day * float(random.gamma(count + 0.5)) / count))
    return tuple(draws)
