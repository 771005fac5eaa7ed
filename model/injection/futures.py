"""Simulated futures of an injection, from which every span's count under every plan is read.

A future is a running total of expected earthquakes, and Poisson's law gives the count from it. All
plans and spans share the same random draws, so neither more time nor more flow can lower a count.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats, Integers
from rainquake.model.progress import Progress, reporting_progress
from rainquake.model.statistics.negative_binomial import NegativeBinomialMixture

from .ensemble import SHAPES
from .flow_response import responses
from .productivity import DRIFT, LAW, SCATTER, FilterState, filter_states
from .stimulation import CELLS_PER_WINDOW, Stimulation

PLANS = {"planned": 1.0, "halved": 0.5, "shut_in": 0.0}
"""The share of the planned injection that each keeps. Planned bleed-off stays."""
SPANS = ("next_window", "next_day", "whole_plan")
FUTURES = 1000
MOST_COUNT = 1e6
_QUANTILES = (0.05, 0.5, 0.95)
_POISSON_SHAPE = np.array([1e9])
_EXACT_ARRIVALS = 30
_MOST_LOG_PRODUCTIVITY = 100.0


def plan_variants(plan: Floats) -> list[Floats]:
    """The flow under each of `PLANS`; only one where no injection is left to cut."""
    if not (plan > 0).any():
        return [plan]
    return [np.minimum(plan, share * plan) for share in PLANS.values()]


def span_days(stimulation: Stimulation) -> Floats:
    """The length of each of `SPANS`, by issue and span."""
    whole_plan = stimulation.remaining_days
    return np.column_stack(np.broadcast_arrays(stimulation.window_days, 1.0, whole_plan))


def catalogue_days_left(stimulation: Stimulation) -> Floats:
    """From each issue to where outcomes end: at `days` if it is set, else at the last event."""
    end = stimulation.days or stimulation.all_events[0][-1]
    return np.maximum(end - stimulation.issue_days, 0)


def count_ranges(totals: Floats) -> Floats:
    """The 5, 50 and 95 % quantiles of the count, in place of the last axis, which is the futures'.

    Each future has its own Poisson process of unit rate, which is read at its total. Beyond its
    first arrivals, a Gaussian stands in.
    """
    random = np.random.default_rng(1)
    arrivals = random.exponential(size=(_EXACT_ARRIVALS, FUTURES)).cumsum(axis=0)
    beyond = np.maximum(totals - arrivals[-1], 0)
    counts = np.maximum(np.rint(beyond + random.normal(size=FUTURES) * np.sqrt(beyond)), 0)
    for arrival in arrivals:
        counts += totals > arrival
    return np.moveaxis(np.quantile(counts, _QUANTILES, axis=-1, method="inverted_cdf"), 0, -1)


@dataclass(frozen=True, eq=False)
class Futures:
    totals: dict[str, Floats]
    """By plan, the expected count by issue, span and future."""
    scored_totals: Floats
    """The whole plan's, as planned, but only as far as the catalogue reaches."""

    def expected(self, plan: str) -> Floats:
        return np.asarray(self.totals[plan].mean(axis=-1))

    def mixtures(self, plan: str) -> list[NegativeBinomialMixture]:
        weights = np.full((len(self.totals[plan]), FUTURES, 1), 1 / FUTURES)
        by_span = np.moveaxis(self.totals[plan], 1, 0)
        return [NegativeBinomialMixture(means, _POISSON_SHAPE, weights) for means in by_span]


def _evenly_drawn(weights: Floats) -> Integers:
    """Systematic sampling: one index for each future, each as often as its weight says."""
    points = (np.arange(FUTURES) + 0.5) / FUTURES
    return np.minimum(np.searchsorted(np.cumsum(weights), points), weights.size - 1)


