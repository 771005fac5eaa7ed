"""Seasonality, by Hotelling's T² test. Permuted years keep their seasons, so cannot show it."""

import calendar
import math
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats, Integers
from rainquake.model.constants import DAYS_PER_YEAR, SIGNIFICANCE_LEVEL
from rainquake.model.results import Result
from rainquake.model.statistics.periodicity import unit_vectors
from rainquake.model.study import Study

from .declustered_counts import DeclusteredCounts
from .permutation_test import MIN_EVENTS, study_declustered_counts
from .permutations import year_days

MIN_YEARS = 4
_WHOLE_YEAR_DAYS = 300


@dataclass(frozen=True, kw_only=True)
class SeasonalTest(Result):
    """Hotelling's T² test for a yearly cycle in the declustered, detrended counts.

    Attributes
    ----------
    p_value : float
        Of the cycle. Each year gives one (cos, sin) sum, and their mean is tested against zero.
    years : int
        The number of years tested: those with 300 covered days or more.
    peak_month : str
        The name of the month in which the cycle peaks.
    magnitude_p : float or None
        The p-value of a yearly cycle in the magnitudes. None with fewer than 20 magnitudes, or if
        all are equal.
    large_month : str or None
        The month in which magnitudes run highest. None where `magnitude_p` is.
    by_month : tuple of float
        The declustered rate in each month from January, over that of the slow trend.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.
    """

    p_value: float
    years: int
    peak_month: str
    magnitude_p: float | None
    large_month: str | None
    by_month: tuple[float, ...]

    @property
    def detection_changes(self) -> bool:
        """Whether magnitudes have a yearly cycle, as when one season hides small earthquakes."""
        return self.magnitude_p is not None and self.magnitude_p <= SIGNIFICANCE_LEVEL


def hotelling_p(vectors: Floats) -> float:
    """That independent pairs, one a row, have a mean of zero."""
    count = len(vectors)
    mean = vectors.mean(axis=0)
    t_squared = count * mean @ np.linalg.pinv(np.cov(vectors.T)) @ mean
    return float(special.fdtrc(2, count - 2, t_squared * (count - 2) / (2 * (count - 1))))


def _peak_month(study: Study, vector: Floats) -> str:
    day = math.atan2(vector[1], vector[0]) / (2 * math.pi) % 1 * DAYS_PER_YEAR
    return calendar.month_name[(study.needed_weather.start + timedelta(day)).month]


def _magnitude_cycle(study: Study, weights: Floats) -> tuple[float | None, str | None]:
    """Magnitudes are nearly independent, once each year's mean and the clusters are taken out."""
    assert study.events is not None
    if study.events.magnitudes is None:
        return None, None
    events = study.events_in(study.periods.scored)
    has_magnitude = np.isfinite(study.events.magnitudes[events])
    magnitudes = study.events.magnitudes[events][has_magnitude]
    if len(magnitudes) < MIN_EVENTS or not np.ptp(magnitudes):
        return None, None
    cycles = (study.event_days[events][has_magnitude] + study.spin_up_days) / DAYS_PER_YEAR
    years = cycles.astype(np.int64)
    weights = weights[has_magnitude] + 1e-9

    def anomalies(values: Floats) -> Floats:
        means = np.bincount(years, weights * values)[years] / np.bincount(years, weights)[years]
        return np.asarray(values - means)

    ranks = np.searchsorted(np.sort(magnitudes), magnitudes) / len(magnitudes)
    terms = weights * anomalies(ranks) * np.array([*map(anomalies, unit_vectors(cycles))])

    # It must hold without any one year, since a network upgrade in July looks like a cycle.
    without_a_year = (years != np.unique(years)[:, None]).astype(np.float64)  # by year and event
    totals = without_a_year @ terms.T
    outer_products = (terms[:, None] * terms).reshape(4, -1).T
    covariances = (without_a_year @ outer_products).reshape(-1, 2, 2)
    chi_square = np.einsum("yi,yij,yj->y", totals, np.linalg.pinv(covariances), totals).min()
    return math.exp(-chi_square / 2), _peak_month(study, terms.sum(axis=1))


def _rates_by_month(study: Study, counts: DeclusteredCounts, days: Integers) -> tuple[float, ...]:
    dates = np.datetime64(study.needed_weather.start) + days
    months = dates.astype("datetime64[M]").astype(np.int64) % 12
    observed = np.bincount(months, counts.weighted[days], 12)
    expected = np.bincount(months, counts.trend[days], 12)
    return tuple((observed / np.where(expected > 0, expected, np.nan)).tolist())


def seasonal_test(study: Study, counts: DeclusteredCounts | None = None) -> SeasonalTest | None:
    """Each year gives one vector, so clusters within it do no harm. None if the record is short."""
    if study.daily_counts[study.periods.scored].sum() < MIN_EVENTS:
        return None
    counts = counts or study_declustered_counts(study)
    days = year_days(study)
    days = days[counts.covered[days].sum(axis=1) >= _WHOLE_YEAR_DAYS]
    if len(days) < MIN_YEARS:
        return None
    detrended = (counts.weighted - counts.trend)[days]
    vectors = (detrended * unit_vectors(days / DAYS_PER_YEAR)).sum(axis=2).T
    magnitude_p, large_month = _magnitude_cycle(study, counts.event_weights)
    return SeasonalTest(
        p_value=hotelling_p(vectors),
        years=len(days),
        peak_month=_peak_month(study, vectors.mean(axis=0)),
        magnitude_p=magnitude_p,
        large_month=large_month,
        by_month=_rates_by_month(study, counts, days.ravel()),
    )
