"""The verdict as the Fit, Outlook and Present pages and the report share it."""

from typing import Any

from dash import html

from rainquake.components.hosting.cache import cached
from rainquake.components.hosting.sweeps import sweep_mapper
from rainquake.model.progress import Progress
from rainquake.model.verdicts.verdict import Check, Verdict, tested_model, verdict

from .view import View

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