class _Draws:
    """The random numbers, which are the same at every issue."""

    def __init__(self, windows: int) -> None:
        random = np.random.default_rng(0)
        shares = (random.permutation(FUTURES) + 0.5) / FUTURES
        self.gammas = special.gammaincinv(SHAPES[:, None], shares) / SHAPES[:, None]
        self.levels = special.ndtri(random.permutation(shares))
        # Window by window, so that a longer plan leaves the earlier windows' draws as they are.
        self.steps, self.scatters = np.moveaxis(random.normal(size=(windows, 2, FUTURES)), 1, 0)

    def first_window(self, means: Floats, weights: Floats) -> Floats:
        """Draws from the ensemble, sorted, by plan, horizon and future. They have its very mean."""
        models, shapes = np.divmod(_evenly_drawn(weights), len(SHAPES))
        gammas = self.gammas[shapes, np.arange(FUTURES)]
        gammas *= (FUTURES * weights.sum(axis=1) / np.bincount(models, gammas))[models]
        return np.sort(np.moveaxis(means[models], 0, -1) * gammas)

    def deviations(self, state: FilterState, hypotheses: Integers, middles: Floats) -> Floats:
        """Of the log of the productivity from its present estimate, by window ahead and future."""
        elapsed = state.elapsed(middles)
        walks = np.cumsum(np.sqrt(elapsed)[:, None] * self.steps[: len(middles)], axis=0)
        now = np.sqrt(state.variance[hypotheses]) * self.levels
        scatters = SCATTER[hypotheses] * self.scatters[: len(middles)]
        return np.asarray(now + DRIFT[hypotheses] * walks + scatters)


def _read_at(cells: Floats, edges: Integers, running_totals: Floats) -> Floats:
    """Interpolate totals, which are by edge and future."""
    places = np.interp(cells, edges, np.arange(len(edges)))
    before = places.astype(np.int64)
    gains = running_totals[np.minimum(before + 1, len(edges) - 1)] - running_totals[before]
    return np.asarray(running_totals[before] + (places - before)[:, None] * gains)


def simulate_futures(
    stimulation: Stimulation, means: Floats, weights: Floats, progress: Progress
) -> Futures:
    """The first window is the ensemble's, and later ones are from the filter of productivity.

    `means` is by issue, model, plan and horizon (a window, a day), and `weights` by issue, model
    and shape.
    """
    days = span_days(stimulation)
    scored_days = np.minimum(days[:, -1], catalogue_days_left(stimulation))
    ends = np.column_stack((days, scored_days)) / stimulation.cell_days
    draws = _Draws(int(ends.max() / CELLS_PER_WINDOW) + 2)
    totals = np.empty((len(PLANS), *ends.shape, FUTURES))
    issues = reporting_progress(stimulation.issue_cells, progress)
    for at, (cell, state) in enumerate(zip(issues, filter_states(stimulation), strict=True)):
        plan = stimulation.remaining_plan(cell)
        edges = np.append(np.arange(0, len(plan), CELLS_PER_WINDOW), len(plan))
        hypotheses = _evenly_drawn(state.weights)
        deviations = draws.deviations(state, hypotheses, cell + (edges[1:] + edges[:-1]) / 2)
        productivity = np.exp(
            np.minimum(state.level[hypotheses] + deviations, _MOST_LOG_PRODUCTIVITY)
        )
        by_plan = [
            responses(
                np.append(stimulation.cell_flow[:cell], flow),
                cell,
                stimulation.cell_days,
                cell + edges,
            )
            for flow in plan_variants(plan)
        ]
        # A future whose productivity starts high takes a high draw of the ensemble's.
        first = draws.first_window(means[at], weights[at])[..., deviations[0].argsort().argsort()]
        for index, (window, day) in enumerate(first):
            later = productivity[1:] * by_plan[index % len(by_plan)][LAW[hypotheses], 1:].T
            running_totals = np.vstack((np.zeros(FUTURES), window, later)).cumsum(axis=0)
            totals[index, at] = _read_at(ends[at].round(6), edges, running_totals)
            if stimulation.window_days > 1:
                totals[index, at, 1] = np.minimum(day, window)
    # Plans that differ only after a span could swap places in it, by rounding.
    totals = np.minimum.accumulate(np.minimum(totals, MOST_COUNT))
    return Futures(dict(zip(PLANS, totals[:, :, :-1], strict=True)), totals[0, :, -1])
