"""One row for each of several studies: its verdict, its effect and its fitted parameters."""

from rainquake.model.forecasts.forecast import Forecast
from rainquake.model.study import Study
from rainquake.model.study.parameters import DIFFUSIVITY, unused_reason
from rainquake.model.text.number_formats import format_bare_p, format_q, format_ratio, format_value

from .headline import standing_links, subjects_of
from .verdict import Verdict

HEADER = (
    "Study",
    "Earthquakes",
    "Follow",
    "Wet spells",
    "p",
    "Effect",
    "95 % range",
    "Detectable",
    "Model",
    "Aσ (kPa)",
    "t_a (days)",
    "D (m²/s)",
)
CAUTION = (
    "“Follow” allows for all the questions of a verdict; the figures beside it are for wet spells. "
    "Among twenty studies with no link, one gets a “yes” by chance. Parameters mean little "
    "without one."
)


def _followed(verdict: Verdict) -> str:
    if links := standing_links(verdict.findings):
        return subjects_of(links)
    if verdict.findings["seasons"].supported:
        return "a season, of unknown cause"
    return "not tested" if verdict.headline.p_value is None else "nothing clear"


def comparison_row(study: Study, verdict: Verdict, fitted: Forecast | None) -> list[str]:
    evidence = parameters = ["–"] * 4
    if test := verdict.surrogates:
        effect = test.effect
        p = format_bare_p(test.p_value, at_floor=test.at_floor)
        interval = f"{format_ratio(effect.low)} to {format_ratio(effect.high)}"
        evidence = [p, format_ratio(effect.ratio), interval, format_ratio(effect.detectable)]
    if fitted:
        best = fitted.parameters
        values = best.a_sigma_kpa, best.relaxation_time_days, best.diffusivity_m2_per_s
        parameters = [best.model, *map(format_value, values)]
        if unused_reason(DIFFUSIVITY, best):
            parameters[-1] = "–"
    name = study.name
    if study.simulated and "simulated" not in name.lower():
        name += " (simulated)"
    search = f" (by a search, {format_q(study.search.q_value)})" if study.search else ""
    wet_spells = verdict.findings["wet_spells"].answer + search if test else "not tested"
    return [name, f"{verdict.events:,}", _followed(verdict), wet_spells, *evidence, *parameters]
