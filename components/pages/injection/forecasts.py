"""The replay with its traffic light, and the models' tests."""

from functools import lru_cache
from typing import Any

import flask
from dash import html

from rainquake.components.figures import replay
from rainquake.components.figures.style import Figure
from rainquake.components.frame.controls import settings_controls, slider
from rainquake.components.frame.downloads import attachment, requested_view, with_plain_errors
from rainquake.components.frame.view import View
from rainquake.components.frame.widgets import (
    card,
    chart,
    data,
    fold,
    grid,
    live_chart,
    live_text,
    notice,
    table,
    table_row,
)
from rainquake.components.hosting.cache import cached
from rainquake.data.exports import file_stem
from rainquake.data.stimulations import windows_csv
from rainquake.model.injection import wording
from rainquake.model.injection.experiment import PLANS, InjectionForecast, forecast_injection
from rainquake.model.injection.hazard import Hazard, HazardSettings, injection_hazard
from rainquake.model.injection.stimulation import Stimulation
from rainquake.model.injection.traffic_light import LIGHTS
from rainquake.model.progress import Progress, silent
from rainquake.model.specs import Spec

from .inputs import stimulation_of

CSV_ROUTE = "injection.csv"
_PREFIX = "hazard_"
_MAIN = (
    *(
        "amber_magnitude",
        "amber_hours",
        "amber_percent",
        "red_magnitude",
        "red_hours",
        "red_percent",
    ),
    *("light", "magnitude", "intensity", "distance_km"),
)
_COLUMNS = 5


def _forecast(stimulation: Stimulation, progress: Progress = silent) -> InjectionForecast:
    return cached(stimulation, ("injection",), lambda: forecast_injection(stimulation, progress))


def _windows_on_show(stimulation: Stimulation) -> tuple[int, int]:
    """The slider's ends. A last window that is not yet over has a step of its own."""
    return stimulation.first_issue, stimulation.first_issue + len(stimulation.issue_cells) - 1


def _usual_hours(stimulation: Stimulation) -> int:
    """A day before shut-in, when the decision was open; else the latest."""
    shut_in, (first, last) = stimulation.shut_in_day, _windows_on_show(stimulation)
    window = last if shut_in is None else int((shut_in - 1) / stimulation.window_days)
    return stimulation.hours * min(max(window, first), last)


def _issue(view: View, stimulation: Stimulation) -> int:
    return wording.issue_at(stimulation, view.number("replay_hours", _usual_hours(stimulation)))


def _hazards(
    view: View,
) -> tuple[Stimulation, InjectionForecast, HazardSettings, dict[str, Hazard]]:
    stimulation, settings = stimulation_of(view), view.settings(HazardSettings, _PREFIX)
    forecast, hazards = _at_hand(stimulation, settings)
    return stimulation, forecast, settings, hazards


@lru_cache(maxsize=4)
def _at_hand(
    stimulation: Stimulation, settings: HazardSettings
) -> tuple[InjectionForecast, dict[str, Hazard]]:
    """Kept in this process, so that the replay slider only has to pick a row."""
    forecast = _forecast(stimulation)
    return forecast, {
        plan: injection_hazard(stimulation, forecast, settings, plan) for plan in PLANS
    }


def _signal(view: View) -> Figure:
    stimulation, forecast, settings, hazards = _hazards(view)
    issue = _issue(view, stimulation)
    rows = wording.hazard_rows(hazards, settings, issue)
    texts = {
        f"hazard-{r}-{c}": cell.replace(" %", "\N{NO-BREAK SPACE}%").replace(
            " | ", "\N{NO-BREAK SPACE}|\n"
        )
        for r, row in enumerate(rows)
        for c, cell in enumerate(row)
    }
    texts |= {f"lamp-{lamp}": lamp * (hazards["planned"].lights[issue] == lamp) for lamp in LIGHTS}
    texts["hazard"] = wording.hazard_reading(stimulation, hazards["planned"], settings, issue)
    sizes = wording.size_readings(stimulation, forecast, hazards["planned"], settings, issue)
    texts |= {f"hazard-{key}": text for key, text in sizes.items()}
    return {"texts": texts}


