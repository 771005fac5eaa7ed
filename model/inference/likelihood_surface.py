"""The log-likelihood surface over two parameters, with the others fixed."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from rainquake.model.arrays import Floats
from rainquake.model.progress import Progress, ignore_progress, reporting_progress
from rainquake.model.study import Parameters, Study
from rainquake.model.study.model_classes import depends_on_planes
from rainquake.model.study.parameters import (
    BACKGROUND_RATE,
    SPECS,
    from_scale,
    scale_range,
    to_scale,
    unused_reason,
    with_defaults,
)

from .likelihood import Likelihood
from .optimization import multistart_fit

Pair = tuple[str, str]
_NO_AXIS = ("depth_top_km", "depth_bottom_km", BACKGROUND_RATE)
"""The depths bound each other, and r has a closed form."""
AXIS_PARAMETERS = tuple(
    name for name, spec in SPECS.items() if not spec.choices and name not in _NO_AXIS
)
"""The parameters that can be an axis."""
_START_STEPS = 9
_FINE_STEPS = 31
_FINEST_SHARE = 0.025
"""Within this share of a range from the maximum, the fine grid's steps are about even."""


@dataclass(frozen=True, eq=False)
class LikelihoodSurface:
    """ln L below its highest, by y (rows) and x (columns), each on its parameter's own scale."""

    names: Pair
    x: Floats
    y: Floats
    log_likelihood_drop: Floats
    best: Parameters | None = None
    """The maximum. A coarse surface has not looked for it."""
    drop: float | None = None
    """The fall that bounds the 95 % region of both parameters, widened for clustering."""


def no_surface_reason(study: Study, parameters: Parameters, names: Pair) -> str | None:
    if names[0] == names[1] or not {*names} <= {*AXIS_PARAMETERS}:
        return "Choose two different parameters."
    for name in names:
        if reason := unused_reason(name, parameters, study):
            return f"{SPECS[name].label} has no effect: {reason}"
    return None


def surface_settings(parameters: Parameters, names: Pair) -> Parameters:
    """All that a surface depends on: a copy with the rest at its defaults."""
    return with_defaults(parameters.without_unused(), (*names, BACKGROUND_RATE))


def _with_values(parameters: Parameters, names: Pair, *position: Any) -> Parameters:
    pairs = zip(names, position, strict=True)
    return parameters.updated(
        **{name: from_scale(name, at, parameters.model) for name, at in pairs}
    )


def _log_likelihoods(
    likelihood: Likelihood,
    parameters: Parameters,
    names: Pair,
    axes: list[Floats],
    progress: Progress,
) -> Floats:
    # A parameter that shapes the stress changes least often, so that its stress is reused.
    by_rows = bool(SPECS[names[1]].drivers)
    log_l = np.empty((len(axes[1]), len(axes[0])))
    cells = sorted(np.ndindex(log_l.shape), key=lambda cell: cell[0 if by_rows else 1])
    for row, column in reporting_progress(cells, progress):
        trial = _with_values(parameters, names, axes[0][column], axes[1][row])
        log_l[row, column] = likelihood(trial)
    return log_l


def coarse_surface(study: Study, parameters: Parameters, names: Pair) -> LikelihoodSurface:
    """Evenly over both ranges. A class with planes costs far more, and gets fewer steps."""
    steps = 5 if depends_on_planes(parameters.model) else 11
    axes = [np.linspace(*scale_range(name, parameters.model), steps) for name in names]
    log_l = _log_likelihoods(Likelihood(study), parameters, names, axes, ignore_progress)
    return LikelihoodSurface(names, axes[0], axes[1], log_l.max() - log_l)


def _refined_axis(name: str, best: Parameters) -> Floats:
    centre = to_scale(name, getattr(best, name))
    low, high = scale_range(name, best.model)
    width = _FINEST_SHARE * (high - low)
    first, last = np.arcsinh((np.array([low, high]) - centre) / width)
    return centre + width * np.sinh(np.linspace(first, last, _FINE_STEPS))


def likelihood_surface(
    study: Study, parameters: Parameters, names: Pair, progress: Progress = ignore_progress
) -> LikelihoodSurface:
    """Over both ranges, in steps that grow finer towards the maximum."""
    likelihood = Likelihood(study)
    ends = [scale_range(name, parameters.model) for name in names]
    trials = itertools.product(*(np.linspace(low, high, _START_STEPS) for low, high in ends))
    starts = [_with_values(parameters, names, *at) for at in trials]
    best, max_log_l = multistart_fit(likelihood, starts, names)
    axes = [_refined_axis(name, best) for name in names]
    log_l = _log_likelihoods(likelihood, parameters, names, axes, progress)
    if log_l.max() > max_log_l:
        row, column = np.unravel_index(log_l.argmax(), log_l.shape)
        best = _with_values(parameters, names, axes[0][column], axes[1][row])
        max_log_l = log_l.max()
    drop = likelihood.dispersion(likelihood.forecast(best), names).region_drop(len(names))
    return LikelihoodSurface(names, axes[0], axes[1], max_log_l - log_l, best, drop)
