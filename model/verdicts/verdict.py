"""The verdict on triggering by weather, seasons and tides, with its checklist."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rainquake.model.arguments import checks_arguments
from rainquake.model.constants import SIGNIFICANCE_LEVEL
from rainquake.model.errors import InputError
from rainquake.model.inference.fitting import with_default_fit_values
from rainquake.model.parallel import Mapper, on_all_cores
from rainquake.model.progress import Progress, ignore_progress, partial_progress
from rainquake.model.results import Result, with_source_labels
from rainquake.model.statistics.residuals import Residuals
from rainquake.model.study import Parameters
from rainquake.model.study.model_classes import class_name, other_drivers_in
from rainquake.model.study.study import ScanSelection, Study
from rainquake.model.text import dataframe

from . import wording
from .checks import (
    Check,
    aftershock_check,
    forecast_check,
    model_residuals,
    number_check,
    residual_check,
)
from .effect_size import Effect
from .permutation_test import PERMUTATIONS, PermutationTest, permutation_test, too_short_reason
from .response_grid import response_grid
from .rolling_forecasts import RollingYear, rolling_forecasts
from .seasons import SeasonalTest, seasonal_test
from .tides import TidalTest, no_tidal_test_reason, tidal_test
from .wetness import Forcing, forcing_of

_MIN_SURROGATES = 19
_RAIN = Forcing("rain")


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict(Result):
    """Whether the weather triggers a study's earthquakes, as `verdict` returns it.

    Read its properties `answer`, `p_value` and `effect` first. They rest on the permutation test,
    and the other checks say how far that carries.

    Attributes
    ----------
    outcome : str
        "supported", "not supported" or "too short". The second covers both "no" and "cannot
        tell", which `answer` tells apart.
    sentence : str
        The answer, in words.
    checks : tuple of Check
        The permutation test, the skill of yearly forecasts, their N-test, the comparison with
        ETAS, and the residuals.
    model : str
        The class tested: "RA" for rain or "TE" for heat.
    surrogates : PermutationTest or None
        The permutation test. None if the record is too short.
    years : sequence of RollingYear
        Each year's forecast by a fit to the years before.
    residuals : Residuals or None
        Of the weather model, fitted to the fit and test periods. None under 20 earthquakes.
    events : int
        The number of earthquakes in those periods.
    forcing : Forcing
        The words for the driver. Its `name` is "rain", "water level" or the like.
    meaning : str
        The effect size and the least detectable one, in words. Empty if the record is too short.
    seasons : SeasonalTest or None
        The test for a yearly cycle. None under 20 earthquakes or 4 whole years.
    tides : TidalTest or None
        The test of tidal triggering. None with too few earthquakes or months, or where most
        earthquakes have no time of day.
    other_questions : tuple of Check
        The answers on seasons and on tides.
    search : ScanSelection or None
        The scan that chose this place, if one did. "supported" then also needs q ≤ 0.1.
    simulated : bool
        Whether the data behind it are simulated.
    source_name : str
        The name of those data, if they have one.

    Examples
    --------
    >>> import rainquake as rq
    >>> result = rq.verdict(rq.hochstaufen_example())
    >>> result.outcome
    'supported'
    >>> result.to_frame()["key"].tolist()
    ['surrogates', 'forecasts', 'numbers', 'aftershocks', 'residuals', 'seasons', 'tides']
    """

    outcome: str
    sentence: str
    checks: tuple[Check, ...]
    model: str
    surrogates: PermutationTest | None
    years: Sequence[RollingYear]
    residuals: Residuals | None
    events: int = 0
    forcing: Forcing = _RAIN
    meaning: str = ""
    seasons: SeasonalTest | None = None
    tides: TidalTest | None = None
    other_questions: tuple[Check, ...] = ()
    search: ScanSelection | None = None

    @property
    def answer(self) -> str:
        """One of "yes", "no" (a link large enough to matter is ruled out) and "cannot tell"."""
        return wording.link_answer(self.surrogates, self.search)

    @property
    def effect(self) -> Effect | None:
        """The effect size, or None if the record is too short."""
        return None if self.surrogates is None else self.surrogates.effect

    @property
    def supported(self) -> bool:
        """Whether the outcome is "supported"."""
        return self.outcome == "supported"

    @property
    def p_value(self) -> float | None:
        """That of the permutation test, or None if the record is too short."""
        return None if self.surrogates is None else self.surrogates.p_value

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each check and further question."""
        checks = (*self.checks, *self.other_questions)
        names = ("key", "question", "passed", "detail")
        columns = {name: [getattr(check, name) for check in checks] for name in names}
        return dataframe(columns, simulated=self.simulated)

    def _summary(self) -> dict[str, object]:
        return {
            "answer": self.answer,
            "p_value": self.p_value,
            "sentence": self.sentence,
            "meaning": self.meaning,
            "events": self.events,
            **{check.key: check.detail for check in self.other_questions},
        }


