"""The aftershock results in words."""

import re

from rainquake.model.constants import SECONDS_PER_DAY
from rainquake.model.statistics.scores import gain_per_event
from rainquake.model.text.language import tr
from rainquake.model.text.number_formats import (
    format_duration,
    format_gain,
    format_p,
    format_ratio,
    format_share,
    format_value,
    to_significant,
)

from .declustering import LEAST_BACKGROUND, Declustering
from .etas_comparison import DECISIVE_LOG_LIKELIHOOD_RATIO, EtasComparison
from .stacking import DECAY_LEVEL, AftershockStack

_CLEAR_AIC = 10.0
_POOR_FIT_P = 0.01
_FEW_IN_A_STACK = 10
_STATUS = {
    "fitted": "fitted to this study",
    "starting guess": "a starting guess, not fitted",
    "what-if": "a what-if, not fitted",
}
_WEATHER_CLASSES = ("RA", "TE", "RA+TE", "ALL")


def describe_declustering(result: Declustering) -> str:
    aftershocks = f"{1 - result.background_share:.0%} of the earthquakes are aftershocks"
    delta_aic = result.aic[None] - result.aic[result.window]
    if result.background_share < LEAST_BACKGROUND:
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


def _rough_share(share: float) -> str:
    return f"under {format_share(0.01)}" if share < 0.01 else f"about {format_share(share)}"


def _describe_stacked_etas(stack: AftershockStack) -> str:
    watched = stack.exposure_days > 0
    total = stack.etas_per_day[watched] @ stack.exposure_days[watched]
    direct = stack.etas_direct_per_day[watched] @ stack.exposure_days[watched]
    counts = (
        f"The stack holds {stack.counts.sum():,} earthquakes. ETAS gives {total:,.0f}, of which "
        f"the mainshocks trigger {direct:,.0f} directly."
    )
    if stack.etas_lost_background:
        return f"{counts} Its fit has lost its background, so do not rely on it."
    return (
        f"{counts} With the aftershocks of smaller earthquakes too, it counts "
        f"{_rough_share(stack.etas_aftershock_share)} of the catalogue as aftershocks."
    )


def _describe_step(stack: AftershockStack) -> str:
    reach = "too few aftershocks, even on all the faults"
    if stack.stepped_share < 1:
        percent = format_value(to_significant(100 * stack.stepped_share, 2))
        reach = f"the fit's aftershocks if {percent} % of the faults feel it"
    return (
        f"Under rate-and-state friction, an assumed step of {stack.stress_step_kpa:,g} kPa gives "
        f"{reach}. The response lasts about {format_duration(stack.relaxation_time_days)} (Aσ and "
        f"Ṡ are {_STATUS[stack.parameter_status]})."
    )


def describe_stack(stack: AftershockStack) -> list[str]:
    """The answer, and then what the Omori fit, ETAS and rate-and-state friction say."""
    count = len(stack.mainshocks)
    mainshocks = "the one mainshock" if count == 1 else f"{count:,} mainshocks"
    mainshocks += f" of magnitude {stack.min_magnitude:g} or more"
    if (omori := stack.omori) is None:
        answer = f"No aftershocks show after {mainshocks}."
        if stack.counts.sum() < _FEW_IN_A_STACK:
            answer += " So small a stack could hide some."
        why = (
            f"The rate does not clearly fall within the first day ({format_p(stack.decay_p)}; it "
            f"takes {DECAY_LEVEL:g} or less). So there is no Omori or rate-and-state curve."
        )
        return [answer, why, _describe_stacked_etas(stack)]
    days = stack.edges_days[-1]
    answer = (
        f"The aftershocks of {mainshocks} make up {_rough_share(stack.aftershock_share)} of "
        f"the catalogue, within {days:g} {'day' if days == 1 else 'days'}."
    )
    fit = (
        f"The Omori fit has p = {omori.p:.2f} ± {omori.p_error:.2f}, c = "
        f"{format_value(omori.c * SECONDS_PER_DAY)} s and K = {format_value(omori.k)}, over a "
        f"background of {format_ratio(omori.background_per_day / stack.mean_per_day)} times the "
        f"mean rate. ETAS has p = {stack.etas.p:.2f} for one generation; later ones and swarms "
        "flatten a stack."
    )
    return [answer, fit, _describe_stacked_etas(stack), _describe_step(stack)]


def weather_adds_clearly(result: EtasComparison) -> bool:
    """Beyond chance, and by enough to show in the gain."""
    gain = gain_per_event(result.weather_adds, max(result.test_events, 1))
    return result.weather_adds > DECISIVE_LOG_LIKELIHOOD_RATIO and round(gain, 2) > 1


def comparison_label(text: str, result: EtasComparison) -> str:
    """With the class in place of "weather", where more than rain or heat drives it."""
    model = result.parameters.model
    return text if model in _WEATHER_CLASSES else re.sub("[Ww]eather", model, text)


def describe_etas_comparison(result: EtasComparison) -> str:
    if not result.test_events:
        return tr("The test period holds no earthquakes to judge by.")
    gain = gain_per_event(result.weather_adds, result.test_events)
    how = tr("clearly better than") if weather_adds_clearly(result) else tr("much like")
    if result.weather_adds < -DECISIVE_LOG_LIKELIHOOD_RATIO and round(gain, 2) < 1:
        how = tr("worse than")
    background = tr("a weather-driven background")
    if (model := result.parameters.model) not in _WEATHER_CLASSES:
        background = tr("a background driven by {model}", model=model)
    return tr(
        "In the test period, ETAS with {background} does {how} plain ETAS: a gain of {gain} for "
        "each earthquake (ΔLL {difference:+,.1f}).",
        background=background,
        how=how,
        gain=format_gain(gain),
        difference=result.weather_adds,
    )
