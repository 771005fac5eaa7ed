"""A forecast in words: its parameters, its scores, and one plain sentence on what they mean."""

from collections.abc import Callable
from dataclasses import dataclass

from .forecasting import Forecast
from .formats import format_correlation, format_count, format_gain, format_value
from .inference.fitting import FITTED
from .parameters import SPECS, Parameters, why_unused
from .statistics.scores import Scores

CLEAR_GAIN = 1.05
_FEWEST_TO_JUDGE = 20
_CLOSE_TOTAL = 0.15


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


@dataclass(frozen=True)
class ScoreRow:
    """One field of `Scores`, as it is shown."""

    name: str
    label: str
    form: Callable[[float | None], str]
    help: str

    def show(self, scores: Scores) -> str:
        if self.name == "correlation_significance" and (scores.correlation or 0) < 0:
            return "none: C < 0"  # the paper's formula ignores the sign
        return self.form(getattr(scores, self.name))


SCORE_ROWS = (
    ScoreRow("events", "Earthquakes", format_count, "In the catalogue."),
    ScoreRow("expected", "Expected", format_count, "By the forecast."),
    ScoreRow(
        "correlation",
        "Correlation",
        format_correlation,
        "How well daily counts follow the forecast, from -1 to 1.",
    ),
    ScoreRow(
        "correlation_significance",
        "Paper's significance",
        lambda p: "–" if p is None else "≥ 0.999" if p >= 0.999 else f"{p:.3f}",
        "One minus the p-value of a positive correlation, as published. It takes days as "
        "independent, which in a swarm they are not, so it overstates the evidence.",
    ),
    ScoreRow("gain", "Paper's gain", format_gain, "The gain over the fit period's mean rate."),
    ScoreRow(
        "gain_over_best_constant",
        "Over best constant",
        format_gain,
        "The gain over the scored period's own mean rate.",
    ),
    ScoreRow(
        "timing_gain",
        "Timing gain",
        format_gain,
        "The gain over the best constant, once the forecast's total is put right.",
    ),
)
GAIN_LABELS = {row.name: row.label for row in SCORE_ROWS if "gain" in row.name}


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
    if test.timing_gain is None or test.gain_over_best_constant is None:
        return f"{opening} the model expects {expected} earthquakes, and none was recorded."
    close = abs(test.expected / test.events - 1) <= _CLOSE_TOTAL
    total = f"it expects {expected} earthquakes where {events} happened"
    if test.events < _FEWEST_TO_JUDGE:
        return (
            f"{opening} {total.replace('it', 'the model', 1)}, which is too few to judge its "
            "timing by."
        )
    if test.timing_gain < 1 / CLEAR_GAIN:
        return f"{opening} the forecast times earthquakes worse than a steady rate would; {total}."
    if round(test.timing_gain, 2) < CLEAR_GAIN:
        return f"{opening} the forecast times earthquakes no better than a steady rate; {total}."
    timing = (
        f"{opening} the forecast's timing makes each earthquake {format_gain(test.timing_gain)} "
        "times as probable as a steady rate does"
    )
    if round(test.gain_over_best_constant, 2) < CLEAR_GAIN:
        return f"{timing}, but {total}, so overall it is no better than the best steady rate."
    return f"{timing}, {'and' if close else 'though'} {total}."
