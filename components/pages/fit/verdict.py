"""The verdict's section."""

from typing import Any

from rainquake.components.figures import style, verdicts
from rainquake.components.figures.counts import observed_name
from rainquake.components.frame.jobs import Job
from rainquake.components.frame.verdict import cached_verdict, checklist
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import chart, grid
from rainquake.model.progress import Progress


def _show(view: View, progress: Progress) -> list[Any]:
    found, charts = cached_verdict(view, progress), []
    if found.surrogates:
        caption = "The further right the line stands from the bars, the stronger the evidence."
        charts.append(
            chart(verdicts.surrogate_ranks(found.surrogates), "Against other years", caption)
        )
    if found.years:
        figure = verdicts.yearly_numbers(found.years, observed_name(view.study))
        charts.append(
            chart(figure, "Year by year", "Each forecast has seen only earlier earthquakes.")
        )
    if found.residuals:
        figure = verdicts.residual_drift({found.model: (found.residuals, style.FORECAST)})
        charts.append(
            chart(figure, "Residuals", "Under the right model the line stays in the band.")
        )
    return [*checklist(found), grid(*charts, narrow=True)]


VERDICT = Job("verdict", _show)
