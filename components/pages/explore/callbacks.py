"""The Dash callbacks that wire the sliders to the cached model.

    slider → request store → callback → model, through the cache → answer store → clientside draw

Every control writes to the one request store, since Dash's cost for a move grows with the inputs
and components that it tracks. A new slider therefore needs no change here.
"""

from typing import Any

from dash import Dash, Input, Output, dcc

from rainquake.components.frame.panels import DRAW, changed_traces

from .panels import PANELS

VIEW, TRACES = "explore-fast-request", "explore-fast-answer"
VIEW_AT_REST, SLOW_TRACES = "explore-slow-request", "explore-slow-answer"


def stores() -> list[dcc.Store]:
    return [dcc.Store(name) for name in (VIEW, TRACES, VIEW_AT_REST, SLOW_TRACES)]


def wire_sliders(app: Dash) -> None:
    @app.callback(Output(TRACES, "data"), Input(VIEW, "data"), prevent_initial_call=True)
    def follow_the_sliders(request: dict[str, Any]) -> dict[str, Any]:
        return changed_traces(request, PANELS)

    @app.callback(
        Output(SLOW_TRACES, "data"), Input(VIEW_AT_REST, "data"), prevent_initial_call=True
    )
    def refit_once_they_rest(request: dict[str, Any]) -> dict[str, Any]:
        """The classes side by side take a second, so they wait, and hold up no curve."""
        return changed_traces(request, PANELS)

    for traces in (TRACES, SLOW_TRACES):
        app.clientside_callback(DRAW, Input(traces, "data"), prevent_initial_call=True)
