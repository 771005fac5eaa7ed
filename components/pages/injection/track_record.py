"""How the forecasts fared: the longer spans' ranges, and the models' tests."""

from typing import Any

from dash import html

from rainquake.components.figures import replay
from rainquake.components.hosting.cache import cached
from rainquake.components.page_parts.downloads import download_button
from rainquake.components.page_parts.unfolding import Unfolding
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import (
    chart,
    fold,
    grid,
    notice,
    table,
    table_row,
)
from rainquake.model import InjectionForecast, Stimulation, forecast_injection
from rainquake.model.injection import ranking
from rainquake.model.progress import Progress, ignore_progress

from .inputs import stimulation_of

CSV_ROUTE = "injection.csv"


def forecast_of(
    stimulation: Stimulation, progress: Progress = ignore_progress
) -> InjectionForecast:
    return cached(stimulation, ("injection",), lambda: forecast_injection(stimulation, progress))


def spans_card(stimulation: Stimulation, forecast: InjectionForecast) -> Any:
    """It stands open if a test fails."""
    failures = ranking.describe_failures(stimulation, forecast)
    return fold(
        "Did the forecasts come true?",
        notice(" ".join(failures), "warning"),
        html.P(ranking.describe_replay(forecast.replays["whole_plan"]), className="reading"),
        SPANS.place(),
        lead="Every forecast of this operation, beside what then came.",
        opened=bool(failures),
    )


def _spans(view: View) -> list[Any]:
    stimulation = stimulation_of(view)
    forecast = forecast_of(stimulation)
    header, *rows = ranking.replay_rows(stimulation, forecast)
    day, whole_plan = forecast.replays["next_day"], forecast.replays["whole_plan"]
    overlap = "Each point is one start. The spans overlap, so one surprise makes several misses."
    cut_short = "A plan that outlasts the catalogue is scored as far as that reaches."
    return [
        grid(
            chart(replay.span_ranges(stimulation, day), "The next day", overlap),
            chart(replay.span_ranges(stimulation, whole_plan), "The whole plan", cut_short),
        ),
        table(header, rows, "How each span's forecasts fared"),
    ]


def models_card() -> Any:
    lead = "Each is tested on windows that it had not seen."
    download = download_button("Every window as CSV", CSV_ROUTE)
    return fold("Which model forecasts best?", MODELS.place(), download, lead=lead)


def _models(view: View) -> list[Any]:
    stimulation = stimulation_of(view)
    forecast = forecast_of(stimulation)
    header, *rows = ranking.ranking_rows(forecast)
    count = sum(model.refitted for model in forecast.models.values())
    honest = [table_row(rows[0], className="best"), *rows[1:count]]
    hollow = "Open circles are windows with no earthquake."

    def half(title: str, caption: str, rows: list[Any], *, fixed: bool) -> html.Div:
        drawn = chart(replay.rates(stimulation, forecast, fixed=fixed), title, caption, height=330)
        listed = table(header, rows, "Fixed models" if fixed else "Refitted models")
        return html.Div([drawn, listed], className="stack")

    seen = "These have seen what they forecast."
    earned = "Earned on earlier windows only."
    tests = "The N-test judges the count; the L-test the magnitudes too."
    return [
        html.P(ranking.describe_ranking(forecast), className="reading"),
        grid(
            half(f"Refitted every {stimulation.hours} hours", hollow, honest, fixed=False),
            half("Fixed from the whole sequence", seen, rows[count:], fixed=True),
        ),
        grid(
            chart(replay.weights(stimulation, forecast), "Akaike weights", earned),
            chart(replay.rejections(stimulation, forecast), "Rejected windows", tests),
        ),
        html.P(
            "A higher log-likelihood is better. Each forecast includes the aftershocks of "
            "earthquakes inside its window.",
            className="lead",
        ),
    ]


SPANS = Unfolding("span-replays", _spans)
MODELS = Unfolding("model-tests", _models)