def no_verdict_reason(study: Study) -> str | None:
    if study.catalog is None:
        return "A verdict needs earthquakes, and this study has no catalogue."
    if study.weather is None:
        return (
            "The verdict asks whether wet spells bring earthquakes, and this study has no weather. "
            "The comparison of classes weighs its drivers, but does not rule out chance."
        )
    return None


def describe_untested(parameters: Parameters) -> str:
    """Says so where a class has drivers on which the verdict is silent."""
    if not (others := other_drivers_in(parameters.model)):
        return ""
    return f"The verdict does not test {class_name(others)}. The comparison of classes weighs it."


def parameters_to_refit(study: Study, parameters: Parameters) -> Parameters:
    """For a fit beside aftershocks: the class that the verdict tests, plus the other drivers."""
    drivers = list(parameters.drivers)
    if study.weather:
        tested = parameters_to_test(study, parameters)
        drivers = [*tested.drivers, *other_drivers_in(parameters.model)]
    return with_default_fit_values(parameters).updated(model=class_name(drivers)).without_unused()


def parameters_to_test(study: Study, parameters: Parameters) -> Parameters:
    """Rain alone, unless heat alone was chosen or there is no rain. Nothing is tuned by hand."""
    if study.weather is None:
        raise InputError(no_verdict_reason(study))
    neutral = with_default_fit_values(parameters)
    chosen = neutral.updated(model="RA")
    if parameters.model == "TE" or study.missing_data_reason(chosen):
        chosen = neutral.updated(model="TE")
    if reason := study.missing_data_reason(chosen):
        raise InputError(reason)
    return chosen.without_unused()


