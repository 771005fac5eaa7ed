"""The folded panels on a whole run: its errors, and its map of mechanisms."""

from typing import Any

from dash import Dash, Input, Output, html

from rainquake.components.figures import beach_balls, error_histograms
from rainquake.components.figures.style import Figure
from rainquake.components.page_parts.controls import RELEASED, view_of
from rainquake.components.page_parts.widgets import chart, fold, grid, loading, when_seen
from rainquake.model import Relocation
from rainquake.model.location import wording
from rainquake.model.location.error_distributions import location_errors
from rainquake.model.location.mechanism_maps import map_mechanisms

from .runs import on_show

_HISTOGRAMS = {
    "horizontal_km": (
        "Error of the epicentre",
        "One standard deviation, from the picks as given and after relocation. The further left "
        "a curve lies, the better.",
    ),
    "depth_km": (
        "Error of the depth",
        "Relocation sharpens a family against its master. As a whole it keeps the master's error.",
    ),
    "rms_s": (
        "Misfit of the arrival times",
        "Of each absolute location, before and after repicking.",
    ),
    "pick_scatter_s": (
        "Agreement of picks within a family",
        "How much the time from one station to another varies among the members. At "
        "Mt. Hochstaufen, 95 % lay under 12 ms after repicking (Kraft et al. 2006).",
    ),
}


def errors_panel(found: Relocation) -> Any:
    if not found.located:
        return None
    charts = [chart(None, *words, id=f"errors-{name}") for name, words in _HISTOGRAMS.items()]
    rows = [grid(*charts[:2]), grid(*charts[2:])]
    return fold(
        "How large are the errors?",
        when_seen("errors-seen", loading(html.Div(rows, className="stack"))),
        lead=wording.describe_errors(location_errors(found)),
    )


def map_panel(found: Relocation) -> Any:
    laid_out = map_mechanisms(found)
    if not laid_out.names:
        return None
    caption = (
        "Lower hemisphere, compression coloured by depth below sea level. A larger ball is a "
        "larger earthquake. One that would hide another is moved aside, and a line leads to a dot "
        "at its epicentre."
    )
    balls = chart(None, "Mechanisms at their epicentres", caption, height=560, id="mechanism-map")
    return fold(
        "Which faults slip where?",
        when_seen("mechanism-map-seen", loading(balls)),
        lead=wording.describe_faulting(laid_out),
    )


def register(app: Dash) -> None:
    histograms = (Output(f"errors-{name}", "figure") for name in _HISTOGRAMS)

    @app.callback(*histograms, Input("errors-seen", "data"), *RELEASED)
    def count_once_in_sight(seen: bool, *controls: Any) -> list[Figure]:
        errors = location_errors(on_show(view_of(*controls, in_sight=seen))[1])
        return [error_histograms.histogram(errors, name) for name in _HISTOGRAMS]

    @app.callback(Output("mechanism-map", "figure"), Input("mechanism-map-seen", "data"), *RELEASED)
    def lay_out_once_in_sight(seen: bool, *controls: Any) -> Figure:
        found = on_show(view_of(*controls, in_sight=seen))[1]
        return beach_balls.on_a_map(map_mechanisms(found))
