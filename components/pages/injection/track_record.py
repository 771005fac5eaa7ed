"""How the forecasts fared: the longer spans' ranges, and the models' tests."""

from typing import Any

from dash import html

from rainquake.components.figures import replay
from rainquake.components.page_parts.downloads import download_button
from rainquake.components.page_parts.widgets import chart, fold, grid, notice, table, table_row
from rainquake.model import InjectionForecast, Stimulation
from rainquake.model.injection import ranking

CSV_ROUTE = "injection.csv"


def spans_card(stimulation: Stimulation, forecast: InjectionForecast) -> Any:
    """It stands open if a test fails."""
    header, *rows = ranking.replay_rows(stimulation, forecast)
    failures = ranking.describe_failures(stimulation, forecast)
    day, whole_plan = forecast.replays["next_day"], forecast.replays["whole_plan"]
    hollow = "Each point is one start. Open circles are spans with no earthquake."
    cut_short = "A plan that outlasts the catalogue is scored as far as that reaches."
    return fold(
        "Did the forecasts come true?",
        notice(" ".join(failures), "warning"),
        html.P(ranking.describe_replay(whole_plan), className="reading"),
        grid(
            chart(replay.span_ranges(stimulation, day), "The next day", hollow),
            chart(replay.span_ranges(stimulation, whole_plan), "The whole plan", cut_short),
        ),
        table(header, rows, "How each span's forecasts fared"),
        lead="Every forecast of this operation, beside what then came. The spans overlap, so one "
        "surprise makes several misses.",
        opened=bool(failures),
    )


def models_card(stimulation: Stimulation, forecast: InjectionForecast) -> Any:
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
    return fold(
        "Which model forecasts best?",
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
        download_button("Every window as CSV", CSV_ROUTE),
        lead="Each is tested on windows that it had not seen.",
    )
