"""The seismicity rate of rate-and-state friction (Dieterich 1994) for a stress history."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.constants import DAYS_PER_YEAR, PA_PER_KPA
from rainquake.model.parallel import on_all_cores
from rainquake.model.stress.terms import DailyTerm, HourlyTerm, Term
from rainquake.model.study import Parameters

from .kernel import integrate

_MAX_BATCHES = 8
_PLANES_PER_BATCH = 12
_LEAST_RATE = 1e-250
"""Deep in a stress shadow the rate underflows; this floor keeps its logarithm finite."""


@dataclass(frozen=True, eq=False)
class RateResponse:
    """R / r, averaged over the planes: its mean by depth and day, its value by depth and event."""

    daily: Floats
    at_events: Floats


def _stacked(series: Sequence[Floats], length: int, dimensions: int) -> Floats:
    """Along their first axis. A single one is not copied."""
    if any(each.shape[-1] < length for each in series):
        raise ValueError("A stress history is shorter than the days that are asked for.")
    if len(series) > 1:
        return np.concatenate([each[..., :length] for each in series])
    return series[0] if series else np.zeros((0,) * dimensions)


def _joined(couplings: Sequence[Floats], planes: int, depths: int, scale: float) -> Floats:
    """By plane, depth and the last axes of all."""
    joined = np.empty((planes, depths, sum(each.shape[2] for each in couplings)))
    first = 0
    for each in couplings:
        joined[..., first : first + each.shape[2]] = scale * each
        first += each.shape[2]
    return joined


def rate_response(
    terms: Sequence[Term], parameters: Parameters, days: int, event_days: Floats
) -> RateResponse:
    """Integrate dγ = (dt - γ dS) / Aσ from steady state, with R / r = 1 / (γ Ṡ).

    S is the sum of the terms plus the tectonic Ṡ t. It runs for the first `days` of the
    terms; `event_days` are sorted times within those days.
    """
    per_pa = 1 / (parameters.a_sigma_kpa * PA_PER_KPA)
    loading = parameters.stressing_rate_kpa_per_year / DAYS_PER_YEAR / parameters.a_sigma_kpa
    daily = [term for term in terms if isinstance(term, DailyTerm)]
    hourly = [term for term in terms if isinstance(term, HourlyTerm)]
    planes = max(len(term.coupling_pa) for term in terms)
    lengths = [len(term.series) for term in daily]
    depths = max([*lengths, *(term.coupling_pa.shape[1] for term in terms)])
    rows = np.empty((depths, len(daily)), np.int64)
    for at, length in enumerate(lengths):
        rows[:, at] = sum(lengths[:at]) + np.arange(length)
    series = _stacked([term.series for term in daily], days + 1, 2)
    slow_coupling = _joined([term.coupling_pa[..., None] for term in daily], planes, depths, per_pa)
    strain = _stacked([term.series for term in hourly], days, 3)
    tide_depths = max((term.coupling_pa.shape[1] for term in hourly), default=1)
    tide_coupling = _joined([term.coupling_pa for term in hourly], planes, tide_depths, per_pa)
    tide_bound = per_pa * sum(term.bound_pa for term in hourly)

    def run(batch: slice) -> tuple[Floats, Floats]:
        counts, rates = np.zeros((depths, days)), np.zeros((depths, len(event_days)))
        integrate(
            series,
            rows,
            slow_coupling[batch],
            strain,
            tide_coupling[batch],
            tide_bound,
            loading,
            event_days,
            counts,
            rates,
        )
        return counts, rates

    size = math.ceil(planes / min(max(planes // _PLANES_PER_BATCH, 1), _MAX_BATCHES))
    results = on_all_cores(run, [slice(first, first + size) for first in range(0, planes, size)])
    counts, rates = next(results)
    for more_counts, more_rates in results:
        counts += more_counts
        rates += more_rates
    counts *= 1 / (planes * loading)
    rates *= 1 / planes
    return RateResponse(np.maximum(counts, _LEAST_RATE, out=counts), np.maximum(rates, _LEAST_RATE))
