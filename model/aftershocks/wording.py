"""The aftershock results in words."""

import re

from rainquake.model.statistics.scores import gain_per_event
from rainquake.model.text.number_formats import format_gain

from .declustering import Declustering
from .etas_comparison import DECISIVE_LOG_LIKELIHOOD_RATIO, EtasComparison

_CLEAR_AIC = 10.0
_LEAST_BACKGROUND = 0.01
_POOR_FIT_P = 0.01


def describe_declustering(result: Declustering) -> str:
    aftershocks = f"{1 - result.background_share:.0%} of the earthquakes are aftershocks"
    delta_aic = result.aic[None] - result.aic[result.window]
    if result.background_share < _LEAST_BACKGROUND:
        return (
            "ETAS cannot split this catalogue: the fit has lost its background, and calls nearly "
            "everything an aftershock. A drifting rate or completeness does that."
        )
    misfit = ""
    residuals = result.changing_residuals
    if min(residuals.p_even, residuals.p_independent) < _POOR_FIT_P:
        misfit = " The residuals show a poor fit, so take these shares as rough."
    if delta_aic < _CLEAR_AIC:
        opening = "A changing background is not clearly better than a steady one"
        return f"{opening}, and {aftershocks}.{misfit}"
    return (
        f"The background changes with time (AIC lower by {delta_aic:,.0f}, smoothed over "
        f"{result.window} events), which points to forcing from outside. Then {aftershocks}; a "
        f"steady background would make it {1 - result.steady_background_share:.0%}.{misfit}"
    )


def weather_adds_clearly(result: EtasComparison) -> bool:
    """Beyond chance, and by enough to show in the gain."""
    gain = gain_per_event(result.weather_adds, max(result.test_events, 1))
    return result.weather_adds > DECISIVE_LOG_LIKELIHOOD_RATIO and round(gain, 2) > 1


def comparison_label(text: str, result: EtasComparison) -> str:
    """With the class in place of "weather", where more than rain or heat drives it."""
    model = result.parameters.model
    return text if model in ("RA", "TE", "RA+TE", "ALL") else re.sub("[Ww]eather", model, text)


def describe_etas_comparison(result: EtasComparison) -> str:
    if not result.test_events:
        return "The test period holds no earthquakes to judge by."
    gain = gain_per_event(result.weather_adds, result.test_events)
    how = "clearly better than" if weather_adds_clearly(result) else "much like"
    if result.weather_adds < -DECISIVE_LOG_LIKELIHOOD_RATIO and round(gain, 2) < 1:
        how = "worse than"
    driver = comparison_label("weather", result)
    background = f"a background driven by {driver}"
    if driver == "weather":
        background = "a weather-driven background"
    return (
        f"In the test period, ETAS with {background} does {how} plain ETAS: a gain "
        f"of {format_gain(gain)} for each earthquake (ΔLL {result.weather_adds:+,.1f})."
    )
