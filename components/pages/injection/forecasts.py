"""The replay with its traffic light, and the models' tests."""

from functools import lru_cache
from typing import Any

from dash import Dash, Output, html

from rainquake.components.figures import replay
from rainquake.components.hosting.cache import cached
from rainquake.components.page_parts.controls import (
    DRAGGED,
    RELEASED,
    settings_controls,
    slider,
    view_of,
)
from rainquake.components.page_parts.downloads import File, download_button, offer
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import (
    bullet_list,
    card,
    chart,
    disclosure,
    fold,
    grid,
    notice,
    table,
    table_row,
)
from rainquake.data.exports.injection import windows_csv
from rainquake.data.exports.results import file_stem
from rainquake.model import (
    Hazard,
    HazardSettings,
    InjectionForecast,
    Stimulation,
    forecast_injection,
    injection_hazard,
)
from rainquake.model.injection import wording
from rainquake.model.injection.futures import PLANS
from rainquake.model.progress import Progress, ignore_progress
from rainquake.model.specs import Spec

from .inputs import stimulation_of

_CSV_ROUTE = "injection.csv"
_PREFIX = "hazard_"
_RULES = [
    f"{lamp}_{name}" for lamp in ("amber", "red") for name in ("magnitude", "hours", "percent")
]
_MAIN = (*_RULES, "light", "magnitude", "intensity", "distance_km")


def _forecast(stimulation: Stimulation, progress: Progress = ignore_progress) -> InjectionForecast:
    return cached(stimulation, ("injection",), lambda: forecast_injection(stimulation, progress))


def _windows_on_show(stimulation: Stimulation) -> tuple[int, int]:
    """The slider's ends. A last window that is not yet over has a step of its own."""
    return stimulation.first_issue, stimulation.first_issue + len(stimulation.issue_cells) - 1


def _usual_hours(stimulation: Stimulation) -> int:
    """A day before shut-in, when the decision was open; else the latest."""
    shut_in = stimulation.shut_in_day
    first, last = _windows_on_show(stimulation)
    window = last if shut_in is None else int((shut_in - 1) / stimulation.window_days)
    return stimulation.hours * min(max(window, first), last)


def _issue(view: View, stimulation: Stimulation) -> int:
    return wording.issue_at(stimulation, view.number("replay_hours", _usual_hours(stimulation)))


def _hazards(
    view: View,
) -> tuple[Stimulation, InjectionForecast, HazardSettings, dict[str, Hazard]]:
    stimulation = stimulation_of(view)
    settings = view.settings(HazardSettings, _PREFIX)
    forecast, hazards = _at_hand(stimulation, settings)
    return stimulation, forecast, settings, hazards


@lru_cache(maxsize=4)
def _at_hand(
    stimulation: Stimulation, settings: HazardSettings
) -> tuple[InjectionForecast, dict[str, Hazard]]:
    """Kept in this process, so that the replay slider only has to pick a row."""
    forecast = _forecast(stimulation)
    hazards = {plan: injection_hazard(stimulation, forecast, settings, plan) for plan in PLANS}
    return forecast, hazards


def _as_known(view: View) -> tuple[Any, ...]:
    """The figure, the light's name and class, and its reading."""
    stimulation, _, settings, hazards = _hazards(view)
    issue = _issue(view, stimulation)
    planned = hazards["planned"]
    figure = replay.as_known(stimulation, hazards, settings, issue)
    light = planned.lights[issue]
    reading = wording.describe_hazard(stimulation, planned, settings, issue)
    return figure, light, f"lamps {light}", reading


def _in_detail(view: View) -> tuple[Any, Any]:
    """The table of plans, and the notes beneath the figure."""
    stimulation, forecast, settings, hazards = _hazards(view)
    issue = _issue(view, stimulation)
    unbroken = "\N{NO-BREAK SPACE}"
    header, *rows = [
        [cell.replace(" %", f"{unbroken}%").replace(" | ", f"{unbroken}|\n") for cell in row]
        for row in wording.hazard_rows(hazards, settings, issue)
    ]
    planned = hazards["planned"]
    largest = wording.describe_largest_event(stimulation, forecast, planned, settings, issue)
    notes = bullet_list(largest[key] for key in ("largest", "known", "span"))
    misfit = notice(largest["misfit"], "error")
    return table(header, rows, "Hazard under each plan"), [misfit, notes]


def _replay_card(view: View, stimulation: Stimulation) -> Any:
    first, last = _windows_on_show(stimulation)
    clock = Spec(
        "Replay: hours since injection began",
        "",
        unit="h",
        low=first * stimulation.hours,
        high=last * stimulation.hours,
        whole=True,
    )
    signal = [
        html.Div(id="light"),
        html.P(id="hazard", className="reading large"),
        html.Div(id="plans"),
    ]
    others = [name for name in HazardSettings.specs() if name not in _MAIN]
    hours = slider(view, "replay_hours", clock, _usual_hours(stimulation), step=stimulation.hours)
    settings = settings_controls(view, HazardSettings, _PREFIX, [*_MAIN, *others])
    return card(
        "The operation, as it was known then",
        html.Div(hours, className="choices top"),
        html.Div(signal, id="signal", className="signal"),
        chart(
            None,
            "Known then, and the choices",
            "The flow has a scale of its own. In the tinted time, only the planned flow is "
            "known. The dashed lines are the rules for amber and red.",
            height=360,
            id="replay",
        ),
        html.Div(id="hazard-notes", className="stack"),
        disclosure(
            "The light's thresholds, and the hazard's settings",
            html.Div(settings, className="choices top thirds"),
        ),
        notice(wording.CAUTION, "warning"),
    )


def _tests_card(stimulation: Stimulation, forecast: InjectionForecast) -> Any:
    header, *rows = wording.ranking_rows(forecast)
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
        html.P(wording.describe_ranking(forecast), className="reading"),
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
        download_button("Every window as CSV", _CSV_ROUTE),
        lead="Each is tested on windows that it had not seen.",
    )


def forecast_cards(view: View, stimulation: Stimulation, progress: Progress) -> list[Any]:
    tests = _tests_card(stimulation, _forecast(stimulation, progress))
    return [_replay_card(view, stimulation), tests]


def _windows(view: View) -> File:
    stimulation, forecast, settings, _ = _hazards(view)
    return windows_csv(stimulation, forecast, settings), f"{file_stem(stimulation)}.csv", "text/csv"


def register(app: Dash) -> None:
    offer(app, _CSV_ROUTE, _windows)

    light = Output("light", "children"), Output("light", "className"), Output("hazard", "children")

    @app.callback(Output("replay", "figure"), *light, *DRAGGED)
    def replay_the_operation(*controls: Any) -> tuple[Any, ...]:
        return _as_known(view_of(*controls))

    @app.callback(Output("plans", "children"), Output("hazard-notes", "children"), *RELEASED)
    def weigh_the_plans(*controls: Any) -> tuple[Any, Any]:
        return _in_detail(view_of(*controls))
