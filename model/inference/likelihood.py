"""The Poisson log-likelihood of earthquake times, with the background rate in closed form."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence, Sized

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import PA_PER_KPA
from rainquake.model.errors import InputError
from rainquake.model.forecasts.forecast import Forecast, forecast_from
from rainquake.model.seismicity.rate_state import rate_response
from rainquake.model.statistics.dispersion import Dispersion, dispersion
from rainquake.model.stress.terms import Term, spread_pa
from rainquake.model.study import Parameters, Study
from rainquake.model.study.stresses import class_stresses, driver_stress, stress_settings

MIN_FIT_EVENTS = 5
_CACHED_STRESSES = 12


def unfittable_reason(study: Study) -> str | None:
    """The reason why the study cannot be fitted, or None if it can."""
    if study.catalog is None:
        return "A fit needs earthquakes, and this study has no catalogue."
    first, last = study.periods.fit
    events = int(study.daily_counts[study.periods.span(study.periods.fit)].sum())
    if events < MIN_FIT_EVENTS:
        return (
            f"A fit needs at least {MIN_FIT_EVENTS} earthquakes, and the fit period "
            f"({first} to {last}) holds {events}."
        )
    return None


class Objective(ABC):
    """A log-likelihood that is a sum over events."""

    @abstractmethod
    def densities(self, parameters: Parameters) -> Floats:
        """Each event's share of the log-likelihood."""

    def __call__(self, parameters: Parameters) -> float:
        return float(self.densities(parameters).sum())


class Likelihood(Objective):
    """ln L as a function of the parameters, over the fit period or the given days.

    With ρ = R / r and the best r = N / ∫ρ dt, ln L = Σ ln ρ(tᵢ) + N ln r - N (2013, eq. 10, 11).
    """

    def __init__(self, study: Study, days: slice | None = None) -> None:
        if days is None and (reason := unfittable_reason(study)):
            raise InputError(reason)
        self.study = study
        self.days = days or study.periods.span(study.periods.fit)
        self.event_days = study.event_days[study.events_in(self.days)]
        self.events = len(self.event_days)
        self.covered = study.covered[self.days]
        self._stresses: dict[tuple[object, ...], Sequence[Term]] = {}

    def _cached_stress(self, study: Study, parameters: Parameters, driver: str) -> Sequence[Term]:
        """`driver_stress`. The latest are kept, for searches that return to them."""
        cache = self._stresses
        key = stress_settings(parameters, driver)
        cache[key] = cache.pop(key) if key in cache else driver_stress(study, parameters, driver)
        if len(cache) > _CACHED_STRESSES:
            del cache[next(iter(cache))]
        return cache[key]

    def densities(self, parameters: Parameters) -> Floats:
        return self.densities_and_log_rate(parameters)[0]

    def densities_and_log_rate(self, parameters: Parameters) -> tuple[Floats, float]:
        """Also the logarithm of the best r, per day."""
        stresses = class_stresses(self.study, parameters, self._cached_stress)
        response = rate_response(stresses, parameters, self.days.stop, self.event_days)
        integral = response.daily[:, self.days].mean(axis=0)[self.covered].sum()
        log_rate = math.log(self.events) - math.log(integral)
        return np.log(response.at_events.mean(axis=0)) + (log_rate - 1), log_rate

    def stress_spread_kpa(self, parameters: Parameters) -> float:
        """The usual size of the swings of the class's stress."""
        terms = class_stresses(self.study, parameters, self._cached_stress)
        return spread_pa(terms, self.days.stop) / PA_PER_KPA

    def forecast(self, parameters: Parameters) -> Forecast:
        stresses = class_stresses(self.study, parameters, self._cached_stress)
        return forecast_from(stresses, self.study, parameters)

    def dispersion(self, forecast: Forecast, free: Sized) -> Dispersion:
        """Of the events about a forecast whose `free` parameters and r were fitted to them."""
        expected = forecast.expected[self.days] * self.covered
        return dispersion(expected, self.event_days - self.days.start, len(free) + 1)
