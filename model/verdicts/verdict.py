"""The verdict: a checklist under one plain sentence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy import special

from rainquake.model.aftershocks.joint import DECISIVE, compare_with_aftershocks
from rainquake.model.aftershocks.wording import contest_reading
from rainquake.model.constants import LEVEL
from rainquake.model.cores import Mapper, on_all_cores
from rainquake.model.errors import InputError
from rainquake.model.forecasting import forecast
from rainquake.model.formats import format_gain, format_p
from rainquake.model.inference.fitting import best_fit, untuned
from rainquake.model.inference.likelihood import Likelihood
from rainquake.model.parameters import Parameters, series_needed
from rainquake.model.progress import Progress, silent, stage
from rainquake.model.records import WEATHER_SERIES
from rainquake.model.statistics.dispersion import rescaled_times
from rainquake.model.statistics.residuals import Residuals, residuals
from rainquake.model.study import Study
from rainquake.model.wording import CLEAR_GAIN

from .rolling import RollingYear, rolling_forecasts
from .surrogates import MIN_EVENTS, SURROGATES, SurrogateTest, surrogate_test, why_too_short

_SURROGATE_RANGE = (19, 9999)


@dataclass(frozen=True)
class Check:
    key: str
    question: str
    passed: bool | None
    """None where the record is too short to ask."""
    detail: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    """`supported` rests on the surrogate test alone. The other checks say how far it carries."""

    outcome: str
    """"supported", "not supported" or "too short"."""
    sentence: str
    checks: tuple[Check, ...]
    model: str
    surrogates: SurrogateTest | None
    years: Sequence[RollingYear]
    residuals: Residuals | None

    @property
    def supported(self) -> bool:
        return self.outcome == "supported"

    @property
    def p_value(self) -> float | None:
        return None if self.surrogates is None else self.surrogates.p_value


def tested_model(study: Study, parameters: Parameters) -> Parameters:
    """Rain alone, unless heat alone was chosen or there is no rain. Nothing is tuned by hand."""
    neutral = untuned(parameters)
    rain = neutral.updated(model="RA")
    chosen = (
        neutral.updated(model="TE") if parameters.model == "TE" or study.why_not(rain) else rain
    )
    if reason := study.why_not(chosen):
        raise InputError(reason)
    return chosen.without_unused()


def verdict(
    study: Study,
    parameters: Parameters | None = None,
    *,
    surrogates: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
    mapper: Mapper = on_all_cores,
) -> Verdict:
    """Does the weather explain this catalogue, over the fit and test periods together?"""
    if study.catalog is None:
        raise InputError("A verdict needs earthquakes, and this study has no catalogue.")
    if (
        not _SURROGATE_RANGE[0]
        <= (SURROGATES if surrogates is None else surrogates)
        <= _SURROGATE_RANGE[1]
        or seed < 0
    ):
        raise InputError(
            "The surrogates must number from {} to {}, and the seed be 0 or more.".format(
                *_SURROGATE_RANGE
            )
        )
    base = tested_model(study, parameters or study.parameters)
    driver = WEATHER_SERIES[series_needed(base, base.drivers[0])[0]]
    lacking = why_too_short(study)
    test = (
        None
        if lacking
        else surrogate_test(study, base, surrogates, seed, stage(progress, 0, 0.6), mapper)
    )
    years = rolling_forecasts(study, base, stage(progress, 0.6, 0.9))
    rescaled = _residuals(study, base)
    checks = (
        _surrogate_check(test, driver, lacking),
        _forecast_check(years),
        _number_check(years),
        _aftershock_check(study, base),
        _residual_check(rescaled),
    )
    quakes = "simulated earthquakes" if study.simulated else "earthquakes"
    if test is None:
        outcome, sentence = "too short", f"This record is too short to tell: {lacking}."
    elif test.p_value > LEVEL:
        outcome = "not supported"
        close = test.p_value <= 2 * LEVEL
        answer, often = ("No, narrowly", "sometimes") if close else ("No", "often")
        sentence = (
            f"{answer}: the actual {driver} fits these {quakes} no better than the {driver} of "
            "other "
            f"years {often} does ({format_p(test.p_value)})."
        )
    else:
        outcome = "supported"
        answer = "Yes, narrowly" if test.p_value > LEVEL / 2 else "Yes"
        sentence = (
            f"{answer}: the actual {driver} explains the timing of these {quakes} better than "
            "the "
            f"{driver} of other years ({format_p(test.p_value)}){_reservation(checks)}."
        )
    return Verdict(
        outcome=outcome,
        sentence=sentence,
        checks=checks,
        model=base.model,
        surrogates=test,
        years=years,
        residuals=rescaled,
    )


def _reservation(checks: Sequence[Check]) -> str:
    doubts = {
        "forecasts": ", but its forecasts of later years are no better than a steady rate",
        "aftershocks": ", but it adds nothing clear to a forecast from aftershocks",
        "numbers": ", though it often misses how many a year brings",
        "residuals": ", though it is not all that drives them",
    }
    failed = {check.key for check in checks if check.passed is False}
    return next((words for key, words in doubts.items() if key in failed), "")


def _residuals(study: Study, base: Parameters) -> Residuals | None:
    scored = study.periods.scored
    likelihood = Likelihood(study, scored)
    if likelihood.events < MIN_EVENTS:
        return None
    expected = forecast(study, best_fit(likelihood, base)[0]).expected[scored]
    expected = expected * (likelihood.events / expected.sum())
    return residuals(
        rescaled_times(expected, likelihood.event_days - scored.start), likelihood.events
    )


def _surrogate_check(test: SurrogateTest | None, driver: str, lacking: str | None) -> Check:
    question = f"Does the actual {driver} fit better than other years' {driver}?"
    if test is None:
        return Check("surrogates", question, None, f"Too short: {lacking}.")
    as_good = int((test.surrogates >= test.real - 1e-6).sum())
    detail = (
        f"{as_good} of {len(test.surrogates)} reorderings of the {test.years} years of weather fit "
        f"as well ({format_p(test.p_value)}). This check decides."
    )
    return Check("surrogates", question, test.p_value <= LEVEL, detail)


def pooled_gain(years: Sequence[RollingYear], name: str) -> float | None:
    """A gain for each earthquake, over all the years that have any."""
    scored = [
        (year.scores.events or 0, getattr(year.scores, name))
        for year in years
        if year.scores.events
    ]
    if not scored:
        return None
    logs = sum(events * math.log(max(gain, 1e-300)) for events, gain in scored)
    if name == "gain":
        # A year without earthquakes has no gain of its own, yet its forecast counts.
        logs += sum(
            year.steady_expected - year.scores.expected for year in years if not year.scores.events
        )
    return math.exp(min(logs / sum(events for events, _ in scored), 700))


def _forecast_check(years: Sequence[RollingYear]) -> Check:
    question = "Refitted year by year, does it forecast the next year?"
    gain, timing = pooled_gain(years, "gain"), pooled_gain(years, "timing_gain")
    if gain is None or timing is None:
        return Check(
            "forecasts", question, None, "No whole year with earthquakes follows a fitted one."
        )
    detail = (
        f"Its gain over the past mean rate is {format_gain(gain)}, and its timing gain within a "
        "year "
        f"{format_gain(timing)}; above 1 is better. Years forecast: {len(years)}."
    )
    return Check("forecasts", question, min(gain, timing) >= CLEAR_GAIN, detail)


def _number_check(years: Sequence[RollingYear]) -> Check:
    question = "Do those forecasts get each year's number right?"
    if not years:
        return Check("numbers", question, None, "No whole year follows a fitted one.")
    misses = sum(not year.count_is_consistent for year in years)
    by_chance = float(special.bdtrc(misses - 1, len(years), LEVEL))
    detail = f"Years outside the 95 % range, which allows for clustering: {misses} of {len(years)}."
    return Check("numbers", question, by_chance > LEVEL + 1e-9, detail)


def _aftershock_check(study: Study, base: Parameters) -> Check:
    question = "Does weather add to what aftershocks explain?"
    try:
        contest = compare_with_aftershocks(study, base)
    except InputError as error:
        return Check("aftershocks", question, None, f"The fit period is too thin. {error}")
    passed = contest.weather_adds > DECISIVE if contest.test_events else None
    return Check("aftershocks", question, passed, contest_reading(contest))


def _residual_check(found: Residuals | None) -> Check:
    question = "Is what the weather leaves unexplained pure chance?"
    if found is None:
        return Check("residuals", question, None, f"This needs {MIN_EVENTS} earthquakes.")
    spread = "spread evenly" if found.p_even >= LEVEL else "drift"
    gaps = "come independently" if found.p_independent >= LEVEL else "cluster, as aftershocks do"
    detail = (
        f"In rescaled time the earthquakes {spread} ({format_p(found.p_even)}) "
        f"and {gaps} ({format_p(found.p_independent)})."
    )
    return Check("residuals", question, min(found.p_even, found.p_independent) >= LEVEL, detail)
