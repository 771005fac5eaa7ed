"""What an injection's forecasts were, and how they fared in their tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from rainquake.model.arrays import Flags, Floats, Integers, Times
from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.results import Result
from rainquake.model.statistics.negative_binomial import NegativeBinomialMixture
from rainquake.model.text import dataframe

from .span_replays import SpanReplay
from .stimulation import Stimulation

ENSEMBLE = "ensemble"
COMBINED = "combined"
FIXED = "_fixed"


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelRecord(Result):
    """One rate model's forecasts and consistency tests, with a value for each scored window.

    Attributes
    ----------
    label : str
        The model's name, for display.
    refitted : bool
        Whether each forecast is from the past alone. If not, the parameters are from the whole
        sequence, so the model has seen what it forecasts.
    expected : ndarray
        The number of earthquakes forecast.
    log_likelihoods : ndarray
        Of the observed counts, joint over the magnitude bins.
    n_test : ndarray
        The smaller of P(N ≥ n) and P(N ≤ n), for the observed count n.
    l_test : ndarray
        γ: the share of simulated catalogues whose log-likelihood is no higher than the observed.
    parameters : mapping of str to float
        Those of its last fit, with any unit in the key. Empty for a mixture of models.
    stimulation : Stimulation or None
        The one behind it, for the table and the figure.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.

    References
    ----------
    Schorlemmer, D., Gerstenberger, M. C., Wiemer, S., Jackson, D. D. and Rhoades, D. A. (2007).
    Earthquake likelihood model testing. Seismol. Res. Lett. 78, 17-29. doi:10.1785/gssrl.78.1.17.

    Examples
    --------
    >>> import rainquake as rq
    >>> from dataclasses import replace
    >>> stimulation = replace(rq.data.stimulation_example(), days=2.5)
    >>> forecast = rq.forecast_injection(stimulation)
    >>> shapiro = forecast.models["shapiro"]
    >>> sorted(shapiro.parameters)
    ['decay_exponent', 'per_m3', 'seismogenic_index']
    >>> shapiro.refitted, forecast.models["shapiro_fixed"].refitted
    (True, False)
    """

    label: str
    refitted: bool
    expected: Floats
    log_likelihoods: Floats
    n_test: Floats
    l_test: Floats
    parameters: Mapping[str, float]
    stimulation: Stimulation | None = field(default=None, repr=False)

    @property
    def log_likelihood(self) -> float:
        """The joint log-likelihood of all scored windows."""
        return float(self.log_likelihoods.sum())

    @property
    def n_rejected(self) -> Flags:
        """Whether the N-test rejects each window, with `n_test` below 0.025."""
        return self.n_test < SIGNIFICANCE_LEVEL / 2

    @property
    def l_rejected(self) -> Flags:
        """Whether the L-test rejects each window, with `l_test` below 0.025."""
        return self.l_test < SIGNIFICANCE_LEVEL / 2

    @property
    def n_test_rejection_ratio(self) -> float:
        """The share of the windows that the N-test rejects."""
        return float(self.n_rejected.mean())

    @property
    def l_test_rejection_ratio(self) -> float:
        """The share of the windows that the L-test rejects."""
        return float(self.l_rejected.mean())


@dataclass(frozen=True, eq=False, kw_only=True)
class InjectionForecast(Result):
    """Every model's forecasts of a stimulation, as `forecast_injection` returns them.

    A forecast is issued at each edge of the scored windows, and at the end of the data. Counts
    are of earthquakes from the completeness magnitude up. The plans are "planned", "halved" and
    "shut_in", each from that issue on.

    Attributes
    ----------
    issued : ndarray of datetime64
        The time of each issue, in UTC.
    observed : ndarray
        The count in each scored window.
    models : mapping of str to ModelRecord
        "ensemble", "combined", and the five rate models, each also with the suffix "_fixed".
    weights : mapping of str to ndarray
        The Akaike weight in "combined" of each refitted model, at each issue.
    b_values : ndarray
        The b-value as known at each issue.
    ahead : mapping of str to ndarray, shape (issues, 2)
        By plan, the expected count in the next window and in the next day.
    counts : mapping of str to sequence, default empty
        By plan, the law of the count in three spans: those two, and the rest of the plan with the
        14 days after it. Each is a mixture with one component for each simulated future.
    ranges : mapping of str to ndarray, shape (issues, 3, 3), default empty
        By plan and span, the count's 5, 50 and 95 % quantiles.
    replays : mapping of str to SpanReplay, default empty
        For "next_window", "next_day" and "whole_plan": the ranges as planned, beside what came.
    stimulation : Stimulation or None
        The one behind it, for the table and the figure.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.

    Examples
    --------
    >>> import rainquake as rq
    >>> from dataclasses import replace
    >>> stimulation = replace(rq.data.stimulation_example(), days=2.5)
    >>> forecast = rq.forecast_injection(stimulation)
    >>> len(forecast.issued) - len(forecast.observed)  # the last forecast has no outcome yet
    1
    >>> bool(forecast.ahead["shut_in"][-1, 1] < forecast.ahead["planned"][-1, 1])
    True
    """

    issued: Times
    observed: Integers
    models: Mapping[str, ModelRecord]
    weights: Mapping[str, Floats]
    b_values: Floats
    ahead: Mapping[str, Floats]
    counts: Mapping[str, Sequence[NegativeBinomialMixture]] = field(default_factory=dict)
    ranges: Mapping[str, Floats] = field(default_factory=dict)
    replays: Mapping[str, SpanReplay] = field(default_factory=dict)
    stimulation: Stimulation | None = field(default=None, repr=False)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate each model's expected count, with one row for each scored window."""
        windows = len(self.observed)
        expected = {f"{key}_events": model.expected[:windows] for key, model in self.models.items()}
        columns = {"start": self.issued[:windows], "observed_events": self.observed, **expected}
        return dataframe(columns, simulated=self.simulated)