@checks_arguments
def verdict(
    study: Study,
    parameters: Parameters | None = None,
    *,
    surrogates: int | None = None,
    seed: int = 0,
    progress: Progress = ignore_progress,
    mapper: Mapper = on_all_cores,
) -> Verdict:
    """Test whether earthquake rates follow the weather, by a permutation test.

    Whole years of weather are shuffled while the catalogue stays fixed, so neither aftershocks
    nor a seasonal cycle can pass for triggering. Over the fit and test periods together,

        p = (1 + permutations that score as high as the real order) / (1 + permutations).

    The score combines three statistics: two on declustered counts, and one on all earthquakes.
    Those counts weigh each earthquake by a fixed Omori law, not by the ETAS fit of `decluster`.
    Once the catalogue covers 7 years, only those years trade their weather. Permutations are
    drawn with replacement, so with n years p also stays above about 1 / n!.

    The verdict also tests for a yearly cycle and for tidal triggering, and checks the model's
    forecasts year by year.

    Parameters
    ----------
    study : Study
        With a catalogue. The test needs 20 earthquakes, 2 years that the catalogue covers, and
        years of weather that allow 100 permutations. With less, the outcome is "too short".
    parameters : Parameters, optional
        By default the study's own. They set how water reaches the faults. Rain is tested, unless
        the class is TE or there is no rain. Aσ, Ṡ and D are searched over, whatever is given.
    surrogates : int, optional
        The number of permutations, from 19 to 9,999, which is the default. The least p-value
        is 1 / (surrogates + 1).
    seed : int, default 0
        Of the random permutations.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.
    mapper : callable, optional
        A `map` that keeps the order, over which the yearly refits are spread. By default they run
        on all cores.

    Returns
    -------
    Verdict
        The answer and its p-value, the size of the effect, and the further checks.

    Raises
    ------
    InputError
        If the study has no catalogue or lacks the weather series to test, or if `surrogates` or
        `seed` is out of range.

    References
    ----------
    Hainzl, S., Ben-Zion, Y., Cattania, C. and Wassermann, J. (2013). Testing atmospheric and
    tidal earthquake triggering at Mt. Hochstaufen, Germany. J. Geophys. Res. Solid Earth 118.
    doi:10.1002/jgrb.50387. The model is theirs; the permutation test is not.

    Examples
    --------
    >>> import rainquake as rq
    >>> result = rq.verdict(rq.hochstaufen_example())
    >>> result.answer
    'yes'
    >>> result.p_value < 0.05
    True
    """
    if reason := no_verdict_reason(study):
        raise InputError(reason)
    surrogates = PERMUTATIONS if surrogates is None else surrogates
    if not isinstance(surrogates, int | np.integer) or not isinstance(seed, int | np.integer):
        raise InputError("surrogates and seed must be whole numbers, such as 999 and 0.")
    if not _MIN_SURROGATES <= surrogates <= PERMUTATIONS or seed < 0:
        limits = f"from {_MIN_SURROGATES} to {PERMUTATIONS}"
        raise InputError(f"The surrogates must number {limits}, and the seed be 0 or more.")
    base = parameters_to_test(study, parameters or study.parameters)
    forcing = forcing_of(study.needed_weather, base)
    too_short = too_short_reason(study, base)
    grid = response_grid(study, base)
    test = None if too_short else permutation_test(study, base, surrogates, seed, grid)
    progress(0.15)
    seasons = seasonal_test(study)
    no_tides = no_tidal_test_reason(study)
    tides = None if no_tides else tidal_test(study, parameters or study.parameters, seed)
    years = rolling_forecasts(study, base, partial_progress(progress, 0.25, 0.6), grid, mapper)
    rescaled = model_residuals(study, grid)
    checks = [
        wording.permutation_check(test, forcing, too_short),
        forecast_check(years),
        number_check(years),
        aftershock_check(study, base, partial_progress(progress, 0.65, 1)),
        residual_check(rescaled),
    ]
    noun = "simulated earthquakes" if study.simulated else "earthquakes"
    significant = test is not None and test.p_value <= SIGNIFICANCE_LEVEL
    if test is None:
        outcome = "too short"
        sentence = f"This record is too short to tell: {too_short}."
        meaning = ""
        checks = [replace(check, passed=None) for check in checks]
    else:
        supported = wording.link_answer(test, study.search) == "yes"
        outcome = "supported" if supported else "not supported"
        sentence = wording.describe_link(test, forcing, noun, checks, study.search)
        meaning = wording.describe_effect(test.effect, forcing, noun, supported=significant)
    if study.search:
        sentence += f" {wording.describe_search(study.search, significant=significant)}"
    result = Verdict(
        search=study.search,
        outcome=outcome,
        sentence=sentence,
        checks=tuple(checks),
        model=base.model,
        surrogates=test,
        years=years,
        residuals=rescaled,
        events=int(study.daily_counts[study.periods.scored].sum()),
        forcing=forcing,
        meaning=meaning,
        seasons=seasons,
        tides=tides,
        other_questions=(wording.seasonal_check(seasons), wording.tidal_check(tides, no_tides)),
    )
    return with_source_labels(result, study)