def _replay(view: View) -> Figure:
    stimulation, _, settings, hazards = _hazards(view)
    return replay.as_known(stimulation, hazards, settings, _issue(view, stimulation))


PANELS = {"signal": _signal, "replay": _replay}


def _replay_card(stimulation: Stimulation) -> Any:
    first, last = _windows_on_show(stimulation)
    clock = Spec(
        "Replay: hours since injection began",
        "",
        unit="h",
        low=first * stimulation.hours,
        high=last * stimulation.hours,
        whole=True,
    )
    cells = [[live_text(f"hazard-{r}-{c}") for c in range(_COLUMNS)] for r in range(len(PLANS) + 1)]
    signal = html.Div(
        [
            html.Div(
                [live_text(f"lamp-{lamp}", className=lamp) for lamp in reversed(LIGHTS)],
                className="lamps",
            ),
            live_text("hazard", html.P, className="reading large"),
            table(cells[0], cells[1:], "Hazard under each plan"),
        ],
        className="signal",
        **data(panel="signal", lane="fast", always=""),
    )
    others = [name for name in HazardSettings.specs() if name not in _MAIN]
    return card(
        "The operation, as it was known then",
        html.Div(
            slider("replay_hours", clock, _usual_hours(stimulation), steps=last - first),
            className="choices top",
        ),
        signal,
        live_chart(
            "replay",
            "Known then, and the choices",
            "The flow has a scale of its own. In the tinted time, only the planned flow is "
            "known. The dashed lines are the rules for amber and red.",
            height=340,
        ),
        live_text("hazard-misfit", html.P, className="notice error"),
        html.Ul(
            [live_text(f"hazard-{key}", html.Li) for key in ("largest", "known", "span")],
            className="notes",
        ),
        html.Details(
            [
                html.Summary("The light's thresholds, and the hazard's settings"),
                html.Div(
                    settings_controls(HazardSettings, _PREFIX, [*_MAIN, *others]),
                    className="choices top thirds",
                ),
            ],
            className="folded",
        ),
        notice(wording.CAUTION, "warning"),
    )


def _tests_card(stimulation: Stimulation, forecast: InjectionForecast) -> Any:
    header, *rows = wording.ranking_rows(forecast)
    count = sum(model.refitted for model in forecast.models.values())
    honest = [table_row(rows[0], className="best"), *rows[1:count]]
    hollow = "Open circles are windows with no earthquake."
    return fold(
        "Which model forecasts best?",
        html.P(wording.ranking_reading(forecast), className="reading"),
        grid(
            html.Div(
                [
                    chart(
                        replay.rates(stimulation, forecast, fixed=False),
                        f"Refitted every {stimulation.hours} hours",
                        hollow,
                        height=290,
                    ),
                    table(header, honest, "Refitted models"),
                ],
                className="stack",
            ),
            html.Div(
                [
                    chart(
                        replay.rates(stimulation, forecast, fixed=True),
                        "Fixed from the whole sequence",
                        "These have seen what they forecast.",
                        height=290,
                    ),
                    table(header, rows[count:], "Fixed models"),
                ],
                className="stack",
            ),
        ),
        grid(
            chart(
                replay.weights(stimulation, forecast),
                "The paper's Akaike weights",
                "Earned on earlier windows only.",
                height=220,
            ),
            chart(
                replay.rejections(stimulation, forecast),
                "Rejected windows",
                "The N-test judges the count; the L-test the magnitudes too.",
                height=220,
            ),
        ),
        html.P(
            "A higher log-likelihood is better. Each forecast includes the aftershocks of "
            "earthquakes inside its window.",
            className="lead",
        ),
        html.A("Every window as CSV", href=CSV_ROUTE, className="button", **data(keep=CSV_ROUTE)),
        lead="Each is tested on windows that it had not seen.",
    )


def forecast_cards(stimulation: Stimulation, progress: Progress) -> list[Any]:
    return [_replay_card(stimulation), _tests_card(stimulation, _forecast(stimulation, progress))]


@with_plain_errors
def download() -> flask.Response:
    stimulation, forecast, settings, _ = _hazards(requested_view())
    text = windows_csv(stimulation, forecast, settings)
    return attachment(text, f"{file_stem(stimulation)}.csv", "text/csv")
