"""The test that decides: does the real weather fit better than the same years in another order?

The catalogue is left as it is, clusters and all, and each year of weather keeps its seasons. So
neither aftershocks nor a yearly cycle can pass for triggering.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rainquake.model.arrays import Floats, Integers
from rainquake.model.constants import LEVEL
from rainquake.model.cores import Mapper, on_all_cores
from rainquake.model.inference.likelihood import Likelihood
from rainquake.model.inference.search import (
    DIFFUSIVITY,
    FRICTION_LAW,
    SOIL_WIDTH,
    climb,
    trial_grid,
)
from rainquake.model.parameters import Parameters
from rainquake.model.progress import Progress, silent, stage
from rainquake.model.statistics.scores import constant_log_likelihood
from rainquake.model.stress.recharge import recharge_mm
from rainquake.model.study import Study
from rainquake.model.years import anniversaries

SURROGATES, _CLOSE_CALL = 199, 999
MIN_EVENTS = 20
_MIN_ORDERS = 100
_MIN_SCORED_YEARS = 2
_CLEARLY_NO = 0.1
"""Once this share of all the surrogates fit as well, the answer is no, and the test stops."""
_FEWEST_TO_STOP = 20
_BATCH = 16


@dataclass(frozen=True, eq=False, kw_only=True)
class SurrogateTest:
    """Log-likelihoods are above that of a steady rate, over the fit and test periods together."""

    p_value: float
    real: float
    surrogates: Floats
    years: int


def _year_edges(study: Study) -> list[int]:
    """The first day of each whole year of weather, and the day after the last."""
    weather = study.weather
    return [
        (day - weather.start).days
        for day in anniversaries(study.periods.end, weather.start, weather.end)
    ]


def why_too_short(study: Study) -> str | None:
    """What the record lacks for the test, or None."""
    scored, edges = study.periods.scored, _year_edges(study)
    events, years = int(study.daily_counts[scored].sum()), max(len(edges) - 1, 0)
    covered = sum(
        scored.start + 182 < edge - study.spin_up_days <= scored.stop for edge in edges[1:]
    )
    if events < MIN_EVENTS:
        return f"it has {events} earthquakes, and the test needs {MIN_EVENTS}"
    if covered < _MIN_SCORED_YEARS:
        return f"the fit and test periods together need to span {_MIN_SCORED_YEARS} years"
    if math.perm(years, covered) < _MIN_ORDERS:
        needed = next(n for n in itertools.count(years) if math.perm(n, covered) >= _MIN_ORDERS)
        return f"it has {years} whole years of weather, and the test needs {needed}"
    return None


def reordered_days(edges: list[int], order: Integers, days: int) -> Integers:
    """For each day of a surrogate record, the real day whose weather it has."""
    source = np.arange(days)
    for (first, last), year in zip(itertools.pairwise(edges), order, strict=True):
        source[first:last] = np.minimum(edges[year] + np.arange(last - first), edges[year + 1] - 1)
    return source


def _best_height(study: Study, base: Parameters) -> float:
    """A quick fit. What matters is that the real weather gets the very same search."""
    likelihood = Likelihood(study, study.periods.scored)
    law = max(trial_grid(base.updated(**{DIFFUSIVITY: 1.0}), FRICTION_LAW), key=likelihood)
    name, values = (
        (DIFFUSIVITY, (0.1, 1.0, 10.0)) if base.model == "RA" else (SOIL_WIDTH, (0.0, 1.0, 3.0))
    )
    start = max((law.updated(**{name: value}) for value in values), key=likelihood)
    days = likelihood.days.stop - likelihood.days.start
    steady = constant_log_likelihood(likelihood.events, days, likelihood.events / days)
    return climb(likelihood, start, FRICTION_LAW, tolerance=0.02)[1] - steady


def _reordered_height(study: Study, base: Parameters, edges: list[int], order: Integers) -> float:
    weather = study.weather.reordered(reordered_days(edges, order, study.weather.days))
    return _best_height(replace(study, weather=weather), base)


def surrogate_test(
    study: Study,
    base: Parameters,
    count: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
    mapper: Mapper = on_all_cores,
) -> SurrogateTest:
    """Rank the real fit among refits to reordered years, stopping as Besag and Clifford (1991).

    Without a `count`, a close call gets five times as many, so that the draw seldom decides it.
    """
    if count is None:
        first = surrogate_test(study, base, SURROGATES, seed, stage(progress, 0, 0.7), mapper)
        if not LEVEL / 2 < first.p_value < _CLEARLY_NO:
            return first
        return surrogate_test(study, base, _CLOSE_CALL, seed, stage(progress, 0.7, 1), mapper)
    if base.model == "RA" and not base.uses_measured_level:
        # Snow is melted first, so that no year inherits another's snowpack.
        water = replace(study.weather, rain_mm=recharge_mm(study.weather, base))
        study, base = replace(study, weather=water), base.updated(snow="none", runoff="none")
    edges, random = _year_edges(study), np.random.default_rng(seed)

    years, height = len(edges) - 1, partial(_reordered_height, study, base, edges)
    real, heights = height(np.arange(years)), np.empty(0)
    enough = max(round(_CLEARLY_NO * (count + 1)), _FEWEST_TO_STOP)
    while len(heights) < count:
        orders = [random.permutation(years) for _ in range(min(_BATCH, count - len(heights)))]
        heights = np.append(heights, list(mapper(height, orders)))
        progress(len(heights) / count)
        as_good = np.flatnonzero(heights >= real - 1e-6)
        if len(as_good) >= enough:
            heights = heights[: as_good[enough - 1] + 1]
            return SurrogateTest(
                p_value=enough / len(heights), real=real, surrogates=heights, years=years
            )
    return SurrogateTest(
        p_value=(len(as_good) + 1) / (count + 1), real=real, surrogates=heights, years=years
    )
