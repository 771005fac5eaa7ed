"""A forecast in words: its parameters, its scores, and one plain sentence on what they mean."""

from collections.abc import Callable
from dataclasses import dataclass

from .forecasting import Forecast
from .formats import (
    format_correlation,
    format_count,
    format_gain,
    format_share,
    format_value,
)
from .inference.fitting import FITTED
from .parameters import SPECS, Parameters, why_unused
from .statistics.scores import Scores
from .study import Study

CLEAR_GAIN = 1.05
_FEWEST_TO_JUDGE = 20
_CLOSE_TOTAL = 0.15
_NEXT_TO_NONE = 0.05
_TELLING_SHARE = 0.45


def axis_title(name: str) -> str:
    """
    >>> axis_title("a_sigma_kpa"), axis_title("amplification")
    ('Aσ (kPa)', 'f_r')
    """
    spec = SPECS[name]
    return f"{spec.symbol} ({spec.unit})" if spec.unit else spec.symbol


def describe(parameters: Parameters) -> str:
    """
    >>> describe(Parameters(model="TE"))
    'TE, Aσ 0.156 kPa, Ṡ 0.987 kPa/y, W_soil 3 m'
    """
    values = [
        f"{SPECS[name].symbol} {format_value(getattr(parameters, name))} {SPECS[name].unit}".strip()
        for name in FITTED
        if not why_unused(name, parameters)
    ]
    return ", ".join([parameters.model, *values])


def spelled(name: str, parameters: Parameters) -> str:
    value = getattr(parameters, name)
    return value.replace("_", " ") if isinstance(value, str) else format_value(value)


def differences(parameters: Parameters, study: Study) -> str:
    """Those that are not the study's own and have an effect, as in "Aσ 2 kPa, snow degree day"."""
    derived = () if study.catalog is None else ("background_rate_per_year",)
    return ", ".join(
        f"{spec.symbol or spec.label.lower()} {spelled(name, parameters)} {spec.unit}".strip()
        for name, spec in SPECS.items()
        if getattr(parameters, name) != getattr(study.parameters, name)
        and not (why_unused(name, parameters) or name in derived)
    )


@dataclass(frozen=True)
class ScoreRow:
    """One field of `Scores`, as it is shown."""

    name: str
    label: str
    form: Callable[[float | None], str]
    help: str

    def show(self, scores: Scores) -> str:
        if self.name == "correlation_significance" and (scores.correlation or 0) < 0:
            return "–"  # the paper's formula ignores the sign
        return self.form(getattr(scores, self.name))


SCORE_ROWS = (
    ScoreRow("events", "Earthquakes", format_count, "Counted in the period."),
    ScoreRow("expected", "Expected", format_count, "The number that the forecast gives."),
    ScoreRow(
        "correlation",
        "Correlation",
        format_correlation,
        "How closely the daily counts follow the forecast: 1 is perfectly, and 0 is not at all.",
    ),
    ScoreRow(
        "correlation_significance",
        "Its significance",
        lambda p: "–" if p is None else "≥ 0.999" if p >= 0.999 else f"{p:.3f}",
        "One minus the p-value of a positive correlation, as in Hainzl et al. (2013). It takes "
        "days as independent, which in a swarm they are not, so it overstates the evidence.",
    ),
    ScoreRow(
        "gain_over_best_constant",
        "Probability gain",
        format_gain,
        "How many times better the forecast foresees each earthquake than the best steady rate "
        "does. Above 1 is better.",
    ),
    ScoreRow(
        "timing_gain",
        "Timing gain",
        format_gain,
        "The probability gain once the forecast's total is put right, so that only its timing "
        "counts.",
    ),
    ScoreRow(
        "gain",
        "Gain over fit rate",
        format_gain,
        "The gain over the fit period's mean rate, as in Hainzl et al. (2013). It flatters a "
        "forecast if that period was unusually busy or quiet.",
    ),
)
SCORE_TILES = (
    ScoreRow("expected", "Earthquakes forecast", format_count, ""),
    ScoreRow(
        "correlation",
        "Correlation",
        format_correlation,
        "How closely the daily counts follow the forecast: 1 is perfectly, 0 not at all.",
    ),
    ScoreRow(
        "gain_over_best_constant",
        "Probability gain",
        format_gain,
        "How many times likelier it makes each earthquake than a steady rate does.",
    ),
    ScoreRow(
        "busiest_share",
        "Days for half the earthquakes",
        format_share,
        "Taking the forecast's busiest days first. Chance would need 50\N{NO-BREAK SPACE}%.",
    ),
)
"""The few that lead, each with a meaning that fits under it."""
GAIN_LABELS = {row.name: row.label for row in SCORE_ROWS if "gain" in row.name}


def sizes_counted(study: Study) -> str:
    """To follow a count of the study's earthquakes."""
    return "" if study.min_magnitude is None else f" of magnitude {study.min_magnitude:g} or more"


def describe_timing(scores: Scores) -> str:
    """For a forecast whose timing beats a steady rate."""
    if scores.busiest_share is None or scores.busiest_share > _TELLING_SHARE:
        return "the forecast picks busy days better than a steady rate"
    return (
        f"half of the earthquakes came on the {format_share(scores.busiest_share)} of days that "
        "the forecast marked busiest"
    )


def headline(forecast: Forecast) -> str:
    """Judged on the test period, where the model cannot have been tuned."""
    fit, test = forecast.fit, forecast.test
    expected, events = format_count(test.expected), format_count(test.events)
    opening = "In the simulated test period" if forecast.simulated else "In the test period"
    if test.events is None and forecast.observed is not None:
        return (
            f"{opening} the model expects {expected} earthquakes, but the catalogue covers none "
            "of its days, so nothing checks this."
        )
    if test.events is None:
        return (
            f"The model expects {format_count(fit.expected)} earthquakes in the fit period and "
            f"{expected} in the test period; with no catalogue, nothing checks this."
        )
    if test.gain_over_best_constant is None:
        return f"{opening} the model expects {expected} earthquakes, and none was recorded."
    if test.timing_gain is None or test.expected < _NEXT_TO_NONE:
        return f"{opening} the model expects next to no earthquakes, where {events} happened."
    close = abs(test.expected / test.events - 1) <= _CLOSE_TOTAL
    total = f"it expects {expected} earthquakes where {events} happened"
    if test.events < _FEWEST_TO_JUDGE:
        return (
            f"{opening} {total.replace('it', 'the model', 1)}, which is too few to judge its "
            "timing by."
        )
    if test.timing_gain < 1 / CLEAR_GAIN:
        return f"{opening} the forecast picks busy days worse than a steady rate would; {total}."
    if round(test.timing_gain, 2) < CLEAR_GAIN:
        return f"{opening} the forecast picks busy days no better than a steady rate; {total}."
    timing = f"{opening} {describe_timing(test)}"
    if round(test.gain_over_best_constant, 2) < CLEAR_GAIN:
        return f"{timing}. But {total}, so overall it is no better than a steady rate."
    return f"{timing}, {'and' if close else 'though'} {total}."
