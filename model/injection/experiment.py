"""Every model's forecast for every window, their combination, and their tests."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from rainquake.model.arrays import Flags, Floats, Integers, Times
from rainquake.model.constants import LEVEL
from rainquake.model.progress import Progress, counted, silent, stage
from rainquake.model.statistics.consistency import (
    joint_log_likelihood,
    likelihood_test,
    number_test,
)
from rainquake.model.statistics.magnitudes import HISTOGRAM_WIDTH

from .diffusion import PressureDiffusion
from .history import Fit, Past, RateModel, past_at
from .seismogenic_index import SeismogenicIndex
from .stimulation import CELLS_PER_WINDOW, Stimulation
from .triggering import Triggering

MODELS: Mapping[str, RateModel] = {
    "reasenberg_jones": Triggering("Reasenberg-Jones", has_background=False, feels_flow=False),
    "etas": Triggering("ETAS", has_background=True, feels_flow=False),
    "etas_flow": Triggering("ETAS with flow", has_background=True, feels_flow=True),
    "shapiro": SeismogenicIndex(),
    "rate_state": PressureDiffusion(),
}
PLANS = {"planned": 1.0, "halved": 0.5, "shut_in": 0.0}
"""The share of the planned injection that each keeps. Planned bleed-off stays."""
COMBINED, FIXED = "combined", "_fixed"
_LEAST_COUNT, _MOST_COUNT = 1e-3, 1e6
_BINS = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelRecord:
    """One model's forecasts and tests, with one value for each scored window."""

    label: str
    refitted: bool
    """If not, its parameters are from the whole sequence, and it has seen what it forecasts."""
    expected: Floats
    log_likelihoods: Floats
    """Joint over the magnitude bins."""
    n_test: Floats
    """The smaller of P(N >= n) and P(N <= n)."""
    l_test: Floats
    """γ."""
    parameters: Mapping[str, float]
    """Those of its last fit."""

    @property
    def log_likelihood(self) -> float:
        return float(self.log_likelihoods.sum())

    @property
    def n_rejected(self) -> Flags:
        return self.n_test < LEVEL / 2

    @property
    def l_rejected(self) -> Flags:
        return self.l_test < LEVEL / 2

    @property
    def n_test_rejection_ratio(self) -> float:
        return float(self.n_rejected.mean())

    @property
    def l_test_rejection_ratio(self) -> float:
        return float(self.l_rejected.mean())


@dataclass(frozen=True, eq=False, kw_only=True)
class InjectionForecast:
    """Forecasts are issued at each edge of the scored windows, and at the end of the data."""

    issued: Times
    observed: Integers
    """In each scored window."""
    models: Mapping[str, ModelRecord]
    weights: Mapping[str, Floats]
    """Of each refitted model, at each issue."""
    b_values: Floats
    """As known at each issue."""
    ahead: Mapping[str, Floats]
    """By plan, the combination's expected count: by issue, for the next window and the next day."""


def akaike_weights(log_likelihoods: Floats, parameter_counts: Floats) -> Floats:
    """Weights by issue and model, from the scores (by window and model) of earlier windows."""
    earned = np.vstack([np.zeros(len(parameter_counts)), np.cumsum(log_likelihoods, axis=0)])
    return special.softmax(earned - parameter_counts, axis=1)


def magnitude_shares(b_value: float, width: float) -> Floats:
    """Gutenberg and Richter's share of each bin. The last takes all larger earthquakes too."""
    return -np.diff(10 ** (-b_value * width * np.arange(_BINS)), append=0.0)


def _ahead(model: RateModel, fit: Fit, past: Past, plan: Floats) -> Floats:
    """The expected count in the next window and the next day."""
    so_far = np.append(0, np.cumsum(model.expected(fit, past, plan)))
    counts = np.interp([CELLS_PER_WINDOW, 1 / past.cell_days], np.arange(len(so_far)), so_far)
    return np.clip(counts, _LEAST_COUNT, _MOST_COUNT)


def _combined(refitted: Floats, weights: Floats, aware_weights: Floats) -> Floats:
    """By issue, plan and horizon, from counts by issue, model, plan and horizon.

    A model that ignores flow would say that no decision matters. So another plan changes the
    combination by the factor by which it changes the models that do feel the flow.
    """
    aware = np.einsum("im,imph->iph", aware_weights, refitted)
    planned = np.einsum("im,imh->ih", weights, refitted[:, :, 0])
    return np.asarray(planned[:, None] * aware / aware[:, :1])


