"""The replay: the traffic light, and the hazard under each plan."""

from functools import lru_cache
from typing import Any

from dash import Dash, Input, Output, Patch, html

from rainquake.components.figures import operation
from rainquake.components.page_parts.controls import (
    DRAGGED,
    RELEASED,
    settings_controls,
    slider,
    view_of,
)
from rainquake.components.page_parts.downloads import File, offer
from rainquake.components.page_parts.unfolding import Unfolding
from rainquake.components.page_parts.view import View
from rainquake.components.page_parts.widgets import (
    bullet_list,
    card,
    chart,
    disclosure,
    notice,
    table,
    when_seen,
)
from rainquake.data.exports.injection import windows_csv
from rainquake.data.exports.results import file_stem
from rainquake.model import (
    Hazard,
    HazardSettings,
    InjectionForecast,
    Stimulation,
    injection_hazard,
)
from rainquake.model.injection import hazard_wording as wording
from rainquake.model.injection.futures import PLANS
from rainquake.model.injection.hazard import largest_as_planned
from rainquake.model.progress import Progress
from rainquake.model.specs import Spec

from .inputs import stimulation_of
from .track_record import CSV_ROUTE, forecast_of, models_card, spans_card

_PREFIX = "hazard_"
_RULES = [
    f"{lamp}_{name}" for lamp in ("amber", "red") for name in ("magnitude", "hours", "percent")
]
_MAIN = (*_RULES, "light", "magnitude", "intensity", "distance_km")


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
    hazards = _hazards_at_hand(stimulation, settings)
    return stimulation, _forecast_at_hand(stimulation), settings, hazards


@lru_cache(maxsize=2)
def _forecast_at_hand(stimulation: Stimulation) -> InjectionForecast:
    """Its futures take megabytes, so all settings share one copy."""
    return forecast_of(stimulation)


@lru_cache(maxsize=4)
def _hazards_at_hand(stimulation: Stimulation, settings: HazardSettings) -> dict[str, Hazard]:
    """Kept in this process, so that the replay slider only has to pick a row."""
    forecast = _forecast_at_hand(stimulation)
    return {plan: injection_hazard(stimulation, forecast, settings, plan) for plan in PLANS}


def _signal(view: View) -> tuple[Any, ...]:
    """The figure's moment, the light's name and class, its rule, and a sentence for each plan."""
    stimulation, _, settings, hazards = _hazards(view)
    issue = _issue(view, stimulation)
    figure = Patch()
    figure["layout"]["shapes"] = operation.moment(stimulation, hazards, settings, issue)
    light = hazards["planned"].lights[issue]
    rule = wording.describe_light(stimulation, hazards["planned"], issue)
    sentences = wording.describe_plans(stimulation, hazards, settings, issue).values()
    unbroken = [sentence.replace(" %", "\N{NO-BREAK SPACE}%") for sentence in sentences]
    return figure, light, f"lamps {light}", rule, *unbroken


def _in_detail(view: View) -> tuple[Any, ...]:
    """The whole figure, the warnings, and the notes."""
    stimulation, forecast, settings, hazards = _hazards(view)
    issue = _issue(view, stimulation)
    planned = hazards["planned"]
    largest = largest_as_planned(stimulation, forecast, planned, settings, issue)
    notes = [
        wording.describe_largest_event(largest, settings),
        *wording.describe_basis(stimulation, forecast, planned, settings, issue),
    ]
    return (
        operation.as_known(stimulation, hazards, settings, issue),
        " ".join(wording.describe_warnings(stimulation, planned, largest, settings, issue)),
        bullet_list(notes),
    )


def _settings(view: View) -> html.Div:
    others = [name for name in HazardSettings.specs() if name not in _MAIN]
    controls = settings_controls(view, HazardSettings, _PREFIX, [*_MAIN, *others])
    return html.Div(controls, className="choices top thirds")


SETTINGS = Unfolding("hazard-settings", _settings)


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
    plans = [
        html.P([html.Strong(f"{label}: "), html.Span(id=f"{plan}-hazard")])
        for plan, label in wording.PLAN_LABELS.items()
    ]
    signal = [
        html.Div(id="light"),
        html.Div([html.P(id="hazard", className="reading large"), *plans]),
    ]
    hours = slider(view, "replay_hours", clock, _usual_hours(stimulation), step=stimulation.hours)
    return card(
        "The operation, as it was known then",
        html.Div(hours, className="choices top"),
        html.Div(signal, id="signal", className="signal"),
        html.P(id="hazard-warnings", className="notice error", role="alert"),
        chart(
            None,
            "Known then, and the choices",
            "To the right of the line, only the planned flow is known. The dashed lines are the "
            "rules for amber and red.",
            height=400,
            id="replay",
        ),
        html.Div(id="hazard-notes"),
        disclosure("Each plan in figures", when_seen("plans-seen", html.Div(id="plans"))),
        disclosure("The light's thresholds, and the hazard's settings", SETTINGS.place()),
        notice(wording.CAUTION, "warning"),
    )


def forecast_cards(view: View, stimulation: Stimulation, progress: Progress) -> list[Any]:
    forecast = forecast_of(stimulation, progress)
    return [
        _replay_card(view, stimulation),
        spans_card(stimulation, forecast),
        models_card(),
    ]


def _windows(view: View) -> File:
    stimulation, forecast, settings, _ = _hazards(view)
    return windows_csv(stimulation, forecast, settings), f"{file_stem(stimulation)}.csv", "text/csv"


def register(app: Dash) -> None:
    offer(app, CSV_ROUTE, _windows)

    @app.callback(
        Output("replay", "figure"),
        Output("light", "children"),
        Output("light", "className"),
        Output("hazard", "children"),
        *(Output(f"{plan}-hazard", "children") for plan in PLANS),
        *DRAGGED,
    )
    def replay_the_operation(*controls: Any) -> tuple[Any, ...]:
        return _signal(view_of(*controls))

    @app.callback(
        Output("replay", "figure", allow_duplicate=True),
        Output("hazard-warnings", "children"),
        Output("hazard-notes", "children"),
        *RELEASED,
        prevent_initial_call="initial_duplicate",
    )
    def redraw_on_release(*controls: Any) -> tuple[Any, ...]:
        return _in_detail(view_of(*controls))

    seen = Input("plans-seen", "data")

    @app.callback(Output("plans", "children"), seen, *RELEASED, prevent_initial_call=True)
    def tabulate_once_unfolded(seen: bool, *controls: Any) -> Any:
        view = view_of(*controls, in_sight=seen)
        stimulation, _, settings, hazards = _hazards(view)
        issue = _issue(view, stimulation)
        header, *rows = wording.hazard_rows(stimulation, hazards, settings, issue)
        return table(header, rows, "Hazard under each plan")
