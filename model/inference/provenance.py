"""Whether parameters are a fit, a starting guess or a what-if."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from rainquake.model.forecasting import Forecast
from rainquake.model.parameters import Parameters
from rainquake.model.study import Study

from .fitting import fit, free_parameters, untuned
from .likelihood import Likelihood, why_no_fit
from .search import moved_to, position_of

Provenance = Literal["fitted", "starting guess", "what-if"]
Fitter = Callable[[Study, Parameters], Forecast]
_PROBE_STEP = 0.03
_AS_GOOD = 0.02
"""In ln L. Values that are rounded to three digits lose less than this."""


def is_fitted(study: Study, parameters: Parameters, fitter: Fitter = fit) -> bool:
    """Whether they make the fit period as probable as their class's best fit does.

    The data decide, so it holds wherever the values came from, and lapses when the data change.
    """
    if why_no_fit(study):
        return False
    likelihood, free = Likelihood(study), free_parameters(parameters)
    enough, position = likelihood(parameters) + _AS_GOOD, position_of(parameters, free)
    # Most values lie on a slope, which a few steps show far sooner than a fit would.
    for step in _PROBE_STEP * np.vstack([np.eye(len(free)), -np.eye(len(free))]):
        if likelihood(moved_to(parameters, free, position + step)) > enough:
            return False
    return likelihood(fitter(study, untuned(parameters)).parameters) <= enough


def provenance(study: Study, parameters: Parameters, fitter: Fitter = fit) -> Provenance:
    """A fit under other settings than the study's, such as other depths, is a what-if too."""
    own = study.parameters.updated(model=parameters.model)
    if untuned(parameters) == untuned(own) and is_fitted(study, parameters, fitter):
        return "fitted"
    return (
        "starting guess"
        if parameters.without_unused() == study.parameters.without_unused()
        else "what-if"
    )