def _binned_counts(stimulation: Stimulation) -> tuple[float, Integers]:
    """The magnitude bins' width, and the counts by scored window and bin."""
    # Each bin holds whole steps of the catalogue's magnitudes, or the bins would fill unevenly.
    step = stimulation.magnitude_step or HISTOGRAM_WIDTH
    width = step * math.ceil(HISTOGRAM_WIDTH / step - 1e-6)
    bins = np.minimum((stimulation.excess / width + 1e-6).astype(np.int64), _BINS - 1)
    windows = np.searchsorted(stimulation.edges, stimulation.event_days, "right") - 1
    counts = np.zeros((stimulation.windows + 1, _BINS), dtype=np.int64)
    np.add.at(counts, (windows, bins), 1)
    return width, counts[stimulation.first_issue : -1]


def forecast_injection(stimulation: Stimulation, progress: Progress = silent) -> InjectionForecast:
    """Forecast each window from the past and the planned flow alone, and test the forecasts."""
    issues, windows = stimulation.issue_cells, range(stimulation.first_issue, stimulation.windows)
    whole, scored = past_at(stimulation, issues[-1]), slice(len(windows))
    fixed_fits = {name: model.fit(whole, None) for name, model in MODELS.items()}
    fits: dict[str, Fit] = {}
    refitted = np.empty((len(issues), len(MODELS), len(PLANS), 2))
    fixed, b_values = np.empty((len(issues), len(MODELS))), np.empty(len(issues))
    for at, cell in enumerate(counted(issues, stage(progress, 0.0, 0.75))):
        past = past_at(stimulation, cell)
        plan = stimulation.cell_flow[len(past.flow) :][: stimulation.cells_ahead]
        plans = [np.minimum(plan, share * plan) for share in PLANS.values()]
        b_values[at] = past.b_value
        for column, (name, model) in enumerate(MODELS.items()):
            fits[name] = model.fit(past, fits.get(name))
            felt = plans if model.feels_flow and (plan > 0).any() else plans[:1]
            refitted[at, column] = [_ahead(model, fits[name], past, each) for each in felt]
            fixed[at, column] = _ahead(model, fixed_fits[name], past, plan)[0]

    width, counts = _binned_counts(stimulation)
    shares = np.array([magnitude_shares(b, width) for b in b_values[scored]])
    scores = joint_log_likelihood(refitted[scored, :, 0, :1] * shares[:, None], counts[:, None])
    # A last window that is not yet over earns nothing.
    scores = np.pad(scores, ((0, len(issues) - 1 - len(windows)), (0, 0)))
    sizes = np.array([model.parameter_count for model in MODELS.values()], dtype=np.float64)
    aware = np.array([model.feels_flow for model in MODELS.values()])
    weights = akaike_weights(scores, sizes)
    combined = _combined(refitted, weights, akaike_weights(scores, np.where(aware, sizes, np.inf)))

    def with_index(values: Mapping[str, float], name: str, b_value: float) -> dict[str, float]:
        if name != "shapiro":
            return dict(values)
        index = math.log10(values["per_m3"]) + b_value * stimulation.lowest_edge
        return {**values, "seismogenic_index": index}

    entries: list[tuple[str, str, Floats, dict[str, float]]] = [
        (COMBINED, "Combined", combined[:, 0, 0], {})
    ]
    for column, (name, model) in enumerate(MODELS.items()):
        for key, expected, fit in (
            (name, refitted[:, column, 0, 0], fits[name]),
            (name + FIXED, fixed[:, column], fixed_fits[name]),
        ):
            entries.append(
                (key, model.label, expected, with_index(fit.values, name, whole.b_value))
            )
    records = {}
    for key, label, expected, parameters in counted(entries, stage(progress, 0.75, 1.0)):
        hindsight = key.endswith(FIXED)
        binned = expected[scored, None] * (
            magnitude_shares(whole.b_value, width) if hindsight else shares
        )
        gammas = [
            likelihood_test(rates, seen, np.random.default_rng(window))
            for window, rates, seen in zip(windows, binned, counts, strict=True)
        ]
        records[key] = ModelRecord(
            label=label,
            refitted=not hindsight,
            expected=expected[scored],
            log_likelihoods=joint_log_likelihood(binned, counts),
            n_test=np.minimum(*number_test(expected[scored], counts.sum(axis=1))),
            l_test=np.array(gammas),
            parameters=parameters,
        )
    return InjectionForecast(
        issued=stimulation.times_at(stimulation.issue_days),
        observed=counts.sum(axis=1),
        models=records,
        weights=dict(zip(MODELS, weights.T, strict=True)),
        b_values=b_values,
        ahead={plan: combined[:, index] for index, plan in enumerate(PLANS)},
    )
