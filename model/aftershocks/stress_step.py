"""The aftershocks of a step in stress under rate-and-state friction (Dieterich 1994)."""

import numpy as np

from rainquake.model.arrays import Floats


def step_excess_days(lags: Floats, step_over_a_sigma: float, relaxation_days: float) -> Floats:
    """∫ (R / r - 1) dt up to each lag, where R / r = 1 / (1 + (exp(-ΔS / Aσ) - 1) exp(-t / tₐ)).

    In the end it is ΔS / Ṡ, the time that tectonic loading needs for the same stress.

    >>> step_excess_days(np.array([1e4]), 2000.0, 50.0).tolist()
    [100000.0]
    """
    scaled = lags / relaxation_days
    return relaxation_days * np.logaddexp(-scaled, step_over_a_sigma + np.log(-np.expm1(-scaled)))
