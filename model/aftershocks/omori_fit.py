"""The Omori-Utsu law over a steady background, fitted to the lags after mainshocks."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rainquake.model.arrays import Floats

from .cascades import omori_integral
from .omori import SHORTEST_C_DAYS

_DECAY_DAYS = 1.0
"""Weather changes the rate over days, so a fall within the first day is the mark of aftershocks."""
_BOUNDS = (1e-6, 1.0), (math.log(SHORTEST_C_DAYS), 0.0), (0.3, 3.0)
"""Of the aftershocks' share of the lags, ln c and p."""


@dataclass(frozen=True, kw_only=True)
class OmoriFit:
    """The rate B + K (t + c)⁻ᵖ after one mainshock, with t and c in days."""

    background_per_day: float
    k: float
    c: float
    p: float
    p_error: float
    """One standard error, for independent earthquakes."""

    def aftershocks(self, near: Floats, far: Floats) -> Floats:
        """Their number between two lags, without the background."""
        return self.k * omori_integral(near, far, self.c, self.p)


def fit_omori(lags: Floats, near: Floats, far: Floats) -> OmoriFit:
    """By maximum likelihood. The lags were watched for from each of `near` to its `far`."""
    from scipy.optimize import minimize  # slow to import

    watched = float((far - near).sum())

    def loss(position: Floats) -> float:
        share, log_c, p = position
        c = math.exp(log_c)
        decay = (lags + c) ** -p / omori_integral(near, far, c, p).sum()
        return -float(np.log((1 - share) / watched + share * decay).mean())

    options = {"ftol": 1e-13, "gtol": 1e-8}
    searches = [
        minimize(loss, [0.5, math.log(c), 1.1], bounds=_BOUNDS, options=options)  # type: ignore[call-overload]
        for c in (1e-4, 3e-2)
    ]
    share, log_c, p = min(searches, key=lambda search: search.fun).x.tolist()
    c = math.exp(log_c)
    background = (1 - share) * len(lags) / watched
    k = share * len(lags) / float(omori_integral(near, far, c, p).sum())
    decay = k * (lags + c) ** -p
    slopes = [np.ones(len(lags)), decay, -p * c * decay / (lags + c), -decay * np.log(lags + c)]
    scores = np.array(slopes) / (background + decay)
    # What is left of p's score, once B, K and c have explained what they can.
    others, own = scores[:-1].T, scores[-1]
    left = own - others @ np.linalg.lstsq(others, own)[0]
    error = 1 / max(float(np.linalg.norm(left)), 1e-9)
    return OmoriFit(background_per_day=background, k=k, c=c, p=p, p_error=error)


def decay_p_value(lags: Floats, near: Floats, far: Floats) -> float:
    """Test a rate that is steady during the first day against one that falls.

    At a steady rate, the share u of the watched time that lies before a lag is uniform, so that
    -Σ ln u has a gamma distribution. No test is stronger against a power law.
    """
    lags = lags[lags <= _DECAY_DAYS]
    if not len(lags):
        return 1.0
    corners = np.unique(np.minimum(np.append(near, far), _DECAY_DAYS))
    watched = (np.clip(corners[:, None], near, far) - near).sum(axis=1)
    shares = np.interp(lags, corners, watched / watched[-1])
    return float(special.gammaincc(len(lags), -np.log(np.maximum(shares, 1e-12)).sum()))
