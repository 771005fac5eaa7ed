"""The verdict's sections: the answers, and then how well they hold."""

from typing import Any

from rainquake.components.figures import style, verdicts
from rainquake.components.figures.counts import observed_name
from rainquake.components.hosting.job_process import Outcome
from rainquake.components.page_parts.jobs import Job
from rainquake.components.page_parts.verdict import (
    HEADLINE,
    answer_banner,
    answers,
    cached_robust_verdict,
    checklist,
    fullest_verdict,
    robustness,
    statistics,
)
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import chart, disclosure, grid
from rainquake.model import Verdict
from rainquake.model.progress import Progress


def _model_checks(view: View, found: Verdict) -> Any:
    charts = []
    if found.years:
        figure = verdicts.yearly_numbers(found.years, observed_name(view.study.observations))
        caption = "Each forecast has seen only earlier earthquakes."
        charts.append(chart(figure, "Year by year", caption))
    if found.residuals:
        figure = verdicts.residual_drift({found.model: (found.residuals, style.FORECAST)})
        caption = "Under the right model the line stays in the band."
        charts.append(chart(figure, "Residuals", caption))
    summary = "How far the weather's model carries: forecasts, aftershocks and residuals"
    return disclosure(summary, checklist(found.checks), grid(*charts))


def _answers(view: View, progress: Progress) -> list[Any]:
    found = fullest_verdict(view, progress)
    parts = answers(found)
    if tested := statistics(found):
        parts.append(disclosure("The statistics behind each answer", *tested))
    if found.checks:
        parts.append(_model_checks(view, found))
    return parts


def _robustness(view: View, progress: Progress) -> Outcome:
    """It also adds the count to the headline above."""
    found = cached_robust_verdict(view, progress)
    return Outcome(robustness(found), {HEADLINE: {"children": answer_banner(found.headline)}})


VERDICT = Job("verdict", _answers)
ROBUSTNESS = Job("robustness", _robustness, {"Asking again under each change": 0.0})
