"""The verdict's section."""

from typing import Any

from dash import html

from ...model.evidence.judgement import Check, Verdict, tested_model, verdict
from ...model.progress import Progress
from ..cache import cached
from ..figures import evidence, style
from ..figures.counts import observed_name
from ..hosting.sweeps import sweep_mapper
from ..jobs import Job
from ..view import View
from ..widgets import chart, grid

_MARKS = {
    True: ("✓", "Yes", "pass"),
    False: ("✕", "No", "fail"),
    None: ("?", "Cannot tell", "open"),
}


def cached_verdict(view: View, progress: Progress) -> Verdict:
    study, tested = view.study, tested_model(view.study, view.parameters)
    return cached(
        study,
        ("verdict", tested),
        lambda: verdict(study, tested, progress=progress, mapper=sweep_mapper()),
    )


def verdict_sentence(found: Verdict) -> html.P:
    return html.P(found.sentence, className=f"verdict {found.outcome.replace(' ', '-')}")


def _check(check: Check) -> html.Li:
    mark, word, kind = _MARKS[check.passed]
    text = [html.B(check.question), html.P(f"{word}. {check.detail}")]
    return html.Li([html.Span(mark, className=f"mark {kind}"), html.Div(text)])


def checklist(found: Verdict) -> list[Any]:
    return [
        verdict_sentence(found),
        html.Ul([_check(check) for check in found.checks], className="checklist"),
    ]


def _show(view: View, progress: Progress) -> list[Any]:
    found, charts = cached_verdict(view, progress), []
    if found.surrogates:
        caption = "The further right the line stands from the bars, the stronger the evidence."
        charts.append(
            chart(evidence.surrogate_ranks(found.surrogates), "Against other years", caption)
        )
    if found.years:
        figure = evidence.yearly_numbers(found.years, observed_name(view.study))
        charts.append(
            chart(figure, "Year by year", "Each forecast has seen only earlier earthquakes.")
        )
    if found.residuals:
        figure = evidence.residual_drift({found.model: (found.residuals, style.FORECAST)})
        charts.append(
            chart(figure, "Residuals", "Under the right model the line stays in the band.")
        )
    return [*checklist(found), grid(*charts, narrow=True)]


VERDICT = Job("verdict", _show)
